/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The rows and the scan of src/percpu/percpu_snapshot.c, for two words.
 *
 * Two adders each add to both words, in amounts that tell the adds apart.  The second has
 * a row with no room to set counts aside.  Each may scan afterwards, beside a reader.
 * Every closed epoch must have both words equal, hold every add that ended before it opened
 * and none that began after, and hold all that the epoch before did.  A scan must return
 * an epoch that opened during it.  Memory is sequentially consistent, and the result is one
 * atomic variable, as slim.pml shows it to be.
 */
#ifndef ADDS0
#define ADDS0	2
#define ADDS1	1
#endif
#ifndef SCANS0
#define SCANS0	0
#endif
#ifndef SCANS
#define SCANS	1
#endif
#ifndef BROKEN
#define BROKEN	0
#endif
#define NO_UNDO		1	/* a scan takes the counts of an add in progress as they are */
#define NO_SECOND_LOOK	2	/* it does not load the head again */
#define NO_ASIDE	3
#define NO_CLOSE	4	/* the adder with no room leaves an epoch open */
#define ONE_EPOCH	5	/* a reader takes an epoch that it found open */
#define EARLY_HEAD	6	/* the head turns odd before the first count is noted */

#define me		_pid
#define AT(row, i)	(2 * (row) + (i))

byte gate, closed, total;
byte stamp[2], seq[2];	/* with the next, the head of each row */
bool aside[2];
byte count[4], before[2], undo[4], noted[2];

/* Only for the checks: the adds that have begun and ended, now and as the epoch opened. */
byte begun, ended, may, must, finished;

/* See to it that the epoch after e is closed. */
inline close_next() {
	d_step {
		if
		:: gate == e -> gate++; may = begun; must = ended; opened = 1
		:: else
		fi }
	do
	:: d_step { row == 2 || closed != e; row = 0 }; break
	:: d_step { row < 2 && closed == e; hstamp = stamp[row]; hseq = seq[row]; haside = aside[row] }
		if
		:: hstamp == e + 1 && haside -> a = before[0]; b = before[1]; same = 1
		:: d_step { hstamp > e && !(hstamp == e + 1 && haside);
			assert(closed != e); same = 1 }
		:: hstamp <= e ->
			a = count[AT(row, 0)];
			b = count[AT(row, 1)];
			if
			:: hseq % 2 && BROKEN != NO_UNDO ->
				if
				:: noted[row] == 2 -> b = undo[AT(row, 1)]
				:: else
				fi;
				a = undo[AT(row, 0)]
			:: else
			fi;
			d_step { same = BROKEN == NO_SECOND_LOOK ||
					(hstamp == stamp[row] && hseq == seq[row]) }
		fi;
		d_step {
			if
			:: same -> sum0 = sum0 + a; sum1 = sum1 + b; row++; tries = 0
			:: else -> tries++; assert(tries <= 4)
			fi; a = 0; b = 0; same = 0; hstamp = 0; hseq = 0; haside = 0 }
	od;
	atomic {
		if
		:: closed == e ->
			assert(sum0 == sum1 && !(must & ~sum0) && !(sum0 & ~may) && !(total & ~sum0));
			closed++; total = sum0
		:: else
		fi; sum0 = 0; sum1 = 0; tries = 0; e = 0 }
}

inline scan() {
	d_step { first = gate + 1; e = closed; opened = 0 }
	close_next();
	if
	:: !opened && BROKEN != ONE_EPOCH -> e = closed; close_next()
	:: else
	fi;
	d_step { assert(closed >= first); first = 0; opened = 0 }
}

inline add() {
	d_step { begun = begun | amount; first = gate }
	if
	:: first == stamp[me]
	:: d_step { first != stamp[me] && closed >= first; stamp[me] = first; aside[me] = 0 }
	:: first != stamp[me] && me == 0 ->	/* a short row does this for a closed epoch too */
		before[0] = count[0];
		before[1] = count[1];
		d_step { stamp[0] = (BROKEN == NO_ASIDE -> 0 : first); aside[0] = 1 }
	:: first != stamp[me] && closed < first && me == 1 ->
		if
		:: BROKEN != NO_CLOSE -> e = first - 1; close_next()
		:: else
		fi;
		d_step { stamp[1] = (BROKEN == NO_CLOSE -> 0 : first); opened = 0 }
	fi;
	seq[me] = seq[me] + (BROKEN == EARLY_HEAD);
	d_step { undo[AT(me, 0)] = count[AT(me, 0)]; first = 0 }
	noted[me] = 1;
	seq[me] = seq[me] + (BROKEN != EARLY_HEAD);
	count[AT(me, 0)] = count[AT(me, 0)] + amount;
	undo[AT(me, 1)] = count[AT(me, 1)];
	noted[me] = 2;
	count[AT(me, 1)] = count[AT(me, 1)] + amount;
	d_step { seq[me]++; ended = ended | amount; amount = 4 * amount }
	/* It may now be for another snapshot. */
	d_step { undo[AT(me, 0)] = 255; undo[AT(me, 1)] = 0 }
}

active [3] proctype participant() {
	byte adds = (me == 0 -> ADDS0 : (me == 1 -> ADDS1 : 0)), amount = me + 1;
	byte scans = (me == 0 -> SCANS0 : (me == 1 -> 0 : SCANS));
	byte e, first, row, tries, a, b, sum0, sum1, hstamp, hseq;
	bool haside, opened, same;

	do
	:: d_step { adds; adds-- } add()
	:: d_step { !adds && scans; scans-- } scan()
	:: d_step { !adds && !scans; finished++ }; break
	od
}

init { finished == 3 }
