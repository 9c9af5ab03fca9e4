/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The variable of src/core/slim.c, under the snapshot of src/farray/snapshot.c.
 *
 * Three participants make the calls that are the digits of P0, P1 and P2, from the right,
 * on a snapshot of two words.  A scan must give a value that stood during it.  An add must
 * count once, or else be buried by a store that came during it.  A store must count once, or
 * else be overwritten by one that came during it.  An order must end within its bound of rounds.
 *
 * Memory is sequentially consistent.  A call has one try before it posts a request, and a bundle
 * has room for BUNDLE orders.  A count of stores stands for the sequence in the variable's tag,
 * and a count of a participant's requests for the sequence in theirs.  There is one variable, so
 * buffers that move between variables, and nested callers, are left to make check.
 */
#define SCAN	1
#define ADD	2
#define STORE	3
#define ORDER	4	/* an add that is ordered with no try, which keeps a search small */

#ifndef P0
#define P0	1
#define P1	3
#define P2	2
#endif
#ifndef STORED
#define STORED	0	/* whether there has been a store before */
#endif
#ifndef BUNDLE
#define BUNDLE	2
#endif
#ifndef BROKEN
#define BROKEN	0
#endif
#define ONE_COPY	1	/* a reader that has asked makes one more copy, not two */
#define UNCHECKED	2	/* an answer is not validated */
#define EARLY_REQUEST	3	/* a request is posted before it is counted */
#define NO_DELIVERY	4	/* a bundle is replaced before its results are delivered */
#define NO_HELP		5	/* writers pass over the orders of others */
#define STILL_LOOSE	6	/* after a store, adds go on to the loose words */
#define LATE_STAMP	7	/* a buffer is reused before its stamp is changed */
#define ANY_WINNER	8	/* a store that loses to an add counts as overwritten */
#define OLD_BUNDLE	9	/* a bundle is read without a check that it is still the same one */

/* What made a value. */
#define REFRESHED	0
#define CHANGED		1
#define WHOLE		2
#define BUNDLED		3

#define me		_pid
#define VALID		(seq == lseq)
#define LINK		lseq = seq; lplace = place; lkind = kind
#define SLOT(p, i)	(BUNDLE * (p) + (i))
#define UNUSED		255

byte seq, place = 6, kind = STORED;
byte stamp[7], w0[7], w1[7], maker[7], receipt[7], turn[7], loose;
byte request[3], note[3], wants[3], waiting;
bool announced[3];

/* Each participant's bundle. */
byte serial[3], orders[3], whose[3 * BUNDLE], which[3 * BUNDLE], result[3 * BUNDLE];

/* Only for the checks: each value, what each add found, and how often each call took effect. */
byte was0[12], was1[12], found[3], times[3], last_store, finished;

inline open_spare() {
	stamp[spare] = (BROKEN == LATE_STAMP -> stamp[spare] : UNUSED)
}

/* Clear our bundle, so that states which differ only there are one. */
inline forget() {
	do
	:: i < BUNDLE -> whose[SLOT(me, i)] = 0; which[SLOT(me, i)] = 0; result[SLOT(me, i)] = 0; i++
	:: else -> break
	od;
	i = 0; orders[me] = 0
}

/* Give our spare to p in answer to its request r, if that is still posted. */
inline trade() {
	if
	:: request[p] == r -> request[p]++; r = note[p]; note[p] = spare; spare = r
	:: else
	fi;
	p = 0; r = 0
}

/* Hand out the results of the bundle of participant from, while its serial is v. */
inline deliver() {
	d_step { i = 0; count = (serial[from] == v -> orders[from] : 0) }
	do
	:: d_step { i >= count; i = 0; count = 0; from = 0; v = 0 }; break
	:: d_step { i < count; p = whose[SLOT(from, i)]; r = which[SLOT(from, i)] }
		d_step { a = result[SLOT(from, i)]; i++;
			 count = (serial[from] == v || BROKEN == OLD_BUNDLE -> count : 0) }
		d_step {
			if
			:: count -> open_spare(); w0[spare] = a; trade()
			:: else -> p = 0; r = 0
			fi; a = 0 }
	od
}

/* Answer the readers, and gather count orders in our bundle.  Unless stale. */
inline serve() {
	if
	:: d_step { waiting && lkind == BUNDLED; stale = !VALID;
		    from = maker[lplace]; v = receipt[lplace]; next = turn[lplace] }
		if
		:: !stale && BROKEN != NO_DELIVERY -> deliver()
		:: d_step { stale || BROKEN == NO_DELIVERY; from = 0; v = 0 }
		fi
	:: d_step { waiting && lkind != BUNDLED }
	:: d_step { !waiting; i = 3 }
	fi;
	do
	:: d_step { i == 3 || stale; i = 0; next = 0 }; break
	:: d_step { i < 3 && !stale; p = (next + i) % 3; i++;
		r = (announced[p] && request[p] % 2 -> request[p] : 0);
		if
		:: r && wants[p] != SCAN && count < BUNDLE && (BROKEN != NO_HELP || p == me) ->
			whose[SLOT(me, count)] = p; which[SLOT(me, count)] = r; count++
		:: else
		fi;
		r = (wants[p] == SCAN -> r : 0); p = (r -> p : 0) }
		if
		:: !r
		:: d_step { r; open_spare(); w0[spare] = w0[lplace] }
			d_step { w1[spare] = w1[lplace] }
			d_step { stale = !VALID && BROKEN != UNCHECKED }
			d_step { r = (stale -> UNUSED : r); trade() }
		fi
	od
}

/* Make in the spare the call that participant p has asked for. */
inline apply(what) {
	if
	:: what == STORE -> w0[spare] = 16 * (p + 1); w1[spare] = w0[spare]
	:: else -> w0[spare]++
	fi
}

