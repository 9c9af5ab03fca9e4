/* SPDX-License-Identifier: GPL-2.0 */
/* A header that includes nothing, and needs only the counter's name. */
#ifndef _WRAP_OPS_H
#define _WRAP_OPS_H

struct percpu_counter;

struct tally_ops {
	void (*add)(struct percpu_counter *counter, s64 delta);
	s64 (*sum)(struct percpu_counter *counter);
};

int show_wrapped(void);

#endif /* _WRAP_OPS_H */
