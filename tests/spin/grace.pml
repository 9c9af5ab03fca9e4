/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The grace periods of src/core/grace.c and the irq_work of worker.c.
 *
 * One CPU makes calls while it enters and leaves the idle loop, goes offline and comes back.
 * Each call loads a pointer, uses what it points to, and may ask for a pass of the worker.
 * The worker replaces the pointer, waits for a grace period and frees the old memory.
 *
 * The model shows that no call uses freed memory, and that the irq_work is never left on a CPU
 * that will not run it.
 */
#ifndef BROKEN
#define BROKEN		0
#endif
#define NO_PIN		1	/* the worker waits only for RCU */
#define LATE_PIN	2	/* a call loads the pointer before it pins */
#define ONLY_WATCHING	3	/* a call does not ask whether its CPU is online */
#define ALWAYS_RINGS	4	/* a pinned call queues the irq_work too */

/* The stages of a CPU's going, in order.  Our hotplug callback makes the first step. */
mtype = { Online, Leaving, Flushed, Ignored };
mtype stage = Online;
bool watching = true, reading, awaited, pinned, queued, finished, freed[3];
byte pointer;

#define RCU_SEES	(watching && stage != Ignored)
#define THINKS_SO	(watching && (stage == Online || BROKEN == ONLY_WATCHING))

active proctype cpu() {
	byte calls, mine;
	bool seen;

	do
	:: calls < 3 ->
		d_step { calls++; seen = THINKS_SO; reading = RCU_SEES }
		if :: BROKEN == LATE_PIN -> mine = pointer :: else fi;
		pinned = !seen;
		if :: BROKEN != LATE_PIN -> mine = pointer :: else fi;
		assert(!freed[mine]);
		if :: seen || BROKEN == ALWAYS_RINGS -> queued = 1 :: skip fi;
		d_step { pinned = 0; reading = 0; awaited = 0; mine = 0; seen = 0 }
	:: watching = !watching
	:: stage == Online -> queued = 0	/* the interrupt comes */
	:: stage == Online -> stage = Leaving
	:: stage == Leaving -> d_step { queued = 0; stage = Flushed }
	:: stage == Flushed -> stage = Ignored
	:: stage == Ignored -> assert(!queued); stage = Online
	:: calls == 3 -> break
	od;
	finished = 1
}

active proctype worker() {
	do
	:: pointer < 2 ->
		pointer++;
		awaited = reading;
		!awaited;
		!pinned || BROKEN == NO_PIN;
		freed[pointer - 1] = 1
	:: else -> break
	od
}

init { finished }
