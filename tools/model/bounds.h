/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The most steps that a call may take, for make check and make scale alike.  A step
 * is an access to a shared word.  Each sum follows the code, as the object's page does.
 */
#ifndef _MODEL_BOUNDS_H
#define _MODEL_BOUNDS_H

/* Callers that an adaptive object serves without its tree. */
#define TREE_NAMES			7
#define TREE_ARITY			8
#define REFRESH_TRIES			3

/* llsc.rst.  A store's bound has one step for its link. */
#define WORD_READ_BOUND			4
#define WORD_STORE_BOUND		6
#define WIDE_READ_BOUND(w)		(4 * (w) + 12)
#define WIDE_STORE_BOUND(w)		(9 * (w) + 30)

/* The same, as pairs.  A read of both halves at one moment is for the queue. */
#define PAIR_LOAD_BOUND			5
#define PAIR_STORE_BOUND		2
#define PAIR_READ_BOUND			4

/* farray.rst: a change, a look at its tag, and tries that link, load and swap a node. */
#define FARRAY_PAIR_CHANGE_BOUND(levels) (2 + (levels) * REFRESH_TRIES * (TREE_ARITY + 3))

/*
 * A node of a tournament.  A try watches the node in five steps, links, unseals, loads the node,
 * its children, its mark and its tag, and swaps.  Then come a read, and a mark that is loaded
 * and stored.
 */
#define MATCH_PAUSES			8	/* of a whole climb, with a link after each */
#define MATCH_BOUND(children) \
	(REFRESH_TRIES * (11 + (children)) + PAIR_READ_BOUND + 2)
#define FARRAY_EXTREME_CHANGE_BOUND(levels) (3 + MATCH_PAUSES + (levels) * MATCH_BOUND(TREE_ARITY))

/* renaming.rst */
#define NAME_BOUND(names)		(2 * (names))

/* farray.rst, given the bounds to read a node and to store to one */
#define FARRAY_CHANGE_BOUND(read, store, arity, levels) \
	(2 + REFRESH_TRIES * (levels) * ((arity) * (read) + (store)))

/*
 * farray.rst: to help a fetch_max once, among @k calls on the component.  A search takes a step
 * for each participant and 4 for each request.  A try of the swap takes 3, and each other call can
 * defeat two.  The tag and the value are loaded once, and a delivery takes 6.
 */
static inline unsigned int fetch_help_bound(unsigned int k, unsigned int cpus)
{
	return 4 * cpus + 4 * k + 3 * (2 * k - 1) + 8;
}

/*
 * What the fetch_max itself adds to a change: a load, four swaps and 5 steps for its request.  Its
 * turn comes within 8 * @cpus of the sequence, whose tags may each need applying and delivering.
 */
static inline unsigned int fetch_bound(unsigned int k, unsigned int cpus)
{
	return 10 + 2 * 8 * cpus * (2 + fetch_help_bound(k, cpus));
}

/*
 * snapshot.rst.  A scan makes five copies, each with up to (m + 3) / 4 checks, copies an answer
 * and takes 13 more steps.  A try links, looks for requests, sets a stamp, copies, loads the tag
 * and swaps it.
 */
#define SNAPSHOT_SCAN_BOUND(m)		((29 * (m) + 67) / 4)
#define SNAPSHOT_UNSCANNED_BOUND(m)	(1 + REFRESH_TRIES * (2 * (m) + 5))

/*
 * To serve @k readers is to load the words of callers, one of them twice.  For each reader it is
 * to load four requests and what they want, and then to set a stamp, copy, validate and swap.
 */
static inline unsigned int serve_bound(unsigned int m, unsigned int k, unsigned int cpus)
{
	return 1 + (cpus + 63) / 64 + k * (2 * m + 11);
}

/*
 * An order takes 7 steps more than a reader to list and carry out, and 11 in each of two
 * deliveries.  The rest is a link, a look for requests, a receipt, the ends of those deliveries, a
 * copy, the caller's own change or store, and the store of a bundle.
 */
static inline unsigned int snapshot_try_bound(unsigned int m, unsigned int k, unsigned int cpus)
{
	return 3 * m + 19 + serve_bound(m, k, cpus) + 29 * k;
}

static inline unsigned int snapshot_change_bound(unsigned int m, unsigned int k, unsigned int cpus)
{
	return 1 + REFRESH_TRIES * snapshot_try_bound(m, k, cpus);
}

/* Four tries, a note, a request, eight looks, three rounds, and one for each full bundle. */
static inline unsigned int snapshot_stored_bound(unsigned int m, unsigned int k, unsigned int cpus)
{
	return m + 22 + (7 + k / 13) * (1 + snapshot_try_bound(m, k + 1, cpus));
}

/*
 * A typed get reads the copy between two tags, in m + 2 steps.  It then scans, with one more check
 * in each of five copies for a last part of a word, and fills the copy in 3m + 5.
 */
#define SNAPSHOT_GET_BOUND(m)		((45 * (m) + 115) / 4)

/*
 * Among typed calls, an update's order takes up to 17 steps more than a change's, for its
 * function, argument and result.  Each of two deliveries takes 6 more, or copies the value.  The j
 * swaps of a bundle are compared at most j (j + 1) / 2 times.  The caller's own update or swap
 * takes up to 4m + 1 more than a store.
 */
static inline unsigned int snapshot_typed_try_bound(unsigned int m, unsigned int k,
						    unsigned int cpus)
{
	unsigned int j = k < 16 ? k : 16;

	return snapshot_try_bound(m, k, cpus) + 4 * m + 1 + k * (4 * m + 29) +
	       j * (j + 1) / 2 * (2 * m + 1);
}

