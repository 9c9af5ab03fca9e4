// SPDX-License-Identifier: GPL-2.0
/*
 * A control for wf_multi: lock the words in address order, and help whoever has one.
 * It has no values, and uses each record once, so it does less than a real one would.
 */
#include "scale.h"

#define CALLS_EACH	8

struct operation {
	atomic_t done;
	unsigned int index[2];
} ____cacheline_aligned;

struct word {
	atomic_t holder;	/* one that is done has let go */
} ____cacheline_aligned;

struct ordered {
	struct word *words;
	struct operation *operations;
	unsigned int used;
};

static void *create(const struct wf_spec *spec)
{
	struct ordered *all = kvzalloc(sizeof(*all), GFP_KERNEL);

	all->words = kvcalloc(spec->args.size, sizeof(*all->words), GFP_KERNEL);
	all->operations = kvcalloc(nr_cpu_ids * CALLS_EACH, sizeof(*all->operations), GFP_KERNEL);
	return all;
}

/* Returns one that has to be helped first, or 0 once operation @number is done. */
static int advance(struct ordered *all, int number)
{
	struct operation *operation = &all->operations[number];
	unsigned int i = 0;

	while (i < ARRAY_SIZE(operation->index) && !atomic_read(&operation->done)) {
		atomic_t *word = &all->words[operation->index[i]].holder;
		int holder = atomic_read(word);

		if (holder == number)
			i++;
		else if (!holder || atomic_read(&all->operations[holder].done))
			atomic_try_cmpxchg(word, &holder, number);
		else
			return holder;
	}
	atomic_set(&operation->done, true);
	return 0;
}

/* Recursion would be too deep for a fiber's stack. */
static void help(struct ordered *all, int number)
{
	int *helping = allocate(nr_cpu_ids + 2, sizeof(*helping));
	int depth = 0;

	for (helping[0] = number; depth >= 0; depth += helping[depth + 1] ? 1 : -1)
		helping[depth + 1] = advance(all, helping[depth]);
	free(helping);
}

static int run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct ordered *all = object->impl;
	int number = ++all->used;

	assert(number < nr_cpu_ids * CALLS_EACH);
	all->operations[number] = (struct operation){ .index = { data[0], data[1] } };
	help(all, number);
	return 0;
}

const struct wf_type control_ordered_helping = { .create = create, .run = run };
