/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The limited add of src/percpu/limit.c and the bounds of cell.c, across changes of form.
 * A sum is taken to be atomic, as percpu_counter.pml shows it to be.
 *
 * CPU 0 makes one limited add.  Its interrupts make NESTED calls and CPU 1 makes CALLS, each
 * a limited add, a plain subtraction or a sync.  Negative limited adds are the mirror image.
 *
 * The model shows that the count stays within the slot's bounds, so that a refusal by the bounds
 * is as exact as one by a sum, and that the count never passes the limit.  A search for
 * non-progress cycles shows that every call ends, however long another caller is stopped.
 * Joining a slot, set and limited adds of both signs at once are left to make check.
 *
 *	START		the first form
 *	ATTACHES	how many slots are attached after that
 */
#ifndef NESTED
#define NESTED		1
#endif
#ifndef CALLS
#define CALLS		1
#endif
#ifndef START
#define START		LOCAL
#endif
#ifndef ATTACHES
#define ATTACHES	0
#endif
#ifndef BROKEN
#define BROKEN		0
#endif
#define NO_CANCEL	1	/* an add to the word leaves pending adds to cells alone */
#define NO_WAIT		2	/* an add to a cell ignores the limited adds to the word */
#define LATE_BOUND	3	/* a limited add widens the bounds after it has looked at them */
#define NO_SECOND_SUM	4	/* an add to the word refuses on the counts that it walked */
#define WAITS		5	/* a nested add waits for the pending one, and does not cancel it */

#define WORD		0
#define LOCAL		1
#define DRAIN		2

#define ALLOWANCE	1
#define LIMIT		6

#define me		_pid
#define CPU		(me == 1)
#define RUNS		(me != 0 || !nested)
#define COUNT		(word + seed + count[0] + count[1])
#define STEP(x)		d_step { RUNS; x; assert(COUNT <= LIMIT); \
			 assert(form != LOCAL || (word + low <= COUNT && COUNT <= word + high)) }
#define ABS(x)		((x) < 0 -> -(x) : (x))
#define MAX(x, y)	((x) > (y) -> (x) : (y))
#define MIN(x, y)	((x) < (y) -> (x) : (y))
#define DRAINING	(f == DRAIN && form == DRAIN && c == attaches)	/* still that slot */
#define UNCHANGED	(count[CPU] == c && drift[CPU] == d)

short word, seed, low, high;	/* the seed is also the base */
short count[2], drift[2];	/* one word of each CPU's, with its pending mark */
bool pending[2], held[2], nested, started;
byte form, word_adders, attaches, inside, awaited, finished;

inline attach() { form = LOCAL; high = seed + 2 * ALLOWANCE; low = seed - 2 * ALLOWANCE }

/*
 * Hold this CPU's cell unless the add that we have interrupted does, cancel that add, and load the
 * cell.  percpu_hold.pml has those steps apart.  The window is to move by m.
 */
inline load_cell() {
	BROKEN != WAITS || (RUNS && !pending[CPU]);
	STEP(holds = !held[CPU]; held[CPU] = 1; pending[CPU] = 0; c = count[CPU]; d = drift[CPU];
	     m = (!holds -> a : (a && ABS(d + a) <= ALLOWANCE -> 0 : a + d)))
}
inline widen() { STEP(high = high + MAX(m, 0); low = low + MIN(m, 0)) }
inline land() { count[CPU] = count[CPU] + a; drift[CPU] = drift[CPU] + (m -> 0 : a); done = 1 }
/* An add that takes a drift away centres the window after it narrows. */
inline narrow() {
	STEP(high = high + (done -> MIN(m, 0) : -MAX(m, 0));
	     low = low + (done -> MAX(m, 0) : -MIN(m, 0));
	     m = (done && m -> m - a : 0); c = 0; d = 0)
	STEP(drift[CPU] = drift[CPU] - m; held[CPU] = !holds; holds = 0; m = 0)
}

inline plain_add() {
	if
	:: atomic { RUNS && form != LOCAL }; STEP(word = word + a)
	:: atomic { RUNS && form == LOCAL }; load_cell(); widen(); STEP(land()) narrow()
	fi
}

