/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Readers of a per-CPU snapshot that sum one epoch in their own memory, in src/percpu/totals.c.
 *
 * Two updates have missed the epoch, and end at any time, so two sums of it can each have a
 * different one.  Of the readers, one closes the epoch or takes its result, one may sleep, and
 * TOO_DEEP are not participants.  Of any two that return, one must have all that the other has.
 */
#ifndef TOO_DEEP
#define TOO_DEEP	2
#endif
#ifndef BROKEN
#define BROKEN		0
#endif
#define OWN_SUM		1	/* the sleeper returns its sum although another closed the epoch */
#define NO_COUNT	2	/* a reader that is too deep does not count itself */
#define NO_LAST_LOOK	3	/* it does not check afterwards that the epoch is still open */

byte row[2], result, deep;
bool closed;
byte returned, finished;	/* only for the checks: a bit for each sum that was returned */

active [2] proctype updater() { row[_pid] = 1 << _pid }

/* A reader that finds @deep changed starts again in a later epoch, which the model leaves out. */
active [2 + TOO_DEEP] proctype reader() {
	byte sum, seen;

	sum = row[0];
	sum = sum + row[1];
	if
	:: _pid < 4 ->
		d_step {
			if
			:: !closed -> closed = true; result = sum
			:: else -> sum = (BROKEN == OWN_SUM && _pid == 3 -> sum : result)
			fi }
	:: else ->
		d_step {
			if
			:: deep == seen && BROKEN != NO_COUNT -> deep++; seen++
			:: else
			fi }
		sum = (closed && BROKEN != NO_LAST_LOOK -> result : sum)
	fi;
	atomic { returned = returned | (deep == seen) << sum; finished++ }
}

init {
	finished == 2 + TOO_DEEP;
	assert((returned & 6) != 6)
}
