// SPDX-License-Identifier: GPL-2.0
/*
 * While it is loaded, this holds many objects of one kind, so that a test can weigh them.
 * A write to the parameter "add" creates so many more, of the present "size".  A write
 * to "thin" keeps one in so many, and destroys the rest.
 */
#include <linux/module.h>
#include <linux/vmalloc.h>
#include <waitfree/farray.h>
#include <waitfree/llsc.h>
#include <waitfree/percpu_snapshot.h>
#include <waitfree/pq.h>
#include <waitfree/snapshot.h>

#define MOST	100000

static char *kind = "";
module_param(kind, charp, 0);
static unsigned int size;
module_param(size, uint, 0600);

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
static unsigned int count;

static int add(const char *text, const struct kernel_param *param)
{
	unsigned int more;

	if (!objects || kstrtouint(text, 10, &more) || more > MOST - count)
		return -EINVAL;
	for (; more; more--, count++) {
		objects[count] = chosen->create();
		if (IS_ERR(objects[count]))
			return PTR_ERR(objects[count]);
		cond_resched();
	}
	return 0;
}

module_param_call(add, add, NULL, NULL, 0200);

static int thin(const char *text, const struct kernel_param *param)
{
	unsigned int i, stride, kept = 0;

	if (!objects || kstrtouint(text, 10, &stride) || !stride)
		return -EINVAL;
	for (i = 0; i < count; i++) {
		if (i % stride)
			chosen->destroy(objects[i]);
		else
			objects[kept++] = objects[i];
		cond_resched();
	}
	count = kept;
	return 0;
}

module_param_call(thin, thin, NULL, NULL, 0200);

static int __init crowd_init(void)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(kinds); i++)
		if (!strcmp(kind, kinds[i].name))
			chosen = &kinds[i];
	if (!chosen)
		return -EINVAL;
	objects = vzalloc(MOST * sizeof(*objects));
	return objects ? 0 : -ENOMEM;
}
module_init(crowd_init);

static void __exit crowd_exit(void)
{
	while (count--) {
		chosen->destroy(objects[count]);
		cond_resched();
	}
	vfree(objects);
}
module_exit(crowd_exit);

MODULE_DESCRIPTION("Many of waitfree's objects, to be weighed");
MODULE_LICENSE("GPL");