/* As snapshot_stored_bound(), with a longer note and answer, and the copy to retire twice. */
static inline unsigned int snapshot_typed_bound(unsigned int m, unsigned int k, unsigned int cpus)
{
	return 3 * m + 40 + (7 + k / 13) * (1 + snapshot_typed_try_bound(m, k + 1, cpus));
}

/*
 * percpu_snapshot.rst.  An update of a wide row also asks whether its epoch is open, and keeps a
 * map of parts.  After a reset it renews its row, whose @x extremes other @rows may raise.
 */
#define TOTALS_ADD_BOUND(m, k)		(2 * (m) + 4 * (k) + 13)
#define TOTALS_WIDE_ADD_STEPS		6
#define TOTALS_RENEW_BOUND(m, x, rows)	(4 * (m) + 3 + (x) * (rows))

/* A row is one quick try, its head, four copies with a note taken back, and its sum. */
#define TOTALS_ROW_BOUND(m)		(11 * (m) + 92)

/*
 * When so many CPUs have @added, among @k other scans.  A sum clears the totals, merges those of
 * narrow rows, and flips the extremes.
 */
static inline unsigned int totals_scan_bound(unsigned int m, unsigned int added, unsigned int k,
					     unsigned int cpus)
{
	unsigned int close = 5 * m + 16 + serve_bound(m + 1, k, cpus) +
			     added * (2 + 4 * TOTALS_ROW_BOUND(m));

	return 7 + 2 * close + SNAPSHOT_SCAN_BOUND(m);
}

/* percpu_counter.rst, when @k of the @n online CPUs have added.  A limited add has attempts. */
#define PERCPU_ADD_BOUND		70
#define PERCPU_READ_BOUND		11
#define PERCPU_WALKING_READ_BOUND(k)	(PERCPU_READ_BOUND + 2 * (k))
#define PERCPU_SUM_BOUND(k)		(150 + 30 * (k))
#define PERCPU_COMPARE_BOUND(k)		(180 + 34 * (k))	/* a sum, after one scan more */
#define PERCPU_ATTEMPT_BOUND(k, n)	(270 + 35 * (k) + 16 * (n))
#define PERCPU_FAR_LIMITED_BOUND	18	/* in its window, and up with the epoch */
#define PERCPU_SET_BOUND(k)		(14 + 5 * (k))

/* counter.rst.  Here and below, @levels is 0 for a caller that has a name. */
static inline unsigned int counter_add_bound(unsigned int levels)
{
	unsigned int root = 18, node = 2 * TREE_ARITY + 3;

	return 6 + (2 + REFRESH_TRIES) * root + 2 + NAME_BOUND(TREE_NAMES) + 4 +
	       REFRESH_TRIES * node * levels;
}

/* pq.rst */
#define PQ_FINDMIN_BOUND		WIDE_READ_BOUND(2)

static inline unsigned int pq_change_bound(unsigned int levels)
{
	unsigned int store = WIDE_STORE_BOUND(2), leaf = 2, node = WIDE_READ_BOUND(2);
	unsigned int level, steps = NAME_BOUND(TREE_NAMES) + leaf;

	for (level = 1; level <= levels; level++)
		steps += REFRESH_TRIES * (TREE_ARITY * (level == 1 ? leaf : node) + 3 + store) + 1;
	return steps + REFRESH_TRIES * (node + TREE_NAMES * (1 + leaf) + store);
}

#define PQ_PAIR_FINDMIN_BOUND		(3 + 1 + 4 * 2 + PAIR_READ_BOUND)

static inline unsigned int pq_pair_change_bound(unsigned int levels)
{
	unsigned int leaf = 2, children = TREE_ARITY + (1 + TREE_ARITY) * PAIR_READ_BOUND;
	/* A climb through open nodes gives up at one of them, and then reads the node below. */
	unsigned int given_up = 3 + children + TREE_NAMES * (1 + leaf) + PAIR_READ_BOUND;

	return NAME_BOUND(TREE_NAMES) + 1 + 2 * leaf + MATCH_PAUSES + (levels ? given_up : 0) +
	       REFRESH_TRIES * TREE_NAMES * (1 + leaf) +
	       (levels == 1 ? 2 : levels ?: 1) * MATCH_BOUND(children);
}

/* universal.rst, for a state, an argument and a result of so many words. */
#define ATTEMPT_BOUND(s)		(2 * (s) + 5)
#define COPY_BOUND(s)			((s) + 3)
#define PASSING_BOUND(cpus, readers)	(1 + ((cpus) + 15) / 16 + 5 * (readers))
#define PINNING_BOUND(s)		((s) + 11)
#define BATCH_BOUND			26	/* for a state of up to 215 words */

/* universal.rst: a wait-free call among @callers, whose result has @bytes.  @passing is a row. */
static inline unsigned int announcing_bound(unsigned int s, unsigned int a, unsigned int bytes,
					    unsigned int batch, unsigned int callers,
					    unsigned int cpus, unsigned int passing)
{
	unsigned int p = (bytes + 2) / 3, m = (cpus + 7) / 8;
	unsigned int attempt = 2 * s + 4 * p + m + 15 + passing +
			       (batch < callers ? batch : callers) * (s + a + 9 * p + 12);

	return 2 * s + a + p + m + 17 + ((callers + batch - 1) / batch + 3) * attempt;
}

/* checking.rst: what a large object's attempt adds, for @blocks blocks of @words words. */
static inline unsigned int blocks_bound(unsigned int blocks, unsigned int words)
{
	return blocks * (2 * words + 2) + 1;
}

/* checking.rst: the bytes of an object that has @own and @shared ones for each CPU. */
static inline long memory_bound(unsigned int own, unsigned int shared, unsigned int cpus)
{
	return (cpus + 2L) * own + 2 * (shared * cpus + 1024);
}

#endif /* _MODEL_BOUNDS_H */
