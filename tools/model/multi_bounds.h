/* SPDX-License-Identifier: GPL-2.0 */
/* The bounds that Documentation/multi.rst derives, for operations on at most @k words. */
#ifndef _MODEL_MULTI_BOUNDS_H
#define _MODEL_MULTI_BOUNDS_H

#define MULTI_RECORD_WORDS	30
#define MULTI_ANCESTORS		11

/* Steps of the try of short.c. */
#define MULTI_SHORT(k)		(15 * (k) + 2)

/* Steps of a call outside its rounds, if it looks at so many slots and desks for each word. */
#define MULTI_OUTSIDE(k, entries)	((20 + 80 * (entries)) * (k) + 41)

/* Steps of a round of finish() whose phase takes so many. */
#define MULTI_ROUND(phase)	(4 * MULTI_RECORD_WORDS + 15 + (phase))

/* Decide is the longest phase.  Any other may load and store each word. */
#define MULTI_DECIDE(k)		(MULTI_ANCESTORS * (5 * (k) + 10 + MULTI_RECORD_WORDS))
#define MULTI_PER_WORD(k)	(10 * (k) + 18)

/* Blockers in a row: one that is waited for, an ancestor, and the holders of locks. */
#define MULTI_HOLDERS		4
#define MULTI_BLOCKERS		(2 + MULTI_HOLDERS)

/* Rounds between stores: one with old news, one for the goal, and one for each blocker. */
#define MULTI_ROUNDS		(2 + MULTI_BLOCKERS)

/* Conflicts from a goal to the last of its blockers. */
#define MULTI_HELPED		(1 + MULTI_ANCESTORS + MULTI_HOLDERS)

/* The goal may be a neighbour, and the last blocker may meet another's claim. */
#define MULTI_REACH		(1 + MULTI_HELPED + 1)

/* Stores for one attempt, less each helper's one to the highest word in a retreat. */
static inline unsigned int multi_stores(unsigned int k)
{
	return k * k + 6 * k + 1;
}

#endif /* _MODEL_MULTI_BOUNDS_H */
