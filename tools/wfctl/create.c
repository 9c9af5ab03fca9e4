// SPDX-License-Identifier: GPL-2.0
/* What follows "create NAME" in a script. */
#include <stdint.h>
#include <string.h>
#include <strings.h>

#include "wfctl.h"

static const char *const types[] = {
	[WF_TYPE_LLSC]		= "llsc",
	[WF_TYPE_LLSC_WIDE]	= "llsc_wide",
	[WF_TYPE_COUNTER]	= "counter",
	[WF_TYPE_FARRAY]	= "farray",
	[WF_TYPE_FORMULA]	= "formula",
	[WF_TYPE_SNAPSHOT]	= "snapshot",
	[WF_TYPE_PQ]		= "pq",
	[WF_TYPE_RENAMING]	= "renaming",
	[WF_TYPE_SPINLOCK]	= "spinlock",
	[WF_TYPE_HEAP]		= "heap",
	[WF_TYPE_SPLITTER]	= "splitter",
	[WF_TYPE_RENAME]	= "rename",
	[WF_TYPE_GATHER]	= "gather",
	[WF_TYPE_ACTIVE_SET]	= "active_set",
	[WF_TYPE_COLLECT]	= "collect",
	[WF_TYPE_CONTENT_SNAPSHOT] = "content_snapshot",
	[WF_TYPE_ADAPTIVE_SNAPSHOT] = "adaptive_snapshot",
	[WF_TYPE_IMMEDIATE]	= "immediate",
	[WF_TYPE_MULTI]		= "multi",
	[WF_TYPE_SHARDED_COUNTER] = "sharded_counter",
};

/* These are in the order of their enums. */
static const char *const aggregates[] = {
	"sum", "min", "max", "product", "stats", "sorted", "negatives", "spread",
};

static const char *const functions[] = { "x", "+", "-", "*", "/", "min", "max" };
static const char *const rename_kinds[] = { "linear", "grid", "sieve" };
static const char *const immediate_kinds[] = { "immediate", "proximate" };
static const char *const heap_kinds[] = { "array", "wait_free", "skew" };
static const char *const lock_kinds[] = {
	"default", "queue_cc", "queue_dsm", "tree", "t0", "t", "anderson", "graunke_thakkar",
	"fcfs", "priority", "adaptive",
};

/* "bare" stands where the default primitive would. */
static const char *const lock_options[] = { "bare", "increment", "store", "bounded", "cycle" };

const char *type_name(enum wf_ioc_type type)
{
	return types[type];
}

static bool parse_count(struct reader *reader, const char *what, __u32 *count)
{
	__u64 number;

	if (!reader_number(reader, what, SMALL, &number))
		return false;
	*count = number;
	return number || reader_fail(reader, "%s must be at least 1", what);
}

static bool parse_size(struct reader *reader, struct wf_ioc_create *create)
{
	return parse_count(reader, "the size", &create->size);
}

static bool parse_initial(struct reader *reader, struct wf_ioc_create *create)
{
	return reader_at_end(reader) ||
	       reader_number(reader, "the initial value",
			     type_is_signed(create->type) ? SIGNED : UNSIGNED, &create->initial);
}

static bool parse_variant(struct reader *reader, struct wf_ioc_create *create, const char *what,
			  const char *const *choices, unsigned int count)
{
	int variant = reader_choice(reader, what, choices, count);

	create->variant = variant;
	return variant >= 0;
}

/* "x", or a function with two arguments or, after a colon, some other number. */
static bool parse_term(struct reader *reader, struct wf_ioc_term *term)
{
	const char *word = reader_word(reader, "a term"), *colon = strchrnul(word, ':');
	size_t length = colon - word;
	__u64 arity = 2;

	for (term->function = 0; term->function < ARRAY_SIZE(functions); term->function++) {
		const char *name = functions[term->function];

		if (strlen(name) != length || strncasecmp(word, name, length))
			continue;
		if (*colon && (!term->function || parse_number(colon + 1, SMALL, &arity) || !arity))
			break;
		term->arity = term->function ? arity : 0;
		return true;
	}
	return reader_fail(reader, "the term %s is not x, one of + - * / min max, or like +:3",
			   quoted(word));
}

static bool parse_formula(struct reader *reader, struct wf_ioc_create *create,
			  struct wf_ioc_term *terms)
{
	unsigned int values = 0;

	create->terms = (uintptr_t)terms;
	for (; !reader_at_end(reader); terms++) {
		if (++create->size > WF_IOC_TERMS_MAX)
			return reader_fail(reader, "a formula has at most %d terms",
					   WF_IOC_TERMS_MAX);
		if (!parse_term(reader, terms))
			return false;
		if (terms->arity > values)
			return reader_fail(reader, "term %u takes %u values, and follows %u",
					   create->size, terms->arity, values);
		values += 1 - terms->arity;
	}
	return (values == 1 && create->size > 1) ||
	       reader_fail(reader, "the formula must be one expression in postfix, like: x x +");
}

static bool parse_callers(struct reader *reader, struct wf_ioc_create *create)
{
	return reader_at_end(reader) ||
	       parse_count(reader, "the limit on callers", &create->callers);
}

/* [KIND [bare] [PRIMITIVE [RANK]]] */
static bool parse_lock(struct reader *reader, struct wf_ioc_create *create)
{
	if (!reader_at_end(reader) &&
	    !parse_variant(reader, create, "the kind", lock_kinds, ARRAY_SIZE(lock_kinds)))
		return false;
	while (!create->phi && !reader_at_end(reader)) {
		int option = reader_choice(reader, "the option", lock_options,
					   ARRAY_SIZE(lock_options));

		if (option < 0)
			return false;
		create->phi = option;
		create->variant |= option ? 0 : WF_KIND_BARE;
	}
	return reader_at_end(reader) || parse_count(reader, "the rank", &create->size);
}

bool parse_create(struct reader *reader, struct wf_ioc_create *create, struct wf_ioc_term *terms)
{
	int type = reader_choice(reader, "the type", types, ARRAY_SIZE(types));

	create->type = type;
	switch (type) {
	case -1:
		return false;
	case WF_TYPE_COUNTER:
	case WF_TYPE_SHARDED_COUNTER:
		return true;
	case WF_TYPE_LLSC:
		return parse_initial(reader, create);
	case WF_TYPE_FARRAY:
		return parse_variant(reader, create, "the aggregate", aggregates,
				     ARRAY_SIZE(aggregates)) &&
		       parse_size(reader, create) && parse_initial(reader, create);
	case WF_TYPE_FORMULA:
		return parse_formula(reader, create, terms);
	case WF_TYPE_HEAP:
		return parse_variant(reader, create, "the kind", heap_kinds,
				     ARRAY_SIZE(heap_kinds)) &&
		       parse_size(reader, create) &&
		       (create->variant != WF_KIND_ARRAY_WAIT_FREE ||
			parse_callers(reader, create));
	case WF_TYPE_MULTI:
		return parse_size(reader, create) && parse_callers(reader, create);
	case WF_TYPE_RENAME:
		return parse_variant(reader, create, "the kind", rename_kinds,
				     ARRAY_SIZE(rename_kinds)) && parse_size(reader, create);
	case WF_TYPE_IMMEDIATE:
		return parse_size(reader, create) &&
		       parse_count(reader, "the capacity", &create->capacity) &&
		       (reader_at_end(reader) ||
			parse_variant(reader, create, "the kind", immediate_kinds,
				      ARRAY_SIZE(immediate_kinds)));
	case WF_TYPE_SPINLOCK:
		return parse_lock(reader, create);
	default:
		return parse_size(reader, create);
	}
}
