// SPDX-License-Identifier: GPL-2.0
#include <linux/cache.h>

#include "sizes.h"

/* With these, each object for 256 ids and for 1,024 takes less than 256 MiB. */
struct wf_sizes wf_sizes __ro_after_init = {
	.one_group = 64, .group = 32,
	.grid = 183, .sieve = 104, .snapshot = 153,
	.medium = 256, .medium_badges = 64, .large_badges = 32,
};
