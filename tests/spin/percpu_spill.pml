/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The spill area of a per-CPU snapshot, in src/percpu/spill.c, with two cells in each bank.
 *
 * Each of two writers adds its own bit to both cells, and may take the claim from the other at
 * any step.  A writer may therefore lose for ever, and so the model stops it after TICKETS claims.
 * Whenever no commit has come between a reader's loads, both cells hold the committed adds.
 */
#ifndef TICKETS
#define TICKETS		5
#endif
#ifndef BROKEN
#define BROKEN		0
#endif
#define NO_TICKET	1	/* a cell does not carry the ticket of its writer */
#define NO_CHECK	2	/* a writer does not check its claim before it swaps a cell */
#define NO_SECOND_LOOK	3	/* a reader does not load the state again */

#define AT(bank, i)	(2 * ((bank) % 2) + (i))

byte ticket, commits;		/* the state, which is one word */
byte half[4], tag[4];		/* a cell is one word too */
byte committed, finished;	/* only for the checks */

active [2] proctype writer() {
	byte mine, bank, i, value, old_half, old_tag;

again:	if
	:: d_step { ticket < TICKETS; ticket++; mine = ticket; bank = commits; i = 0 }
	:: ticket >= TICKETS -> goto done
	fi;
	do
	:: i < 2 ->
		value = half[AT(bank, i)] + (1 << _pid);
swap:		atomic { old_half = half[AT(bank + 1, i)]; old_tag = tag[AT(bank + 1, i)] }
		if :: ticket != mine && BROKEN != NO_CHECK -> goto again :: else fi;
		if
		:: d_step { half[AT(bank + 1, i)] == old_half && tag[AT(bank + 1, i)] == old_tag;
			half[AT(bank + 1, i)] = value;
			tag[AT(bank + 1, i)] = (BROKEN == NO_TICKET -> 0 : mine);
			i++; value = 0; old_half = 0; old_tag = 0 }
		:: half[AT(bank + 1, i)] != old_half || tag[AT(bank + 1, i)] != old_tag -> goto swap
		fi
	:: else -> break
	od;
	if
	:: d_step { ticket == mine; commits++; committed = committed | 1 << _pid }
	:: ticket != mine -> goto again
	fi;
done:	finished++
}

/* A third writer, which is never interrupted.  It brings the cells back to 0. */
active proctype remover() {
	d_step {
		ticket++; commits++; committed = 0;
		half[AT(commits, 0)] = 0; tag[AT(commits, 0)] = (BROKEN == NO_TICKET -> 0 : ticket);
		half[AT(commits, 1)] = 0; tag[AT(commits, 1)] = tag[AT(commits, 0)];
		finished++ }
}

active proctype reader() {
	byte seen, expected, a, b;

	d_step { seen = commits; expected = committed }
	a = half[AT(seen, 0)];
	b = half[AT(seen, 1)];
	atomic {
		assert((commits != seen && BROKEN != NO_SECOND_LOOK) ||
		       (a == expected && b == expected));
		finished++ }
}

init { finished == 4 }
