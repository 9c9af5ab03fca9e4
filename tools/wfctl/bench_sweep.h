/* SPDX-License-Identifier: GPL-2.0 */
/* wfctl bench --sweep */
#ifndef _WFCTL_BENCH_SWEEP_H
#define _WFCTL_BENCH_SWEEP_H

#include "bench_machine.h"
#include "bench_round.h"

/* Run @cases, which end with NULL, in from 1 to @round's threads. */
int run_sweep(const struct contest **cases, struct round round, const struct machine *machine,
	      const struct options *options);

#endif /* _WFCTL_BENCH_SWEEP_H */
