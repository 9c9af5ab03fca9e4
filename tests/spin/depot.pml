/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How src/core/depot.c frees a buffer that has passed from one variable to another.
 *
 * A reader links to a variable that lives on, and loads from the buffer that it finds.  A writer
 * stores to that variable and to a second one, which is created and destroyed again and again.
 * A batch is one buffer here, so each destroy retires one.  A create takes back a retired buffer
 * if there is one, and otherwise allocates.  The worker frees what has been retired for a whole
 * grace period.
 *
 * The model shows that nobody uses a freed buffer, and that in the end only the first variable
 * and the writer have one.  grace.pml has the sections themselves.
 *
 * It leaves out the following, which tests/check/depots.c runs one call at a time:
 *
 *  - Shelves.  The worker's lists hold buffers here, so no shelf is freed, and none is listed
 *    again because another of its batches was emptied during the grace period.
 *  - The last user.  The first variable never goes, so nothing is freed without a grace period,
 *    as a depot and its surplus are when its last variable is destroyed.
 *
 * It also has no tags.  When a batch is freed and another takes its place, the sequences of that
 * place start again.  The model shows that no reader still has a link to the place by then, but
 * not that every other copy of an old tag is harmless.
 */
#ifndef BROKEN
#define BROKEN		0
#endif
#define NO_GRACE	1	/* the worker does not wait */
#define EARLY_LINK	2	/* a reader links before its section begins */
#define ONE_LIST	3	/* the worker also frees what was retired while it waited */
#define STILL_LISTED	4	/* a buffer that is taken back stays on the worker's list */
#define NO_WAKE		5	/* a destroy does not queue the worker while that is waiting */

#define BUFFERS		3
#define NONE		BUFFERS
#define BIT(place)	(1 << (place))

/* These three are sets of buffers. */
byte allocated = 3, retired, aged;
byte first = 0, second = NONE, spare = 1, finished;
bool reading, awaited, queued, working;

active proctype reader() {
	byte calls, link;

	do
	:: calls < 3 ->
		if :: BROKEN == EARLY_LINK -> link = first :: else fi;
		reading = 1;
		if :: BROKEN != EARLY_LINK -> link = first :: else fi;
		assert(allocated & BIT(link));
		d_step { reading = 0; awaited = 0; link = 0; calls++ }
	:: else -> break
	od;
	finished++
}

inline store(variable) {
	assert(allocated & BIT(spare));
	old = variable; variable = spare; spare = old; old = 0
}

/* The one buffer that neither the first variable nor the writer has. */
inline create() {
	second = 3 - first - spare;
	allocated = allocated | BIT(second);
	retired = retired & ~BIT(second);
	aged = (BROKEN == STILL_LISTED -> aged : aged & ~BIT(second))
}

active proctype writer() {
	byte lives, old;

	do
	:: d_step { store(first) }
	:: d_step { second != NONE; store(second) }
	:: d_step { second == NONE && lives < 3; lives++; create() }
	:: d_step { second != NONE; retired = retired | BIT(second); second = NONE }
		queued = queued || BROKEN != NO_WAKE || !working
	:: second == NONE && lives == 3 -> break
	od;
	finished++
}

active proctype worker() {
end:	do
	:: d_step { queued; queued = 0; working = 1 }
		d_step { aged = retired; retired = 0 }
		awaited = reading;
		!awaited || BROKEN == NO_GRACE;
		d_step {
			if :: BROKEN == ONE_LIST -> aged = aged | retired; retired = 0 :: else fi;
			allocated = allocated & ~aged; aged = 0; working = 0 }
	od
}

init { finished == 2 && !queued && !working; assert(allocated == (BIT(first) | BIT(spare))) }
