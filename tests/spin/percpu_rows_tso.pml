/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The rows of a per-CPU snapshot with a store buffer, as on x86, where an add does not end in
 * a barrier.  The checker follows a weaker model, and so runs the add that has one.
 *
 * One CPU makes three adds to two words, each at either of two depths, with no interrupt
 * between them to drain its buffer.  Another scans.  The totals must be those of a prefix of
 * the adds.  NO_BARRIER leaves out the barrier that begins a nested add.
 */
#define NO_BARRIER	1
#ifndef BROKEN
#define BROKEN		0
#endif

/* A head is four times its sequence, plus 1 once the row has been set aside. */
#define HEAD(row)	(7 * (row))
#define COUNT(row, i)	(7 * (row) + 1 + (i))
#define ASIDE(row, i)	(7 * (row) + 3 + (i))
#define NOTE(row, i)	(7 * (row) + 5 + (i))
#define IN_ADD(head)	((head) & 4)
#define STORE(at, value) d_step { own[at] = value; buffer!at, own[at] }

byte memory[14], own[14];
bool opened;
chan buffer = [8] of { byte, byte };

active proctype adder() {
	byte add, row;

	for (add : 0 .. 2) {
		if :: row = 0 :: row = 1 fi;
		BROKEN == NO_BARRIER || !row || len(buffer) == 0;
		if
		:: opened && !(own[HEAD(row)] & 1) ->
			len(buffer) < 6;
			STORE(ASIDE(row, 0), own[COUNT(row, 0)]);
			STORE(ASIDE(row, 1), own[COUNT(row, 1)]);
			STORE(HEAD(row), own[HEAD(row)] + 1)
		:: else
		fi;
		len(buffer) < 3;
		STORE(NOTE(row, 0), own[COUNT(row, 0)]);
		STORE(NOTE(row, 1), own[COUNT(row, 1)]);
		STORE(HEAD(row), own[HEAD(row)] + 4);
		STORE(COUNT(row, 0), own[COUNT(row, 0)] + (1 << add));
		STORE(COUNT(row, 1), own[COUNT(row, 1)] + (1 << add));
		STORE(HEAD(row), own[HEAD(row)] + 4)
	}
}

active proctype drain() {
	byte at, value;

end:	do
	:: d_step { buffer?at, value; memory[at] = value; at = 0; value = 0 }
	od
}

init {
	byte row, head, copy[2], sum[2];

	opened = true;
	for (row : 0 .. 1) {
		do
		::	head = memory[HEAD(row)];
			copy[0] = memory[(head & 1 -> ASIDE(row, 0) :
					  (IN_ADD(head) -> NOTE(row, 0) : COUNT(row, 0)))];
			copy[1] = memory[(head & 1 -> ASIDE(row, 1) :
					  (IN_ADD(head) -> NOTE(row, 1) : COUNT(row, 1)))];
			if :: head & 1 || head == memory[HEAD(row)] -> break :: else fi
		od;
		atomic { sum[0] = sum[0] + copy[0]; sum[1] = sum[1] + copy[1] }
	}
	assert(sum[0] == sum[1] && !(sum[0] & (sum[0] + 1)))
}
