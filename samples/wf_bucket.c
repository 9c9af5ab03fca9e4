// SPDX-License-Identifier: GPL-2.0
/* A token bucket that any context may take from, NMI included, in a bounded number of steps. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/math64.h>
#include <linux/module.h>
#include <linux/smp.h>
#include <linux/timekeeping.h>
#include <waitfree/snapshot.h>

struct bucket {
	u64 tokens, burst;
	u64 filled_ns, ns_per_token;
};

struct limiter {
	DECLARE_WF_SNAPSHOT(struct bucket, bucket);
};

/* Another CPU may run this for the caller, so the time is an argument and not read here. */
static void take(struct bucket *bucket, const u64 *now, bool *taken)
{
	u64 elapsed = max(*now, bucket->filled_ns) - bucket->filled_ns;
	u64 earned = div64_u64(elapsed, bucket->ns_per_token);

	bucket->filled_ns += earned * bucket->ns_per_token;
	bucket->tokens = min(bucket->tokens + earned, bucket->burst);
	*taken = bucket->tokens;
	bucket->tokens -= *taken;
}

WF_SNAPSHOT_UPDATER(take, value, arg, result)

static bool limiter_allows(struct limiter *limiter)
{
	u64 now = ktime_get_mono_fast_ns();
	bool taken = false;

	wf_snapshot_update(&limiter->bucket, take, &now, &taken);
	return taken;
}

/* The rest tries it: every CPU asks at once, from an interrupt. */

#define REQUESTS	1000

static atomic_t granted;

static void ask(void *limiter)
{
	unsigned int i;

	for (i = 0; i < REQUESTS; i++)
		if (limiter_allows(limiter))
			atomic_inc(&granted);
}

static int __init bucket_init(void)
{
	struct bucket full = {
		.tokens = 100, .burst = 100,
		.filled_ns = ktime_get_mono_fast_ns(), .ns_per_token = 3600ULL * NSEC_PER_SEC,
	};
	struct limiter limiter;
	int err = wf_snapshot_init(&limiter.bucket, GFP_KERNEL);

	if (err)
		return err;
	wf_snapshot_set(&limiter.bucket, &full);
	on_each_cpu(ask, &limiter, true);
	pr_info("%d of %u requests granted\n", atomic_read(&granted), REQUESTS * num_online_cpus());
	wf_snapshot_exit(&limiter.bucket);
	return 0;
}
module_init(bucket_init);

static void __exit bucket_exit(void)
{
}
module_exit(bucket_exit);

MODULE_DESCRIPTION("A wait-free token bucket");
MODULE_LICENSE("GPL");
