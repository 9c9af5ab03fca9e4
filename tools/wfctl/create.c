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
};

/* These are in the order of their enums. */
static const char *const aggregates[] = {
	"sum", "min", "max", "product", "stats", "sorted", "negatives", "spread",
};

static const char *const functions[] = { "x", "+", "-", "*", "/", "min", "max" };
static const char *const heap_kinds[] = { "array", "wait_free", "skew" };
static const char *const lock_kinds[] = {
	"default", "queue_cc", "queue_dsm", "tree", "t0", "t", "anderson", "graunke_thakkar",
	"fcfs", "priority",
};

/* "bare" stands where the default primitive would. */
static const char *const lock_options[] = { "bare", "increment", "store", "bounded", "cycle" };

const char *type_name(enum wf_ioc_type type)
{
	return types[type];
}

static bool parse_size(struct reader *reader, struct wf_ioc_create *create)
{
	__u64 size;

	if (!reader_number(reader, "the size", SMALL, &size))
		return false;
	create->size = size;
	return size || reader_fail(reader, "the size must be at least 1");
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
	__u64 callers;

	if (create->variant != WF_KIND_ARRAY_WAIT_FREE || reader_at_end(reader))
		return true;
	if (!reader_number(reader, "the limit on callers", SMALL, &callers))
		return false;
	create->callers = callers;
	return callers || reader_fail(reader, "the limit on callers must be at least 1");
}

/* [KIND [bare] [PRIMITIVE [RANK]]] */
static bool parse_lock(struct reader *reader, struct wf_ioc_create *create)
{
	__u64 rank;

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
	if (reader_at_end(reader))
		return true;
	if (!reader_number(reader, "the rank", SMALL, &rank))
		return false;
	create->size = rank;
	return rank || reader_fail(reader, "the rank must be at least 1");
}

bool parse_create(struct reader *reader, struct wf_ioc_create *create, struct wf_ioc_term *terms)
{
	int type = reader_choice(reader, "the type", types, ARRAY_SIZE(types));

	create->type = type;
	switch (type) {
	case -1:
		return false;
	case WF_TYPE_COUNTER:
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
		       parse_size(reader, create) && parse_callers(reader, create);
	case WF_TYPE_SPINLOCK:
		return parse_lock(reader, create);
	default:
		return parse_size(reader, create);
	}
}
