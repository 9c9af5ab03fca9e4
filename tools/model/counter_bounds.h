/* SPDX-License-Identifier: GPL-2.0 */
/* The most steps of a counter that is made of pairs.  Each sum follows counter.rst. */
#ifndef _MODEL_COUNTER_BOUNDS_H
#define _MODEL_COUNTER_BOUNDS_H

#define COUNTER_PAIR_READ_BOUND		4

/* A guess, two more tries at the root, and the hints. */
#define COUNTER_DIRECT_BOUND		(4 + 2 * 3 + 4)
/* The amount, the ticket, and the first, early and late looks.  A backoff replaces 12. */
#define COUNTER_WAIT_BOUND		(2 + 1 + 12 + 8 * 3)
/* To close a batch, two tries at the root, two refreshes of eight groups, and to finish. */
#define COUNTER_CARRY_BOUND		(8 + 2 * 4 + 2 * (5 + 8 * 3) + 7)

#define COUNTER_PAIR_ADD_BOUND \
	(COUNTER_DIRECT_BOUND + COUNTER_WAIT_BOUND + 2 * COUNTER_CARRY_BOUND)

#endif /* _MODEL_COUNTER_BOUNDS_H */
