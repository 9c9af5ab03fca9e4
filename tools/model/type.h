/* SPDX-License-Identifier: GPL-2.0 */
/* All that the tools know of a type of object.  Each is described in its own file. */
#ifndef _MODEL_TYPE_H
#define _MODEL_TYPE_H

#include "subject.h"

struct verb {
	const char *name;
	enum wf_ioc_code code;
	/*
	 * i index, e expected, l limit, v value, d value of either sign, w a whole value,
	 * f lock form, p priority; and a list of I indices, A each with an amount,
	 * or C each with an expected and a new value
	 */
	const char *takes;
	/* r result, s status, w a whole value, T totals, V a view, O the old words of a list */
	const char *gives;
};

struct model_type {
	struct wf_ioc_create example;		/* a small, well-formed request */
	const struct wf_ioc_term *terms;	/* of the example */
	/*
	 * What follows the type's name in a script, in order: v variant, s size,
	 * n capacity, t terms; and, which may be left out, V variant, i initial value,
	 * c limit on callers, p a lock's primitive.  NULL if scripts cannot make one.
	 */
	const char *shape;
	const char *const *variants;	/* in the order of their enum */
	unsigned int nr_variants;
	unsigned int retired_variant;	/* if not 0, a number among those that is refused */
	const char *variant_noun;	/* if not "the kind" */
	unsigned int limited_variant;	/* the one that takes a limit on callers */
	unsigned int indices;		/* if not the size */
	bool is_signed;			/* its values are */
	/* Each list ends with an entry that has no name.  Subjects of other types are skipped. */
	const struct verb *verbs;
	const struct subject *subjects;
};

#endif /* _MODEL_TYPE_H */
