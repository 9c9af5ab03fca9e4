// SPDX-License-Identifier: GPL-2.0
/* The test module: its seed, and helpers for every suite. */
#include <linux/module.h>
#include <linux/random.h>

#include "suite.h"

static unsigned int seed;
module_param(seed, uint, 0444);
MODULE_PARM_DESC(seed, "Seed of the random operations; 0 picks one");

void wf_test_seed(struct rnd_state *random, unsigned int stream)
{
	if (!seed)
		seed = get_random_u32() | 1;
	pr_info_once("waitfree_kunit: seed=%u\n", seed);
	prandom_seed_state(random, ((u64)seed << 32 | stream) * 0x9e3779b97f4a7c15ULL);
}

u32 wf_test_below(struct rnd_state *random, u32 limit)
{
	return prandom_u32_state(random) % limit;
}

u64 wf_test_value(struct rnd_state *random)
{
	static const u64 extremes[] = { 0, U64_MAX, S64_MAX, S64_MIN, U32_MAX, 1ULL << 32 };

	switch (wf_test_below(random, 4)) {
	case 0:
		return extremes[wf_test_below(random, ARRAY_SIZE(extremes))];
	case 1:
		return (s64)wf_test_below(random, 7) - 3;
	default:
		return (u64)prandom_u32_state(random) << 32 | prandom_u32_state(random);
	}
}

MODULE_DESCRIPTION("KUnit tests for waitfree");
MODULE_LICENSE("GPL");
