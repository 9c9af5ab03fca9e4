/* SPDX-License-Identifier: GPL-2.0 */
/* What latency.bpf.c and its loader agree on. */
#ifndef _LATENCY_H
#define _LATENCY_H

#define HISTOGRAM_NAME	"syscall_latency"

/* Bucket b has the times from 2^b ns up to the next, and the longest are cut to fit. */
#define BUCKETS		32
enum { COUNT, SUM_NS, FIRST_BUCKET, WORDS = FIRST_BUCKET + BUCKETS };

struct histogram {
	__s64 word[WORDS];
};

/* The program's variables.  Only the loader reads the last two. */
struct variables {
	int id;
	__u64 samples;	/* by the perf event */
	__u64 failures;
};

#endif /* _LATENCY_H */
