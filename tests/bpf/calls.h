/* SPDX-License-Identifier: GPL-2.0 */
/* What calls.bpf.c and its loader agree on. */
#ifndef _CALLS_H
#define _CALLS_H

#define PQ_IDS		4
#define LONGEST_NAME	"123456789.123456789.123456789.123456789.123456789.123456789.123"

/* The words of the snapshots "public" and "secret", and the value of each word of the second. */
#define SHARED_WORDS	512
#define SECRET		0x5ec2e75ec2e75ec2
/* The calls in one run of a program that uses them. */
#define ROUNDS		100

/* A program's context. */
struct outcome {
	int id;		/* of a snapshot that comes and goes, as an earlier run found it */
	int line;	/* of the first expectation that failed, or 0 */
	__s64 got;
};

#endif /* _CALLS_H */
