// SPDX-License-Identifier: GPL-2.0
#include <linux/err.h>
#include <linux/kernel.h>
#include <linux/nospec.h>
#include <linux/string.h>

#include "types.h"

/* A retired type leaves a gap in the numbers. */
static const struct {
	bool known;
	const struct wf_type *built;
} types[] = {
#define WF_TYPE(name, number, option) \
	[number] = { true, IS_ENABLED(CONFIG_WAITFREE_##option) ? &wf_type_##name : NULL },
#include "type_list.h"
#undef WF_TYPE
};

/* Returns an ERR_PTR() if @args are malformed, or their type has not been built. */
const struct wf_type *wf_type_of(const struct wf_ioc_create *args)
{
	const struct wf_type *type;
	u32 number;

	if (args->type >= ARRAY_SIZE(types))
		return ERR_PTR(-EINVAL);
	number = array_index_nospec(args->type, ARRAY_SIZE(types));
	if (!types[number].known || memchr_inv(args->reserved, 0, sizeof(args->reserved)))
		return ERR_PTR(-EINVAL);
	type = types[number].built;
	if (!type)
		return ERR_PTR(-EOPNOTSUPP);
	if ((args->variant && !(type->has & WF_HAS_VARIANT)) ||
	    (args->size && !(type->has & WF_HAS_SIZE)) ||
	    (args->initial && !(type->has & WF_HAS_INITIAL)) ||
	    (args->phi && !(type->has & WF_HAS_PHI)) ||
	    (args->callers && !(type->has & WF_HAS_CALLERS)) ||
	    (args->capacity && !(type->has & WF_HAS_CAPACITY)) ||
	    (args->terms && !(type->has & WF_HAS_TERMS)))
		return ERR_PTR(-EINVAL);
	return type;
}
