// SPDX-License-Identifier: GPL-2.0
/* One call that is refused for its depth, from a function that an f-array runs. */
#include <linux/module.h>
#include <waitfree/farray.h>

static struct wf_farray *array;
static unsigned int depth;
static int last_status;

static void combine_and_nest(void *result, const void *next)
{
	wf_aggregate_sum.combine(result, next);
	if (array && ++depth <= WF_NESTING_MAX)
		last_status = wf_farray_write(array, depth, 1) ?: last_status;
}

static int __init deep_init(void)
{
	struct wf_aggregate f = { sizeof(s64), wf_aggregate_sum.lift, combine_and_nest };
	int err;

	array = wf_farray_create(&f, WF_NESTING_MAX + 1, 0, GFP_KERNEL);
	if (IS_ERR(array))
		return PTR_ERR(array);
	err = wf_farray_write(array, 0, 1);
	wf_farray_destroy(array);
	return !err && last_status == -EBUSY ? 0 : -EINVAL;
}
module_init(deep_init);

static void __exit deep_exit(void)
{
}
module_exit(deep_exit);

MODULE_DESCRIPTION("A call that is nested too deeply");
MODULE_LICENSE("GPL");
