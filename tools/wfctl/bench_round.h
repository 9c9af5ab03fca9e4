/* SPDX-License-Identifier: GPL-2.0 */
/* Timing one case of wfctl bench. */
#ifndef _WFCTL_BENCH_ROUND_H
#define _WFCTL_BENCH_ROUND_H

#include "../lib/contests.h"
#include "wfctl.h"

#define BENCH_ROUNDS	15

struct round {
	int fd;
	unsigned int threads;
	unsigned int mixture;	/* the percentage of reads, and WF_IOC_RUN_WORK */
	bool each_call;		/* time the calls one by one */
};

struct outcome {
	int err;		/* of the create, or of a call that the object refused */
	double ns;		/* a thread's mean time for one call */
	double pace;		/* the slowest thread's speed over the mean */
	double tail_ns;		/* with each_call, the 99.9th percentile */
	double worst_ns;	/* and the longest call */
};

/* The medians of both sides' rounds, and the range of the rounds' ratios. */
struct result {
	struct outcome ours, peer;
	double least_ratio, most_ratio;
};

/* Returns 0, or the first outcome's error, which is -E2BIG if the case is for fewer threads. */
int run_rounds(const struct round *round, const struct contest *contest, unsigned int rounds,
	       struct result *result);
void warn_of_case(const struct contest *contest, unsigned int threads, int err);

#endif /* _WFCTL_BENCH_ROUND_H */
