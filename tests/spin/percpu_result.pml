/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How the readers of src/percpu/scan.c share a result, with no 16-byte swap.
 *
 * Three participants each close some epochs, of either of two slots, and then load
 * the latest result.  The third interrupts the first.  What a reader loads must be
 * the sum that closed that slot's epoch, or a later one of the same slot.
 */
#ifndef ROUNDS
#define ROUNDS	2
#endif
#ifndef BROKEN
#define BROKEN	0
#endif
#define ONE_PLACE	1	/* a CPU has one place for what it won, not one for each depth */
#define KEY_FIRST	2	/* a reader loads the key before the sum */
#define NO_SLOT_IN_KEY	3
#define SUM_FIRST	4	/* a proposal's sum is stored before its key */

#define me		_pid
#define RUNS		(me != 0 || !nested)
#define PLACE(p)	(3 * s + (BROKEN == ONE_PLACE -> p % 2 : p))
#define KEY		(2 * e + (BROKEN == NO_SLOT_IN_KEY -> 0 : s))
/* Every proposal is different. */
#define SUM(s, e, p)	(64 * (s) + 4 * (e) + (p))

byte epoch[2], winner[2];	/* one word of each slot */
byte won[6], key[3], proposal[3];
bool nested;
byte winners[16], finished;	/* the first is only for the check */

active [3] proctype reader() {
	byte n, s, e, p, v;
	bool current;

	do
	:: d_step { RUNS && n == (me == 1 -> 1 : ROUNDS); finished++ }; break
	:: atomic { RUNS && n < (me == 1 -> 1 : ROUNDS); nested = nested || me == 2;
			select (s : 0 .. 1); e = epoch[s] + 1 }
		d_step { RUNS; key[me] = (BROKEN == SUM_FIRST -> key[me] : KEY) }
		d_step { RUNS; proposal[me] = SUM(s, e, me) }
		d_step { RUNS; key[me] = KEY }
		if
		:: d_step { RUNS && epoch[s] == e - 1; epoch[s] = e; winner[s] = me;
				winners[8 * s + e] = me }
			d_step { RUNS; won[PLACE(me)] = SUM(s, e, me) }
		:: RUNS && epoch[s] != e - 1
		fi;

		d_step { RUNS; e = epoch[s]; p = winner[s]; current = BROKEN == KEY_FIRST && key[p] == KEY }
		d_step { RUNS; v = proposal[p] }
		d_step { RUNS; current = (BROKEN == KEY_FIRST -> current : key[p] == KEY) }
		d_step { RUNS; v = (current -> v : won[PLACE(p)]);
			assert(v / 64 == s && v % 64 / 4 >= e && v % 64 / 4 <= epoch[s]);
			assert(v % 4 == winners[8 * s + v % 64 / 4]);
			nested = nested && me != 2; n++; s = 0; e = 0; p = 0; v = 0; current = 0 }
	od
}

init { finished == 3 }
