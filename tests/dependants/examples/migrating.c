// SPDX-License-Identifier: GPL-2.0
#define CHARGES	20000

static atomic_t modest, granted;

/* CPU 0 asks for too much until the others are done.  Their units always fit. */
static void charge_beside_greed(void *quota)
{
	unsigned int i;

	if (!smp_processor_id()) {
		while (atomic_read(&modest))
			EXPECT(charge(quota, 101) == -EDQUOT);
		return;
	}
	for (i = 0; i < CHARGES; i++)
		EXPECT(!charge(quota, 1) && !charge(quota, -1));
	atomic_dec(&modest);
}

static void fill(void *quota)
{
	while (!charge(quota, 1))
		atomic_inc(&granted);
}

static void check_quota(void)
{
	struct wf_universal *quota;

	if (!MADE(quota, create_quota(100)))
		return;
	atomic_set(&modest, num_online_cpus() - 1);
	example_together(charge_beside_greed, quota);
	example_together(fill, quota);
	EXPECT(atomic_read(&granted) == 100);
	EXPECT(charge(quota, S64_MAX) == -EDQUOT && !charge(quota, -100) && !charge(quota, 100));
	wf_universal_destroy(quota);
}

void check(void)
{
	struct wf_llsc_wide *epoch;
	u64 now[EPOCH_WORDS];

	check_quota();
	if (!MADE(epoch, wf_llsc_wide_create(EPOCH_WORDS, NULL, GFP_KERNEL)))
		return;
	EXPECT(!set_epoch(epoch, 3, 4) && !get_epoch(epoch, now));
	EXPECT(now[CYCLES] == 3 && now[NS] == 4);
	wf_llsc_wide_destroy(epoch);
}