/* "again" says that an interrupt changed the cell. */
inline add_to_cell() {
	load_cell();
	if :: BROKEN != LATE_BOUND -> widen() :: else fi;
	STEP(pending[CPU] = UNCHANGED; again = !pending[CPU])
	STEP(ok = !again && (!word_adders || BROKEN == NO_WAIT))
	STEP(w = word)
	STEP(ok = ok && w + high <= LIMIT; w = 0)
	STEP(ok = ok && form == LOCAL)
	if :: BROKEN == LATE_BOUND -> widen() :: else fi;
	STEP(again = !pending[CPU]; if :: ok && !again -> land() :: else fi; pending[CPU] = 0; ok = 0)
	narrow()
}

inline refuse() { assert(COUNT + a > LIMIT); done = 1 }

/* The cmpxchg fails if the add has landed. */
inline cancel(cpu) {
	STEP(ok = DRAINING && pending[cpu] && BROKEN != NO_CANCEL)
	STEP(pending[cpu] = pending[cpu] && !(ok && DRAINING); ok = 0)
}

inline add_to_word() {
	STEP(word_adders++)
	STEP(f = form; c = attaches; rest = seed)
	cancel(0); cancel(1);
	STEP(rest = rest + (DRAINING -> count[0] : 0))
	STEP(rest = (DRAINING -> rest + count[1] : (f == DRAIN -> seed : rest)); c = 0)
	STEP(w = word)
	STEP(if
	     :: f != LOCAL && w + rest + a <= LIMIT && word == w -> word = w + a; done = 1
	     :: f != LOCAL && w + rest + a > LIMIT && BROKEN == NO_SECOND_SUM -> refuse()
	     :: else
	     fi; w = 0; rest = 0; f = 0)
	STEP(word_adders--)
}

inline limited_add() {
	do
	:: atomic { RUNS && done }; break
	:: d_step { RUNS && !done; f = form; again = 0 };
		if :: f == LOCAL -> add_to_cell() :: else fi;
		if
		:: done || again -> f = 0
		:: else ->
			STEP(if :: COUNT + a > LIMIT -> refuse() :: else fi)
			STEP(if :: !done && f == LOCAL && form == LOCAL -> form = DRAIN; awaited = inside
				:: else fi; f = 0)
			if :: done :: else -> add_to_word() fi
		fi
	od
}

active [3] proctype caller() {
	short a, c, d, m, w, rest;
	bool done, again, ok, holds;
	byte n, f;

	do
	:: d_step { RUNS && n == (me == 2 -> NESTED : (me -> CALLS : 1)); finished++ }; break
	:: atomic { started && RUNS && n < (me == 2 -> NESTED : (me -> CALLS : 1));
			nested = nested || me == 2; inside = inside | 1 << me;
			if :: a = 1 :: a = 2 :: me -> a = -2 :: me == 2 -> a = 0 fi }
		if :: a > 0 -> limited_add() :: else -> plain_add() fi;
		atomic { RUNS; nested = nested && me != 2; n++; a = 0; done = 0; again = 0;
			inside = inside & ~(1 << me); awaited = awaited & inside }
	od
}

/* A slot is detached once the calls that saw it LOCAL are over. */
active proctype forms() {
end:	do
	:: d_step { started && form == WORD && attaches < ATTACHES; attaches++; attach() }
	:: d_step { started && form == LOCAL && ATTACHES; form = DRAIN; awaited = inside }
	:: d_step { form == DRAIN && !awaited && attaches < ATTACHES;
		seed = COUNT - word; count[0] = 0; count[1] = 0; drift[0] = 0; drift[1] = 0;
		form = WORD }
	od
}

init {
	atomic {
		if :: seed = 1 :: seed = 2 :: seed = 3 :: seed = 4 :: seed = 5 fi;
#if START == LOCAL
		if :: drift[0] = -1 :: drift[0] = 1 fi;
		if :: drift[1] = -1 :: drift[1] = 1 fi;
		attach(); high = high - drift[0] - drift[1]; low = high - 4 * ALLOWANCE;
#endif
		started = 1
	}
	finished == 3;
	assert(!word_adders && !pending[0] && !pending[1] && !held[0] && !held[1])
}
