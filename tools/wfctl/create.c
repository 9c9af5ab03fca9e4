// SPDX-License-Identifier: GPL-2.0
/* What follows "create NAME" in a script. */
#include <stdint.h>
#include <string.h>
#include <strings.h>

#include "wfctl.h"

/* In the order of their enum. */
static const char *const functions[] = { "x", "+", "-", "*", "/", "min", "max" };

/* "bare" stands where the default primitive would. */
static const char *const lock_options[] = { "bare", "increment", "store", "bounded", "cycle" };

static bool parse_count(struct reader *reader, const char *what, __u32 *count)
{
	__u64 number;

	if (!reader_number(reader, what, SMALL, &number))
		return false;
	*count = number;
	return number || reader_fail(reader, "%s must be at least 1", what);
}

static bool parse_initial(struct reader *reader, struct wf_ioc_create *create)
{
	return reader_at_end(reader) ||
	       reader_number(reader, "the initial value",
			     type_is_signed(create->type) ? SIGNED : UNSIGNED, &create->initial);
}

static bool parse_variant(struct reader *reader, struct wf_ioc_create *create)
{
	const struct model_type *type = all_types[create->type].model;
	int variant = reader_choice(reader, type->variant_noun ?: "the kind", type->variants,
				    type->nr_variants);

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
	return create->variant != all_types[create->type].model->limited_variant ||
	       reader_at_end(reader) ||
	       parse_count(reader, "the limit on callers", &create->callers);
}

/* [bare] [PRIMITIVE [RANK]] */
static bool parse_primitive(struct reader *reader, struct wf_ioc_create *create)
{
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

/* @what is a letter of struct model_type's "shape". */
static bool parse_part(struct reader *reader, char what, struct wf_ioc_create *create,
		       struct wf_ioc_term *terms)
{
	switch (what) {
	case 'v':
		return parse_variant(reader, create);
	case 'V':
		return reader_at_end(reader) || parse_variant(reader, create);
	case 's':
		return parse_count(reader, "the size", &create->size);
	case 'n':
		return parse_count(reader, "the capacity", &create->capacity);
	case 't':
		return parse_formula(reader, create, terms);
	case 'i':
		return parse_initial(reader, create);
	case 'c':
		return parse_callers(reader, create);
	default:
		return parse_primitive(reader, create);
	}
}

bool parse_create(struct reader *reader, struct wf_ioc_create *create, struct wf_ioc_term *terms)
{
	const char *names[NR_TYPES] = {}, *what;
	int type;

	for_each_type(type)
		if (all_types[type].model->shape)
			names[type] = all_types[type].name;
	type = reader_choice(reader, "the type", names, NR_TYPES);
	if (type < 0)
		return false;
	create->type = type;
	for (what = all_types[type].model->shape; *what; what++)
		if (!parse_part(reader, *what, create, terms))
			return false;
	return true;
}
