/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The climb of src/farray/tournament.h, which passes a sealed node with no store, and
 * goes on from a node when another's refresh has overtaken it.
 *
 * Leaves 0 and 1 are below a node, and that and leaf 2 below the root, which holds the
 * least.  Each leaf has one writer.  It shows that the root is always the least of one
 * value for each leaf: that of its last finished write, or of the one in progress.
 * Memory is sequentially consistent, so an unsealed node is the same as an open one.
 */
#ifndef BROKEN
#define BROKEN	0
#endif
#define PASS_OPEN	1	/* a climber passes a node that is not sealed */
#define KEEP_SEAL	2	/* a refresh does not break the seal */
#define PASS_WINNER	3	/* the winning child passes when it gets worse */
#define UNSETTLED	4	/* any node that is passed ends the climb */
#define ONE_STORE	5	/* one store to a node that was not sealed overtakes a climber */

#define NODE	0
#define ROOT	1
#ifndef TOP
#define TOP	2	/* the greatest value */
#endif
#ifndef WRITES
#define WRITES	2	/* to leaf 0 */
#endif
#define me	_pid
#define SIDE(at)	(at == NODE -> me : me / 2)
#define EITHER(x, i)	((x) == done[i] || (x) == going[i])
#define ALLOWS(x, i)	((x) <= done[i] || (x) <= going[i])
#define STANDS(at)	(winner[at] == SIDE(at) && BROKEN != PASS_WINNER -> \
			 carried == value[at] : carried >= value[at])

byte leaf[3] = TOP, done[3] = TOP, going[3] = TOP;
byte tag[2], value[2] = TOP, settled, finished;
bit winner[2], sealed[2] = 1;

inline check() {
	assert(ALLOWS(value[ROOT], 0) && ALLOWS(value[ROOT], 1) && ALLOWS(value[ROOT], 2));
	assert(EITHER(value[ROOT], 0) || EITHER(value[ROOT], 1) || EITHER(value[ROOT], 2))
}

/*
 * A look is one step here, as the code loads the tag before and after it.  A watch only
 * loads, so one more step stands for all its turns.  That finds the tag that would prove the
 * change carried, and the look may see that tag.
 */
inline carry(at) {
	for (try : 1 .. 2) {
		link = tag[at] + (sealed[at] || BROKEN == ONE_STORE -> 1 : 2);
		d_step {
			over = (sealed[at] || BROKEN == PASS_OPEN) && STANDS(at);
			ends = over && at == NODE && (settled == tag[at] || BROKEN == UNSETTLED);
			ends = ends && tag[at] < link;
			over = over || tag[at] >= link;
			if :: over -> carried = value[at]; link = tag[at] :: else -> link = 0 fi
		}
		if :: over -> break :: else fi;
		link = tag[at];
		d_step { sealed[at] = sealed[at] && (tag[at] != link || BROKEN == KEEP_SEAL) }
		least = (at == NODE -> leaf[0] : value[NODE]);
		d_step {
			who = leaf[at + 1] < least;
			least = (who -> leaf[at + 1] : least);
			ends = at == NODE && least == value[at] && settled == link
		}
		atomic {
			over = tag[at] == link; ends = ends && over;
			if
			:: over ->
				if :: sealed[at] = 1 :: least != value[at] -> sealed[at] = 0 fi;
				tag[at]++; value[at] = least; winner[at] = who; check();
				carried = least; link = tag[at]
			:: else -> link = 0
			fi;
			least = 0; who = 0
		}
		if :: over -> break :: else fi
	}
	atomic {
		if :: !over -> carried = value[at]; link = tag[at] :: else fi;
		rung = (at == NODE -> link : rung);
		carried = (at == NODE -> carried : 0); try = 0; link = 0; over = 0
	}
}

active [3] proctype writer() {
	byte n, try, link, least, carried, rung;
	bool who, over, ends;

	for (n : 1 .. (me == 0 -> WRITES : 1)) {
		atomic { select (carried : 1 .. TOP); going[me] = carried }
		leaf[me] = carried;
		if :: me < 2 -> carry(NODE) :: else fi;
		if :: ends :: else -> carry(ROOT) fi;
		if :: me < 2 -> settled = rung :: else fi;
		d_step { done[me] = going[me]; check(); rung = 0; ends = 0; carried = 0 }
	}
	finished++
}

init { finished == 3 }
