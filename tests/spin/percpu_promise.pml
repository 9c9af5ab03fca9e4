/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The promise of src/percpu/promise.c: that a per-CPU counter is at or above a floor.
 *
 * Two compares each try twice to make it, for the same floor, which is the worst case for their
 * cmpxchg.  Two adders move their windows down, and one then moves its window up again.  The slot
 * may drain at any time, after which adds go to the word.  It shows that the count is never below
 * a promise that has been made, and that no compare leaves the promise busy.
 *
 * An add to a cell takes effect as early as its look at the gate.  percpu_counter.pml shows that
 * the bounds then agree with every sum.
 */
#ifndef BROKEN
#define BROKEN	0
#endif
#define ONE_LOOK	1	/* a compare does not look at the bounds after its proposal */
#define NO_GATE		2	/* nor at the gate */
#define NOT_BUSY	3	/* a withdrawal lets another compare propose at once */
#define EARLY_LOOK	4	/* an adder looks at the promise before it widens the bound */
#define ONLY_MADE	5	/* it ignores a proposal */
#define KEPT		6	/* an add to the word withdraws nothing */

#define MADE		4
#define PROPOSED	2
#define BUSY		1
#define FLOOR		9
#define LIVE		(promise & (BROKEN == ONLY_MADE -> MADE : MADE | PROPOSED))

byte word = 5, cells = 5, low = 5, promise, finished;
bool draining;

inline withdraw() { promise = promise & (BROKEN == NOT_BUSY -> 0 : BUSY) }

inline to_word(delta) {
	if :: LIVE && BROKEN != KEPT -> withdraw() :: else fi;
	word = word + delta
}

active [2] proctype adder() {
	byte bound;
	bool live;

	if :: draining -> to_word(-1); goto done :: !draining fi;
	if :: BROKEN == EARLY_LOOK -> live = LIVE != 0 :: else fi;
	low--;
	if :: BROKEN != EARLY_LOOK -> live = LIVE != 0 :: else fi;
	bound = low;
	if :: live && word + bound < FLOOR -> withdraw() :: else fi;
	if
	:: atomic { !draining; cells-- }
	:: draining -> to_word(-1); low++
	fi;
	if
	:: atomic { _pid == 0 && !draining; cells++ }; low++
	:: _pid == 0 && draining -> to_word(1)
	:: _pid != 0
	fi;
done:	finished++
}

/* Whatever a compare saw before it proposed is out of date, so here it saw nothing. */
active [2] proctype compare() {
	byte tries, least;

	for (tries : 1 .. 2) {
		if
		:: atomic { !promise; promise = BUSY | PROPOSED };
			least = word;
			least = least + low;
			if
			:: (least >= FLOOR || BROKEN == ONE_LOOK) && (!draining || BROKEN == NO_GATE) ->
				if
				:: atomic { promise == (BUSY | PROPOSED); promise = MADE }
				:: promise != (BUSY | PROPOSED) -> promise = 0
				fi
			:: else -> promise = 0
			fi;
			least = 0
		:: promise
		fi
	}
	finished++
}

active proctype others() {
end:	do
	:: d_step { !draining; draining = 1 }
	:: d_step { promise & MADE && word + cells < FLOOR; assert(false) }
	od
}

init { finished == 4; assert(!(promise & BUSY)) }
