/* SPDX-License-Identifier: GPL-2.0 */
/* The steps of a call on a high-water mark, as peak.rst states them. */
#ifndef _MODEL_PEAK_BOUNDS_H
#define _MODEL_PEAK_BOUNDS_H

/*
 * The inline part takes 2 steps, each of four tries 4, and the request 5.  Each of three rounds
 * takes 3, and 2 to answer a reset.  Each of its four phases takes 8, and three of them search.
 * A search loads the address of each participant's mark, and takes 6 more for each request.
 */
static inline unsigned int peak_bound(unsigned int callers, unsigned int cpus)
{
	return 2 + 4 * 4 + 5 + 3 * (3 + 2 + 4 * 8 + 3 * (4 * cpus + 6 * callers));
}

#endif /* _MODEL_PEAK_BOUNDS_H */
