/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The variable of src/core/slim.c, under the snapshot of src/farray/snapshot.c.
 *
 * Three participants make the calls that are the digits of P0, P1 and P2, from the right,
 * on a snapshot of two words.  A scan must give a value that stood during it.  An add must
 * count once, or else be buried by a store that came during it.  An order must end within
 * its bound of rounds.  Memory is sequentially consistent, the announced are one set of
 * bits, and a change has one try before it is ordered.
 */
#define SCAN	1
#define ADD	2
#define STORE	3

#ifndef P0
#define P0	1
#define P1	23
#define P2	2
#endif
#ifndef STORED
#define STORED	0	/* whether there has been a store before */
#endif
#ifndef BROKEN
#define BROKEN	0
#endif
#define ONE_COPY	1	/* a reader that has asked makes one more copy, not two */
#define UNCHECKED	2	/* an answer is not validated */
#define EARLY_REQUEST	3	/* a request is posted before it is counted */
#define NO_RECEIPT	4	/* an order that has been carried out is not answered */
#define NO_HELP		5	/* writers pass over the orders of others */
#define STILL_LOOSE	6	/* after a store, adds go on to the loose words */

#define me		_pid
#define NONE		3
#define NAME(p, r)	(4 * (r) + (p) + 1)
#define VALID		(seq == lseq)
#define LINK		lseq = seq; lplace = place; lstored = stored

byte seq, place = 6;
bool stored = STORED;
byte w0[7], w1[7], applied[7], result[7], loose;
byte request[3], note[3], waiting;
bool announced[3], is_order[3];

/* Only for the checks: each value, what each add found, and how often each call took effect. */
byte was0[12], was1[12], found[3], times[3], finished;

inline commit() {
	d_step {
		won = VALID;
		if
		:: won -> seq++; place = spare; spare = lplace; stored = stored || kind == STORE;
			was0[seq] = w0[place]; was1[seq] = w1[place];
			if
			:: owner != NONE -> times[owner]++; found[owner] = was0[seq - 1]
			:: else
			fi
		:: else
		fi
	}
}

/* Answer the announced, and leave in owner whose order is next.  Unless stale. */
inline serve() {
	d_step { owner = NONE; stale = 0; p = (waiting -> 0 : 3); last = (waiting -> applied[lplace] : 0) }
	do
	:: d_step { p == 3 || stale; p = 0; r = 0; last = 0 }; break
	:: d_step { p < 3 && !stale && !(announced[p] && request[p] % 2); p++ }
	:: d_step { p < 3 && !stale && announced[p] && request[p] % 2; r = request[p] }
		if
		:: d_step { request[p] != r; p++ }
		:: d_step { request[p] == r && is_order[p] && last != NAME(p, r);
			if
			:: (BROKEN != NO_HELP || p == me) && (owner == NONE ||
				(p > (last + 3) % 4 && owner <= (last + 3) % 4)) ->
				owner = p; name = NAME(p, r); from = note[p]
			:: else
			fi; p++ }
		:: d_step { request[p] == r && (!is_order[p] || last == NAME(p, r));
				w0[spare] = w0[lplace] }
			d_step { w1[spare] = w1[lplace]; result[spare] = result[lplace] }
			d_step { stale = !VALID && BROKEN != UNCHECKED }
			d_step {
				if
				:: !stale && request[p] == r &&
					(BROKEN != NO_RECEIPT || !is_order[p] || p == me) ->
					request[p]++; r = note[p]; note[p] = spare; spare = r
				:: else
				fi; p++; r = 0 }
		fi
	od
}

/* One try.  It carries out another's order if there is one, and otherwise any call of ours. */
inline attempt(ours) {
	serve();
	if
	:: stale || (owner == NONE && !ours) -> won = 0
	:: else ->
		d_step { kind = (owner == NONE -> call : applied[from]); mine = owner == NONE;
			 v = (mine -> 16 * (me + 1) : w0[from]) }
		d_step { result[spare] = w0[lplace]; applied[spare] = (mine -> 0 : name);
			 w0[spare] = (kind == STORE -> v : (lstored && BROKEN != STILL_LOOSE ->
							    w0[lplace] + 1 : loose));
			 old = (mine -> w0[lplace] : old) }
		d_step { w1[spare] = (kind == STORE -> v : w1[lplace]);
			 owner = (mine && (lstored || kind == STORE) -> me : owner) }
		commit();
		won = won && mine
	fi;
	d_step { kind = 0; v = 0; mine = 0; name = 0; from = 0; owner = 0; stale = 0 }
}

inline announce(order) {
	d_step { is_order[me] = order; announced[me] = 1;
		 request[me] = request[me] + (BROKEN == EARLY_REQUEST) }
	waiting++;
	request[me] = request[me] + (BROKEN != EARLY_REQUEST);
	d_step { LINK }
}

inline retract() {
	d_step { announced[me] = 0 }
	waiting--
}

inline copy() {
	a = w0[lplace];
	b = w1[lplace];
	d_step { won = VALID; LINK }
}

inline order() {
	d_step { applied[note[me]] = call; w0[note[me]] = 16 * (me + 1) }
	announce(1);
	do
	:: d_step { request[me] % 2; n++; assert(n <= 3 + 2) }
		attempt(0);
		d_step { LINK }
	:: d_step { request[me] % 2 == 0; old = result[note[me]]; n = 0 }; break
	od;
	retract()
}

active [3] proctype participant() {
	int calls = (me == 0 -> P0 : (me == 1 -> P1 : P2));
	byte spare = me, call, began, lseq, lplace, owner, name, from, last, kind;
	byte p, r, n, v, a, b, old;
	bool lstored, won, stale, mine;

	d_step { note[me] = 3 + me }
	do
	:: d_step { calls == 0; finished++ }; break
	:: d_step { calls; call = calls % 10; calls = calls / 10; began = seq; times[me] = 0; LINK }
		if
		:: call == SCAN ->
			copy();
			if
			:: !won ->
				announce(0);
				copy();
				if
				:: !won && BROKEN != ONE_COPY -> copy()
				:: else
				fi;
				d_step {
					assert(won || request[me] % 2 == 0);
					a = (won -> a : w0[note[me]]); b = (won -> b : w1[note[me]]);
					request[me] = request[me] + request[me] % 2 }
				retract()
			:: else
			fi;
			d_step {
				do
				:: began < seq && (was0[began] != a || was1[began] != b) -> began++
				:: else -> break
				od;
				assert(was0[began] == a && was1[began] == b) }
		:: call == ADD && !lstored ->
			d_step { loose++; a = loose }
			do
			:: n < 2 && !won && !lstored -> attempt(1); d_step { n++; LINK }
			:: else -> break
			od;
			assert(stored || w0[place] >= a)
		:: else ->
			attempt(1);
			if
			:: !won -> order()
			:: else
			fi;
			assert(times[me] == 1 && (call == STORE || old == found[me]))
		fi;
		d_step {
			assert(!stored || w0[place] >= w1[place]);
			call = 0; began = 0; lseq = 0; lplace = 0; lstored = 0; won = 0; n = 0;
			a = 0; b = 0; old = 0; found[me] = 0 }
	od
}

init { finished == 3; assert(!waiting) }
