/* SPDX-License-Identifier: GPL-2.0 */
/* What calls.bpf.c and its loader agree on. */
#ifndef _CALLS_H
#define _CALLS_H

#define PQ_IDS	4

/* A program's context. */
struct outcome {
	int id;		/* of a snapshot that comes and goes, as an earlier run found it */
	int line;	/* of the first expectation that failed, or 0 */
	__s64 got;
};

#endif /* _CALLS_H */
