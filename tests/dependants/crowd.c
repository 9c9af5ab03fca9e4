// SPDX-License-Identifier: GPL-2.0
/* While it is loaded, this holds many objects of one kind, so that a test can weigh them. */
#include <linux/module.h>
#include <linux/vmalloc.h>
#include <waitfree/farray.h>
#include <waitfree/llsc.h>
#include <waitfree/percpu_snapshot.h>
#include <waitfree/pq.h>
#include <waitfree/snapshot.h>

static char *kind = "";
module_param(kind, charp, 0);
static unsigned int size;
module_param(size, uint, 0);
static unsigned int count;
module_param(count, uint, 0);

#define KIND(name, ...)							\
static void *create_##name(void)					\
{									\
	return wf_##name##_create(__VA_ARGS__, GFP_KERNEL);		\
}									\
static void destroy_##name(void *object)				\
{									\
	wf_##name##_destroy(object);					\
}

KIND(llsc, 0)
KIND(farray, &wf_aggregate_max, size, 0)
KIND(percpu_snapshot, size)
KIND(pq, size)
KIND(snapshot, size)

static const struct kind {
	const char *name;
	void *(*create)(void);
	void (*destroy)(void *object);
} kinds[] = {
	{ "llsc", create_llsc, destroy_llsc },
	{ "farray", create_farray, destroy_farray },
	{ "percpu_snapshot", create_percpu_snapshot, destroy_percpu_snapshot },
	{ "pq", create_pq, destroy_pq },
	{ "snapshot", create_snapshot, destroy_snapshot },
};

static const struct kind *chosen;
static void **objects;

static void crowd_exit(void)
{
	while (count--) {
		chosen->destroy(objects[count]);
		cond_resched();
	}
	vfree(objects);
}
module_exit(crowd_exit);

static int __init crowd_init(void)
{
	unsigned int i;
	int err = 0;

	for (i = 0; i < ARRAY_SIZE(kinds); i++)
		if (!strcmp(kind, kinds[i].name))
			chosen = &kinds[i];
	if (!chosen || !count)
		return -EINVAL;
	objects = vzalloc(array_size(count, sizeof(*objects)));
	if (!objects)
		return -ENOMEM;
	for (i = 0; i < count && !err; i++) {
		objects[i] = chosen->create();
		err = PTR_ERR_OR_ZERO(objects[i]);
		cond_resched();
	}
	if (err)
		crowd_exit();
	return err;
}
module_init(crowd_init);

MODULE_DESCRIPTION("Many of waitfree's objects, to be weighed");
MODULE_LICENSE("GPL");
