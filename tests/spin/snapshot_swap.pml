/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The orders of a typed snapshot, in src/farray/snapshot_order.c: compare-and-exchange, and an
 * update by the owner's function.  slim.pml has the tries before an order, and the bundle's reuse.
 *
 * Three participants order the calls that are the digits of P0, P1 and P2, from the right, on a
 * value that is 0 or 1.  A swap that fails must give a value that stood during it, and that is
 * not the one it expected.  Any other call must take effect once, and give the value before.  A
 * function must not be run on a note or a value that has been reused.
 *
 * Memory is sequentially consistent.  A count of stores stands for the tag, and a count of a
 * participant's requests for theirs.  A value's buffer is reused as soon as it is replaced.
 */
#define RAISE	1	/* swap 0 for 1 */
#define LOWER	2	/* swap 1 for 0 */
#define FLIP	3	/* an update */

#ifndef P0
#define P0	2
#define P1	1
#define P2	3
#endif
#ifndef BROKEN
#define BROKEN	0
#endif
#define ONE_PASS	1	/* a swap that has failed is not tried on the bundle's later values */
#define UNCHECKED	2	/* a function runs before what it is given is validated */
#define NO_DELIVERY	3	/* a value is replaced before it has been given to failed swaps */

#define me		_pid
#define JUNK		9
#define FAILED		8
#define AT(p)		(3 * link + (p))
#define VALUE		(seq == link -> was[link] : JUNK)
#define MATCHES(p)	(listed[p] && gave[p] == FAILED && what[p] - RAISE == value)

byte seq, request[3], note[3], answer[3], finished;
/* Each value, and the bundle that made it. */
byte was[7], which[21], result[21];
/* Only for the checks. */
byte times[3], before[3];

inline deliver() {
	do
	:: d_step { p == 3; p = 0 }; break
	:: d_step { p < 3; value = (result[AT(p)] == FAILED -> FAILED + 2 + VALUE : result[AT(p)]) }
		d_step {
			if
			:: which[AT(p)] && request[p] == which[AT(p)] -> request[p]++; answer[p] = value
			:: else
			fi; p++; value = 0 }
	od
}

inline forget() {
	for (p : 0 .. 2) { listed[p] = 0; what[p] = 0; gave[p] = 0 }
	p = 0; value = 0; link = 0; any = 0
}

inline help() {
	link = seq;
	if
	:: BROKEN != NO_DELIVERY -> deliver()
	:: else
	fi;
	do
	:: d_step { p == 3; p = 0; value = VALUE }; break
	:: d_step { p < 3; listed[p] = (request[p] % 2 -> request[p] : 0); any = any || listed[p]; p++ }
	od;
	do
	:: d_step { p == 3; p = 0 }; break
	:: d_step { p < 3 && !listed[p]; p++ }
	:: d_step { p < 3 && listed[p]; what[p] = (request[p] == listed[p] -> note[p] : JUNK) }
		d_step {
			gave[p] = FAILED;
			if
			:: seq != link && BROKEN != UNCHECKED
			:: else ->
				assert(value != JUNK && what[p] != JUNK);
				if
				:: what[p] == FLIP -> gave[p] = value; value = 1 - value
				:: else
				fi
			fi; p++ }
	od;
	skip;
	d_step {
		do
		:: p < 3 && MATCHES(p) ->
			gave[p] = value; value = 1 - value; p = (BROKEN == ONE_PASS -> p + 1 : 0)
		:: p < 3 && !MATCHES(p) -> p++
		:: p == 3 -> break
		od;
		any = any && seq == link;
		if
		:: any ->
			seq++; link++; was[seq] = value;
			for (p : 0 .. 2) {
				which[AT(p)] = listed[p]; result[AT(p)] = gave[p];
				times[p] = times[p] + (listed[p] && gave[p] != FAILED);
				before[p] = (listed[p] -> gave[p] : before[p])
			}
		:: else
		fi; p = 0; value = 0 }
	if
	:: any -> deliver()
	:: else
	fi;
	atomic { skip; d_step { forget() } }
}

active [3] proctype participant() {
	int calls = (me == 0 -> P0 : (me == 1 -> P1 : P2));
	byte began, link, value, p, listed[3], what[3], gave[3];
	bool any;

	do
	:: d_step { calls == 0; finished++ }; break
	:: d_step { calls; note[me] = calls % 10; calls = calls / 10; began = seq; request[me]++ }
		do
		:: request[me] % 2 -> help()
		:: else -> break
		od;
		skip;
		d_step {
			if
			:: answer[me] > FAILED ->
				value = answer[me] - FAILED - 2;
				do
				:: began < seq && was[began] != value -> began++
				:: else -> break
				od;
				assert(!times[me] && was[began] == value && value != note[me] - RAISE)
			:: else -> assert(times[me] == 1 && answer[me] == before[me])
			fi;
			times[me] = 0; before[me] = 0; answer[me] = 0; began = 0; value = 0 }
	od
}

init { finished == 3; assert(seq) }
