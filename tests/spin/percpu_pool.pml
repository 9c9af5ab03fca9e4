/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The pool of src/percpu/pool.c.
 *
 * Callers take spare slots and retire them, with one xchg each, and wake the worker.
 * It shows that a slot has one owner, that the worker finds every retired slot and
 * frees none that a call may be using, and that no wake-up is lost.
 */
#ifndef BROKEN
#define BROKEN	0
#endif
#define NO_GRACE	1	/* the worker walks the list at once */
#define LATE_CLEAR	2	/* the worker clears its flag after a pass, not before */
#define PLAIN_TAKE	3	/* a load and a store in place of the xchg of a spare */

#define SLOTS	3
#define ROUNDS	2
#define UNSET	255
#define me	_pid

mtype = { Free, Spare, Owned };
mtype state[SLOTS + 1] = Free;
byte next[SLOTS + 1] = UNSET;
byte spare, retired, inside, awaited, finished;
bool woken = true, queued = true, working;

inline leave() { d_step { inside = inside & ~(1 << me); awaited = awaited & inside } }
inline wake() {
	if
	:: !woken -> d_step { old = woken; woken = 1 }; d_step { queued = queued || !old; old = 0 }
	:: else
	fi
}

active [2] proctype caller() {
	byte n, s, old;

	for (n : 1 .. ROUNDS) {
		d_step { inside = inside | 1 << me; s = spare }
		d_step { s = (BROKEN == PLAIN_TAKE -> s : spare); spare = 0;
			assert(!s || state[s] == Spare); state[s] = Owned }
		wake(); leave();
		if
		:: s ->
			d_step { inside = inside | 1 << me; old = retired; retired = s }
			d_step { assert(state[s] == Owned); next[s] = old; s = 0; old = 0 }
			wake(); leave()
		:: else
		fi
	}
	finished++
}

active proctype worker() {
	byte list, s;

end:	do
	:: d_step { queued; queued = 0; working = 1 }
		woken = (BROKEN == LATE_CLEAR -> woken : 0);
		d_step { list = retired; retired = 0 }
		awaited = (BROKEN == NO_GRACE -> 0 : inside);
		!awaited;
		do
		:: d_step { list; assert(next[list] != UNSET);
			s = list; list = next[s]; next[s] = UNSET; state[s] = Free; s = 0 }
		:: !list -> break
		od;
		if
		:: !spare -> atomic {
			if
			:: state[1] == Free -> s = 1
			:: state[1] != Free && state[2] == Free -> s = 2
			:: else -> s = (state[3] == Free -> 3 : 0)
			fi;
			state[s] = Spare; spare = s; s = 0 }
		:: else
		fi;
		d_step { woken = (BROKEN == LATE_CLEAR -> 0 : woken); working = 0 }
	od
}

init {
	finished == 2 && !queued && !working;
	assert(spare && !retired && state[1] != Owned && state[2] != Owned && state[3] != Owned)
}