/* The tag changes, and the checks note each call that has then taken effect. */
inline commit(ours) {
	won = VALID;
	if
	:: won -> a = was0[seq]; seq++; place = spare; spare = lplace; stamp[place] = seq;
		kind = (count -> BUNDLED : (call == STORE -> WHOLE : lkind != REFRESHED));
		was0[seq] = w0[place]; was1[seq] = w1[place];
		do
		:: i < count + (ours && kind != REFRESHED) ->
			p = (i < count -> whose[SLOT(me, i)] : me);
			b = (i < count -> wants[p] : call);
			times[p]++; found[p] = a; a = (b == STORE -> 16 * (p + 1) : a + 1);
			last_store = (b == STORE -> seq : last_store); i++
		:: else -> break
		od;
		assert(kind == REFRESHED || BROKEN == STILL_LOOSE || a == w0[place])
	:: else
	fi;
	i = 0; p = 0; a = 0; b = 0
}

/* One try.  It carries out the orders that it finds, and then any call of ours. */
inline attempt(ours) {
	serve();
	if
	:: d_step { stale || (!count && !ours); won = 0; count = 0; stale = 0; forget() }
	:: d_step { !stale && (count || ours); open_spare();
		    w0[spare] = (!count && (lkind == REFRESHED || BROKEN == STILL_LOOSE) ->
				 loose : w0[lplace]) }
		d_step {
			w1[spare] = w1[lplace];
			do
			:: i < count -> p = whose[SLOT(me, i)]; result[SLOT(me, i)] = w0[spare];
				apply(wants[p]); i++
			:: else -> break
			od;
			maker[spare] = (count -> me : 0); receipt[spare] = (count -> serial[me] : 0);
			turn[spare] = (count -> (p + 1) % 3 : 0); orders[me] = count; p = me;
			mine = ours && (call == STORE || lkind != REFRESHED);
			if
			:: mine -> old = w0[spare]; apply(call)
			:: else
			fi; i = 0; p = 0 }
		d_step { commit(mine); mine = 0; from = (won && count -> me : 0);
			 v = (won && count -> serial[me] : 0); count = (won -> count : 0) }
		if
		:: d_step { !count; forget() }
		:: count -> deliver(); atomic { serial[me]++; forget() }
		fi
	fi
}

inline announce() {
	d_step { wants[me] = call; announced[me] = 1;
		 request[me] = request[me] + (BROKEN == EARLY_REQUEST);
		 waiting = waiting + (BROKEN != EARLY_REQUEST) }
	/* For a short search of the broken order, the last participant counts itself late. */
	d_step { BROKEN != EARLY_REQUEST || me < 2 || finished;
		 request[me] = request[me] + (BROKEN != EARLY_REQUEST);
		 waiting = waiting + (BROKEN == EARLY_REQUEST) }
	d_step { LINK }
}

inline retract() {
	announced[me] = 0; waiting--
}

inline copy() {
	a = w0[lplace];
	d_step { b = w1[lplace]; won = stamp[lplace] == lseq }
	if
	:: won
	:: d_step { !won; LINK }
	fi
}

inline order() {
	announce();
	do
	:: d_step { request[me] % 2; n++; assert(n <= 2 / BUNDLE + 3) }
		attempt(0);
		d_step { LINK }
	:: d_step { request[me] % 2 == 0; old = w0[note[me]]; n = 0; retract() }; break
	od
}

active [3] proctype participant() {
	int calls = (me == 0 -> P0 : (me == 1 -> P1 : P2));
	byte spare = me, call, began, lseq, lplace, lkind, from, next, count;
	byte i, p, r, n, v, a, b, old;
	bool won, stale, mine;

	d_step { note[me] = 3 + me }
	do
	:: d_step { calls == 0; finished++ }; break
	:: d_step { calls; call = calls % 10; calls = calls / 10; began = seq; times[me] = 0; LINK }
		if
		:: call == SCAN ->
			copy();
			if
			:: !won ->
				announce();
				copy();
				if
				:: !won && BROKEN != ONE_COPY -> copy()
				:: else
				fi;
				d_step {
					assert(won || request[me] % 2 == 0);
					a = (won -> a : w0[note[me]]); b = (won -> b : w1[note[me]]);
					request[me] = request[me] + request[me] % 2; retract() }
			:: else
			fi;
			d_step {
				do
				:: began < seq && (was0[began] != a || was1[began] != b) -> began++
				:: else -> break
				od;
				assert(was0[began] == a && was1[began] == b) }
		:: call == ADD && lkind == REFRESHED ->
			d_step { loose++; old = loose }
			do
			:: n < 2 && !won && lkind == REFRESHED -> attempt(1); d_step { n++; LINK }
			:: else -> break
			od;
			assert(kind != REFRESHED || w0[place] >= old)
		:: call == ORDER -> order(); assert(times[me] == 1 && old == found[me])
		:: else ->
			attempt(1);
			if
			:: d_step { !won && call == STORE && seq != began &&
				    (kind == WHOLE || BROKEN == ANY_WINNER);
				    assert(last_store > began && !times[me]); times[me] = 1 }
			:: !won && !(call == STORE && seq != began &&
				     (kind == WHOLE || BROKEN == ANY_WINNER)) -> order()
			:: won
			fi;
			assert(times[me] == 1 && (call == STORE || old == found[me]))
		fi;
		d_step {
			assert(kind == REFRESHED || w0[place] >= w1[place]);
			call = 0; began = 0; lseq = 0; lplace = 0; lkind = 0; won = 0; n = 0;
			a = 0; b = 0; old = 0; found[me] = 0 }
	od
}

init { finished == 3; assert(!waiting) }
