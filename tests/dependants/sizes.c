// SPDX-License-Identifier: GPL-2.0
/* While it is loaded, this holds many objects of one kind, for tests/guest/sizes.sh to weigh. */
#include <linux/err.h>
#include <linux/module.h>
#include <waitfree/counter.h>
#include <waitfree/farray.h>
#include <waitfree/llsc.h>
#include <waitfree/pq.h>

#define OBJECTS_MAX	65536

enum { LLSC, QUEUE, MAXIMUM, COUNTER };

static unsigned int kind, count;
static long footprint;
module_param(kind, uint, 0);
MODULE_PARM_DESC(kind, "0 an LL/SC word, 1 a queue of 250, 2 a maximum over 500, 3 a counter");
module_param(count, uint, 0);
MODULE_PARM_DESC(count, "How many to hold");
module_param(footprint, long, 0444);
MODULE_PARM_DESC(footprint, "Set to the bytes that one is said to take");

static void *objects[OBJECTS_MAX];

static void *create(void)
{
	switch (kind) {
	case LLSC:
		footprint = wf_llsc_footprint();
		return wf_llsc_create(0, GFP_KERNEL);
	case QUEUE:
		footprint = wf_pq_footprint(250);
		return wf_pq_create(250, GFP_KERNEL);
	case MAXIMUM:
		footprint = wf_farray_footprint(&wf_aggregate_max, 500);
		return wf_farray_create(&wf_aggregate_max, 500, 0, GFP_KERNEL);
	default:
		footprint = wf_counter_footprint();
		return wf_counter_create(GFP_KERNEL);
	}
}

static void destroy(unsigned int made)
{
	while (made--) {
		if (kind == LLSC)
			wf_llsc_destroy(objects[made]);
		else if (kind == QUEUE)
			wf_pq_destroy(objects[made]);
		else if (kind == MAXIMUM)
			wf_farray_destroy(objects[made]);
		else
			wf_counter_destroy(objects[made]);
	}
}

static int __init sizes_init(void)
{
	unsigned int i;

	if (kind > COUNTER || count > OBJECTS_MAX)
		return -EINVAL;
	for (i = 0; i < count; i++) {
		objects[i] = create();
		if (IS_ERR(objects[i])) {
			destroy(i);
			return PTR_ERR(objects[i]);
		}
	}
	return 0;
}
module_init(sizes_init);

static void __exit sizes_exit(void)
{
	destroy(count);
}
module_exit(sizes_exit);

MODULE_DESCRIPTION("Holds objects of waitfree, to be weighed");
MODULE_LICENSE("GPL");
