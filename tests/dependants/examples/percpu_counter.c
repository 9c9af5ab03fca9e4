// SPDX-License-Identifier: GPL-2.0
#include <linux/smp.h>

#define CHARGES	20000

static atomic_t modest, granted;

/* CPU 0 asks for too much until the others are done.  Their blocks always fit. */
static void take_beside_greed(void *v)
{
	unsigned int i;

	if (!smp_processor_id()) {
		while (atomic_read(&modest))
			EXPECT(take_blocks(v, 50001) == -ENOSPC);
		return;
	}
	for (i = 0; i < CHARGES; i++) {
		EXPECT(!take_blocks(v, 1));
		give_blocks(v, 1);
	}
	atomic_dec(&modest);
}

static void fill(void *v)
{
	while (!take_blocks(v, 1))
		atomic_inc(&granted);
}

void check(void)
{
	struct volume v = { .size = 50000 };

	atomic_set(&modest, num_online_cpus() - 1);
	example_together(take_beside_greed, &v);
	EXPECT(free_blocks(&v) == 50000);
	example_together(fill, &v);
	/* Those that raced for the last blocks may all have been refused. */
	fill(&v);
	EXPECT(atomic_read(&granted) == 50000 && !free_blocks(&v));
	wf_percpu_counter_destroy(&v.used);
}
