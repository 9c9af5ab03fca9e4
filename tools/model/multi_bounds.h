/* SPDX-License-Identifier: GPL-2.0 */
/* The bounds that Documentation/multi.rst derives, for operations on at most @k words. */
#ifndef _MODEL_MULTI_BOUNDS_H
#define _MODEL_MULTI_BOUNDS_H

#define MULTI_RECORD_WORDS	30
#define MULTI_ANCESTORS		11

/* Steps of the first try, in short.h. */
#define MULTI_SHORT(k)		(13 * (k) + 2)

/* Steps to load a word, which may mean deciding a claim, and to store one. */
#define MULTI_LOAD(k)		(7 * (k) + 12)
#define MULTI_STORE		9

/* Steps to load the record of one that has marked a word. */
#define MULTI_MARKER		(MULTI_RECORD_WORDS + 3)

/* Steps of each retry in short.c, for each of its words.  It takes 4 more. */
#define MULTI_RETRY_WORD(k)	(MULTI_LOAD(k) + 20)

/* The searches allow at most so many retries, so that calls reach the paper's path. */
#define MULTI_CHECKED_RETRIES	3

/*
 * Steps of a call outside its rounds and retries, with two first tries, if it looks at so many
 * slots and desks for each word.
 */
#define MULTI_OUTSIDE(k, entries)	((32 + 80 * (entries)) * (k) + 43)

/* Steps of a round of finish() whose phase takes so many. */
#define MULTI_ROUND(phase)	(4 * MULTI_RECORD_WORDS + 15 + (phase))

/* Decide is the longest phase.  Any other may load and store each word, and load a marker of it. */
#define MULTI_DECIDE(k)		(MULTI_ANCESTORS * (MULTI_LOAD(k) + 1 + MULTI_MARKER))
#define MULTI_PER_WORD(k)	(MULTI_LOAD(k) + MULTI_STORE)

/* Blockers in a row: one that is waited for, an ancestor, the holders of locks, and a child. */
#define MULTI_HOLDERS		4
#define MULTI_BLOCKERS		(3 + MULTI_HOLDERS)

/* Rounds between stores: one with old news, one for the goal, and one for each blocker. */
#define MULTI_ROUNDS		(2 + MULTI_BLOCKERS)

/* Conflicts from a goal to the last of its blockers. */
#define MULTI_HELPED		(1 + MULTI_ANCESTORS + MULTI_HOLDERS + 1)

/* The goal may be a neighbour, and the last blocker may meet another's claim. */
#define MULTI_REACH		(1 + MULTI_HELPED + 1)

/* Steps of so many @retries, each of which may look for neighbours. */
static inline unsigned long multi_retries(unsigned int k, unsigned long entries,
					  unsigned long retries)
{
	return retries * (k * (MULTI_RETRY_WORD(k) + 1 + 80 * entries) + 4);
}

/* Stores for one attempt, less each helper's one to the highest word in a retreat. */
static inline unsigned int multi_stores(unsigned int k)
{
	return k * k + 6 * k + 1;
}

#endif /* _MODEL_MULTI_BOUNDS_H */
