/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The adds of one CPU to its cell of the per-CPU counter, where each may interrupt the one
 * before.  The outermost holds the cell, checks its window, and then adds with no cmpxchg.
 *
 * It shows that the bounds cover the count at every step, and that in the end no add is lost,
 * the window is where the slot has it, and nobody holds the cell.  Any add may be a limited one.
 * Another CPU may cancel that at any time, even in the middle of an add that has no lock prefix,
 * and it then never lands.
 */
#ifndef BROKEN
#define BROKEN	0
#endif
#define NO_HOLD		1	/* an interrupt acts as if it held the cell */
#define LATE_HOLD	2	/* an add checks its window before it holds the cell */
#define EARLY_RELEASE	3	/* it releases the cell before it lands */
#define INNER_RELEASE	4	/* an interrupt releases the cell */
#define PLAIN_STORE	5	/* an add stores the count that it has checked */
#define NO_CANCEL	6	/* an interrupt adds to a word that is pending */

#define DEPTH		3
#define ALLOWANCE	1
#define FITS(drift)	(-ALLOWANCE <= (drift) && (drift) <= ALLOWANCE)
#define me		_pid
#define RUNS		(depth == me + 1)

/* The first three are one word.  A pending add is named by its depth, for the check alone. */
short count, drift, pending;
short low = -ALLOWANCE, high = ALLOWANCE, rough, landed;
byte depth, cancelled;
bool held, in_instruction;

mtype = { Idle, Look, Hold, Load, Widen, Mark, Swap, Abort, Land, Store, Narrow, Centre, Release };

inline cancel() { cancelled = cancelled | 1 << pending; pending = 0 }
inline land() {
	count = (BROKEN == PLAIN_STORE -> old : count) + delta; landed = landed + delta;
	drift = drift + (moves -> 0 : delta);
	assert(low <= count && count <= high);
	at = (moves -> Narrow : Release)
}

active [DEPTH] proctype add() {
	mtype at = Idle;
	short delta, old, seen, mark;
	bool holds, limited, moves;
	byte calls = (me == 1 -> 2 : 1);	/* an interrupt can find what another has left */

end:	do
	:: atomic { at == Idle && calls && depth == me && !in_instruction; depth++;
		if :: delta = 1 :: delta = -1 :: delta = 2 fi;
		if :: limited = true :: skip fi;
		at = Look }
	:: d_step { RUNS && at == Look; holds = !held || BROKEN == NO_HOLD; seen = drift; at = Hold }
	:: d_step { RUNS && at == Hold; held = true; at = Load }
	:: d_step { RUNS && at == Load;
		assert(!holds || !pending);	/* so the usual add need not look for the mark */
		if :: pending && BROKEN != NO_CANCEL -> cancel() :: else fi;
		old = count;
		seen = (holds -> (BROKEN == LATE_HOLD -> seen : drift) : 0);
		moves = !holds || !FITS(seen + delta);
		held = held && !(holds && BROKEN == EARLY_RELEASE);
		at = (moves -> Widen : (limited -> Mark : Land)) }
	:: d_step { RUNS && at == Widen;
		if :: seen + delta > 0 -> high = high + seen + delta :: else -> low = low + seen + delta fi;
		at = (limited -> Mark : Land) }

	/* A limited add makes two locked swaps. */
	:: d_step { RUNS && at == Mark;
		if :: count == old && !pending -> pending = me + 1; at = Swap :: else -> at = Abort fi }
	:: d_step { RUNS && at == Swap;
		if
		:: count == old && pending -> assert(!(cancelled & 1 << me + 1)); pending = 0; land()
		:: else -> at = Abort
		fi }
	:: d_step { RUNS && at == Abort;
		if
		:: moves && seen + delta > 0 -> high = high - seen - delta
		:: moves && seen + delta <= 0 -> low = low - seen - delta
		:: else
		fi;
		at = Release }

	/* Any other makes one instruction, which only another CPU can come inside. */
	:: d_step { RUNS && at == Land; mark = pending; in_instruction = true; at = Store }
	:: d_step { RUNS && at == Store; pending = mark; mark = 0; in_instruction = false; land() }

	:: d_step { RUNS && at == Narrow;
		if :: seen + delta > 0 -> low = low + seen + delta :: else -> high = high + seen + delta fi;
		rough = rough + seen + delta;
		assert(low <= count && count <= high);
		at = Centre }
	:: d_step { RUNS && at == Centre; drift = drift - seen; at = Release }
	:: d_step { RUNS && at == Release;
		held = held && !holds && BROKEN != INNER_RELEASE;
		cancelled = cancelled & ~(1 << me + 1);
		delta = 0; old = 0; seen = 0; holds = 0; limited = 0; moves = 0;
		calls--; depth--; at = Idle;
		assert(depth || (count == landed && count == rough + drift && FITS(drift) &&
				 high == rough + ALLOWANCE && low == rough - ALLOWANCE &&
				 !held && !pending)) }
	od
}

active proctype other_cpu() {
end:	do
	:: d_step { pending; cancel() }
	od
}

init { atomic { timeout; assert(!depth) } }
