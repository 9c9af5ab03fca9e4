/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The climb of src/farray/pq_wide.c, which may stop before the root.
 *
 * Leaves 0 and 1 are below a node, and that and leaf 2 below the root, which holds the
 * least.  Each leaf has one writer.  It shows that the root is always the least of one
 * value for each leaf: that of its last finished write, or of the one in progress.
 */
#ifndef BROKEN
#define BROKEN	0
#endif
#define UNSETTLED	1	/* an unchanged value alone stops a climb */
#define NO_STORE	2	/* a climb that will stop does not store */
#define ONE_REFRESH	3
#define EARLY_MARK	4	/* a tag is marked before the climb is over */

#define NODE	0
#define ROOT	1
#ifndef TOP
#define TOP	2	/* the greatest value */
#endif
#define me	_pid
#define MIN(a, b)	((a) < (b) -> (a) : (b))
#define EITHER(x, i)	((x) == done[i] || (x) == going[i])
#define ALLOWS(x, i)	((x) <= done[i] || (x) <= going[i])

byte leaf[3] = TOP, done[3] = TOP, going[3] = TOP;
byte tag[2], value[2] = TOP, settled, finished;

inline check() {
	assert(ALLOWS(value[ROOT], 0) && ALLOWS(value[ROOT], 1) && ALLOWS(value[ROOT], 2));
	assert(EITHER(value[ROOT], 0) || EITHER(value[ROOT], 1) || EITHER(value[ROOT], 2))
}

inline refresh(at) {
	stored = 0;
	for (try : 1 .. (BROKEN == ONE_REFRESH -> 1 : 2)) {
		link = tag[at];
		least = (at == NODE -> leaf[0] : value[NODE]);
		d_step { other = (at == NODE -> leaf[1] : leaf[2]); least = MIN(least, other); other = 0 }
		d_step { same = at == NODE && least == value[NODE] &&
			 (settled == link || BROKEN == UNSETTLED) }
		d_step {
			stored = tag[at] == link; same = same && stored;
			if
			:: stored && !(same && BROKEN == NO_STORE) ->
				tag[at]++; value[at] = least; check()
			:: else
			fi;
			rung = (at == NODE && stored -> tag[NODE] : rung); link = 0; least = 0
		}
		if :: stored -> break :: else fi
	}
	try = 0
}

active [3] proctype writer() {
	byte n, try, link, least, other, rung;
	bool stored, same;

	for (n : 1 .. (me == 0 -> 2 : 1)) {
		atomic { select (other : 1 .. TOP); going[me] = other; other = 0 }
		leaf[me] = going[me];
		if :: me < 2 -> refresh(NODE) :: else fi;
		if :: rung && BROKEN == EARLY_MARK -> settled = rung :: else fi;
		if :: same :: else -> refresh(ROOT) fi;
		/* Only a climber whose last swap succeeded marks what it stored. */
		if :: rung && stored -> settled = rung :: else fi;
		d_step { done[me] = going[me]; check(); rung = 0; stored = 0; same = 0 }
	}
	finished++
}

init { finished == 3 }
