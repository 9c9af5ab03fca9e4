/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The bounds of src/percpu/cell.c and the limited add of limit.c, over a sum that is
 * taken to be atomic, as percpu_counter.pml shows it to be.
 *
 * Two CPUs each make a call, and interrupts of the first make NESTED more.  Each
 * is a limited add of either sign or, if PLAIN is 1 or -1, may be a plain add of that
 * sign, or a sync.  With two interrupts only they make plain adds, and limited ones are
 * positive, or there would be too many states.
 *
 * It shows that the count stays within the slot's bounds, that no add passes a limit
 * unless a plain one has its sign, and that an add is refused only if it would pass its
 * limit with the others that can fit alone, each counted twice.
 */
#ifndef NESTED
#define NESTED	1
#endif
#ifndef PLAIN
#define PLAIN	0
#endif
#ifndef BROKEN
#define BROKEN	0
#endif
#define UNANNOUNCED	1	/* a local add is not announced */
#define NO_FIRST_LOOK	2	/* a request reserves without having seen that it fits */
#define ONE_RESERVE	3	/* both signs reserve in one word */
#define RECENTRES	4	/* an interrupt moves the window of an announced add */
#define LATE_BOUND	5	/* the bounds widen after the add */
#define LATE_RESERVED	6	/* a local add loads the bound first, and then what is reserved */

#define ALLOWANCE	1
#define LIMIT		3	/* and its negative */
#define TOO_MUCH	(5 * LIMIT)

#define me		_pid
#define CPU		(me == 1)
#define RUNS		(me != 0 || !nested)
#define STEP(x)		d_step { RUNS; x; assert(low <= COUNT && COUNT <= high) }
#define COUNT		(seed + count[0] + count[1])
#define ABS(x)		((x) < 0 -> -(x) : (x))
#define SIGN		(a < 0 -> -1 : 1)
#define SIDE		(a < 0 && BROKEN != ONE_RESERVE)
#define SHARE		(BROKEN == ONE_RESERVE -> a : ABS(a))
#define BOUND		(a < 0 -> -low : high)
#define IN_WINDOW	(ABS(d + a) <= ALLOWANCE)
#define UNCHANGED	(count[CPU] == c && drift[CPU] == d)

short seed, low, high, reserved[2];
short count[2], drift[2];	/* one word of each CPU's */
byte announced[4];
bool nested, started;
/* For the check: by sign, the amounts that have been asked for, and the farthest count. */
byte asked[2], finished;
short farthest[2];

inline landed() {
	assert(!limited || SIGN == PLAIN || SIGN * COUNT <= LIMIT);
	farthest[0] = (COUNT > farthest[0] -> COUNT : farthest[0]);
	farthest[1] = (-COUNT > farthest[1] -> -COUNT : farthest[1]);
	done = 1
}
inline load_cell() { STEP(c = count[CPU]; d = drift[CPU]) }
inline add_in_window() {
	load_cell();
	STEP(if :: a && IN_WINDOW && UNCHANGED -> count[CPU] = c + a; drift[CPU] = d + a; landed()
		:: else fi; c = 0; d = 0)
}

inline add() {
	add_in_window();
	if
	:: done
	:: else ->
		load_cell();
		STEP(m = ((announced[2 * CPU] || announced[2 * CPU + 1]) && BROKEN != RECENTRES ->
			  a : a + d);
		     up = (m > a -> m : a); up = (up > 0 && BROKEN != LATE_BOUND -> up : 0);
		     down = (m < a -> m : a); down = (down < 0 -> down : 0);
		     high = high + up; low = low + down)
		/* If the cmpxchg fails, the window moves with the count. */
		STEP(m = (UNCHANGED -> m : a); count[CPU] = count[CPU] + a;
		     drift[CPU] = drift[CPU] + a - m; landed(); c = 0; d = 0)
		STEP(high = high + m - up; up = 0)
		STEP(low = low + m - down; down = 0; m = 0)
	fi
}

inline refuse() {
	assert(ABS(a) == TOO_MUCH || farthest[a < 0] + 2 * asked[a < 0] - ABS(a) > LIMIT); done = 1
}

inline limited_add() {
	if
	:: RUNS && ABS(a) <= 2 * ALLOWANCE && BOUND <= LIMIT ->
		STEP(announced[2 * CPU + (a < 0)] = announced[2 * CPU + (a < 0)] +
			(BROKEN == UNANNOUNCED -> 0 : ABS(a)))
		STEP(p = (BROKEN == LATE_RESERVED -> BOUND : reserved[SIDE]))
		STEP(p = p + (BROKEN == LATE_RESERVED -> reserved[SIDE] : BOUND))
		if :: p <= LIMIT -> p = 0; add_in_window() :: else -> p = 0 fi;
		STEP(announced[2 * CPU + (a < 0)] = announced[2 * CPU + (a < 0)] -
			(BROKEN == UNANNOUNCED -> 0 : ABS(a)))
	:: RUNS	/* the slot has not settled, or is draining */
	fi;
	STEP(if :: !done && SIGN * (COUNT + a) > LIMIT && BROKEN != NO_FIRST_LOOK -> refuse()
		:: else fi)
	if
	:: done
	:: else ->
		STEP(reserved[SIDE] = reserved[SIDE] + SHARE;
		     p = (BROKEN == ONE_RESERVE -> SIGN : 1) * reserved[SIDE])
		if
		:: RUNS && p + BOUND <= LIMIT
		:: RUNS ->
			STEP(p = p + announced[a < 0])
			STEP(p = p + announced[2 + (a < 0)])
			STEP(if :: p + SIGN * COUNT > LIMIT -> refuse() :: else fi)
		fi;
		p = 0;
		if :: done :: else -> add() fi;
		STEP(reserved[SIDE] = reserved[SIDE] - SHARE)
	fi
}

active [3] proctype caller() {
	short a, c, d, m, p, up, down;
	bool limited, done;
	byte n;

	do
	:: d_step { RUNS && n == (me == 2 -> NESTED : 1); finished++ }; break
	:: atomic { started && RUNS && n < (me == 2 -> NESTED : 1);
			nested = nested || me == 2; limited = 1;
			if
			:: a = 1
			:: a = 2
			:: NESTED == 1 -> a = -1
			:: NESTED == 1 && me == 1 -> a = TOO_MUCH
			:: PLAIN && (NESTED == 1 || me == 2) -> limited = 0; a = 2 * PLAIN
			:: PLAIN && (NESTED == 1 || me == 2) -> limited = 0; a = 0
			fi;
			asked[a < 0] = asked[a < 0] + (limited && a != TOO_MUCH -> ABS(a) : 0) }
		if :: limited -> limited_add() :: else -> add() fi;
		d_step { RUNS; nested = nested && me != 2; n++; a = 0; limited = 0; done = 0 }
	od
}

init {
	atomic {
		if :: seed = -2 :: seed = 0 :: seed = 1 :: seed = 2 fi;
		if :: drift[0] = -1 :: drift[0] = 1 fi;
		if :: drift[1] = -1 :: drift[1] = 1 fi;
		high = seed - drift[0] - drift[1] + 2 * ALLOWANCE; low = high - 4 * ALLOWANCE;
		farthest[0] = seed; farthest[1] = -seed; started = 1
	}
	finished == 3;
	assert(!reserved[0] && !reserved[1] && high - low == 4 * ALLOWANCE)
}
