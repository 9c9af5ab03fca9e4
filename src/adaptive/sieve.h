/* SPDX-License-Identifier: GPL-2.0 */
/* Renaming that adapts to point contention.  sieve.c has the algorithm. */
#ifndef _WF_SIEVE_H
#define _WF_SIEVE_H

#include "register.h"

struct wf_sieves;

/* There are enough sieves for @callers at once.  More than that may get no name. */
struct wf_sieves *wf_sieves_layout(struct wf_arena *arena, unsigned int ids, unsigned int callers);
int wf_sieves_acquire(struct wf_sieves *sieves, unsigned int me);
void wf_sieves_release(struct wf_sieves *sieves, unsigned int me);

/* The names that so many callers at once can get. */
static inline unsigned int wf_sieves_names(unsigned int callers)
{
	return callers * (2 * callers - 1);
}

#endif /* _WF_SIEVE_H */
