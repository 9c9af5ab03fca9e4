// SPDX-License-Identifier: GPL-2.0
#define PASSAGES	10

static unsigned int passages;

static void pass(void *lock)
{
	unsigned int i;

	for (i = 0; i < PASSAGES; i++) {
		wf_spin_lock(lock);
		passages++;
		wf_spin_unlock(lock);
	}
}

static void check_lock(struct wf_spinlock *(*create)(void))
{
	struct wf_spinlock *lock;

	if (!MADE(lock, create()))
		return;
	passages = 0;
	example_together(pass, lock);
	EXPECT(passages == PASSAGES * num_online_cpus());
	wf_spinlock_destroy(lock);
}

void check(void)
{
	check_lock(create_tree);
	check_lock(create_counting_down);
}
