// SPDX-License-Identifier: GPL-2.0
/* A token bucket that any context may take from, NMI included, in a bounded number of steps. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/math64.h>
#include <linux/module.h>
#include <linux/smp.h>
#include <linux/timekeeping.h>
#include <waitfree/universal.h>

struct bucket {
	u64 tokens, burst;
	u64 filled_ns, ns_per_token;
};

/* Plain sequential C.  It must be pure, so the time is its argument. */
static int take(void *state, const void *arg, void *result)
{
	struct bucket *bucket = state;
	u64 now = max(*(const u64 *)arg, bucket->filled_ns);
	u64 earned = div64_u64(now - bucket->filled_ns, bucket->ns_per_token);

	bucket->filled_ns += earned * bucket->ns_per_token;
	bucket->tokens = min(bucket->tokens + earned, bucket->burst);
	if (!bucket->tokens)
		return -EAGAIN;
	bucket->tokens--;
	return 0;
}

static const struct wf_sequential bucket_type = {
	.apply = take, .state_size = sizeof(struct bucket), .arg_size = sizeof(u64),
};

/* The rest tries it: every CPU asks at once, from an interrupt. */

#define REQUESTS	1000

static atomic_t granted;

static void ask(void *limiter)
{
	unsigned int i;

	for (i = 0; i < REQUESTS; i++) {
		u64 now = ktime_get_mono_fast_ns();

		if (!wf_universal_apply(limiter, &now, NULL))
			atomic_inc(&granted);
	}
}

static int __init bucket_init(void)
{
	struct bucket full = {
		.tokens = 100, .burst = 100,
		.filled_ns = ktime_get_mono_fast_ns(), .ns_per_token = 3600ULL * NSEC_PER_SEC,
	};
	struct wf_universal *limiter;

	limiter = wf_universal_create_wait_free(&bucket_type, &full, 0, GFP_KERNEL);
	if (IS_ERR(limiter))
		return PTR_ERR(limiter);
	on_each_cpu(ask, limiter, true);
	pr_info("%d of %u requests granted\n", atomic_read(&granted), REQUESTS * num_online_cpus());
	wf_universal_destroy(limiter);
	return 0;
}
module_init(bucket_init);

static void __exit bucket_exit(void)
{
}
module_exit(bucket_exit);

MODULE_DESCRIPTION("A wait-free token bucket");
MODULE_LICENSE("GPL");
