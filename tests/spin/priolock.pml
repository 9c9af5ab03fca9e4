/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The lock of src/lock/arbiter.c, among three CPUs of the priorities P0, P1 and P2.  The lists
 * of waiters.c are only changed under the lock, so here they are a ticket for each CPU.
 *
 * EXPIRIES waits may time out for no reason; with none, the order of entry is checked.  With
 * FREEZE, CPU 0 may stop for good in a wait, and then the others must finish.  Nothing may need
 * a timeout until a CPU has stopped or been passed over.
 */
#define NO_SECOND_LOOK	1	/* the last waiter declares the lock idle with a store */
#define NO_CALL		2	/* a waiter enters without calling a head */
#define NO_LINK_WAIT	3	/* the arrivals are read before they are linked */
#define STILL_QUEUED	4	/* one that was passed over arbitrates as if it had not been */
#define KEEPS_HEAD	5	/* a head that does not come keeps its place */
#define NO_CHOICE	6	/* the head enters, whoever has come since it was called */
#define NO_FAIR_TURN	7
#define DEAF_WATCH	8	/* a waiter watches the head though it has become that itself */
#ifndef BROKEN
#define BROKEN		0
#endif
#ifndef EXPIRIES
#define EXPIRIES	0
#endif
#ifndef FREEZE
#define FREEZE		0
#endif
#ifndef PASSAGES
#define PASSAGES	112	/* a digit for each CPU */
#endif
#ifndef P0
#define P0		0
#define P1		1
#define P2		1
#endif

#define FAIR_TURN	2
#define PRIORITY(id)	(id == 1 -> P0 : (id == 2 -> P1 : P2))
#define COUNT(id)	(id == 1 -> PASSAGES / 100 : (id == 2 -> PASSAGES / 10 : PASSAGES)) % 10

/* A CPU's id is its number plus 1.  The arrivals and a link may also be: */
#define IDLE		0
#define SORTED		4
#define UNLINKED	5

#define LOCKED		1
#define HEAD(s)		((s) >> 1 & 3)
#define TURN(s)		((s) >> 3)
#define STATE(head, turn) ((head) << 1 | (turn) << 3)

mtype = { WAITING, POLLING, PASSED_OVER };

byte state, arrivals, link[4];
mtype role[4];
byte ticket[4];		/* from 1 in order of arrival, if it is sorted */

byte holders, expiries, finished;
bool frozen, evicted;
byte queued[4];		/* the CPUs that were waiting, as bits, when this one began */
byte waiting, at_unlock, passed[4];

hidden byte i, j, back;

inline push() {
	seen = arrivals;
	link[me] = seen;
	role[me] = (seen == IDLE -> POLLING : WAITING);
	atomic { swapped = arrivals == seen; arrivals = (swapped -> me : arrivals); seen = 0 }
	if
	:: !swapped ->
		link[me] = UNLINKED;
		atomic { seen = arrivals; arrivals = me }
		role[me] = (seen == IDLE -> POLLING : WAITING);
		atomic { link[me] = seen; seen = 0 }
	:: else
	fi;
	atomic { waiting = waiting | 1 << me; swapped = false }
}

/* Each is later than those that were sorted, and earlier than those above it. */
inline admit() {
	atomic { at = arrivals; arrivals = SORTED; later = 0 }
	do
	:: atomic { at == IDLE || at >= SORTED -> at = 0; later = 0; break }
	:: d_step {
		at != IDLE && at < SORTED && (link[at] != UNLINKED || BROKEN == NO_LINK_WAIT);
		assert(!ticket[at]);
		back = 1;
		for (i : 1 .. 3) {
			ticket[i] = ticket[i] + (later >> i & 1);
			back = back + (ticket[i] && !(later >> i & 1))
		}
		ticket[at] = back;
		later = later | 1 << at;
		head = (link[at] == IDLE -> at : head);
		at = link[at]
	}
	od
}

inline remove(id) {
	d_step {
		assert(ticket[id]);
		back = ticket[id];
		ticket[id] = 0;
		for (i : 1 .. 3) { ticket[i] = ticket[i] - (ticket[i] > back) }
		skip
	}
}

#define FAIR		(turn == FAIR_TURN - 1 && BROKEN != NO_FAIR_TURN)
#define RANK(id)	((FAIR -> 0 : 4 * PRIORITY(id)) + 4 - ticket[id])

inline choose() {
	d_step {
		next = 0;
		for (i : 1 .. 3) {
			next = (ticket[i] && (!next || RANK(i) > RANK(next)) -> i : next)
		}
		skip
	}
}

/* Sets swapped if the wait timed out. */
inline await(changed) {
	if
	:: changed
	:: atomic { !(changed) && expiries < EXPIRIES -> expiries++; swapped = true }
	:: atomic { (frozen || evicted) && timeout ->
		expiries++; assert(expiries < 12); swapped = true }
	:: atomic { FREEZE && me == 1 -> frozen = true; goto end }
	fi
}

inline enter(fair) {
	d_step {
		holders++;
		assert(holders == 1);
		waiting = waiting & ~(1 << me);
		for (i : 1 .. 3) {
			if
			:: EXPIRIES == 0 && !FREEZE && waiting >> i & 1 ->
				j = queued[me] >> i & 1;
				assert(!j || (!fair && PRIORITY(me) > PRIORITY(i)));
				j = at_unlock >> i & 1;
				assert(!j || fair || PRIORITY(me) >= PRIORITY(i));
				passed[i]++;
				assert(passed[i] < FAIR_TURN * 3)
			:: else
			fi;
			queued[i] = queued[i] & ~(1 << me)
		}
		passed[me] = 0;
		queued[me] = 0
	}
}

proctype cpu(byte me) {
	byte left = COUNT(me), seen, at, later, head, turn, next;
	bool swapped, stalled;

again:	atomic { swapped = false; queued[me] = waiting }
	atomic {
		if
		:: !state && arrivals == IDLE -> state = LOCKED; enter(false); goto held
		:: else
		fi
	}
arrive:	push();
wait:	atomic { seen = 0; swapped = false; head = 0; turn = 0; next = 0 }
	atomic {
		stalled = role[me] == WAITING;
		if :: role[me] == PASSED_OVER -> goto arrive :: else fi
	}
	if
	:: stalled ->
		await(role[me] != WAITING);
		if :: !swapped -> goto wait :: else -> swapped = false fi
	:: else
	fi;
	seen = state;
	if
	:: seen & LOCKED && stalled -> goto wait
	:: seen & LOCKED && !stalled -> await(state != seen); goto wait
	:: !(seen & LOCKED) && stalled ->
		if :: role[me] != WAITING && BROKEN != DEAF_WATCH -> goto wait :: else fi;
		await(state != seen);
		if :: !swapped -> goto wait :: else -> swapped = false fi
	:: else
	fi;
	/* Alone, it takes the lock and leaves the queue at once. */
	atomic {
		if
		:: !stalled && !seen && !state && arrivals == me ->
			state = LOCKED; arrivals = IDLE; enter(false); goto held
		:: else
		fi
	}
	atomic { if :: state == seen -> state = seen | LOCKED :: else -> goto wait fi }
	if
	:: role[me] == PASSED_OVER && BROKEN != STILL_QUEUED -> state = seen; goto wait
	:: else
	fi;
	atomic { head = HEAD(seen); turn = TURN(seen); seen = 0 }
	admit();
	if
	:: head != me && BROKEN != KEEPS_HEAD ->
		remove(head);
		atomic { role[head] = PASSED_OVER; evicted = true; turn = turn + !FAIR }
	:: else
	fi;
	choose();
	if
	:: next != me && BROKEN != NO_CHOICE ->
		role[me] = WAITING;
		role[next] = POLLING;
		state = STATE(next, turn);
		goto wait
	:: else
	fi;
	remove(me);
	atomic { enter(FAIR); turn = (turn + 1) % FAIR_TURN }
	choose();
	if
	:: !next ->
		atomic {
			swapped = arrivals == SORTED || BROKEN == NO_SECOND_LOOK;
			arrivals = (swapped -> IDLE : arrivals)
		}
		if :: swapped -> turn = 0 :: else -> admit(); choose() fi
	:: else
	fi;
	if :: next && BROKEN != NO_CALL -> role[next] = POLLING :: else fi;
	atomic { state = STATE(next, turn) | LOCKED; head = 0; turn = 0; next = 0 }
held:	atomic { holders--; at_unlock = waiting; state = state & ~LOCKED; left-- }
	if :: left -> goto again :: else fi;
end:	finished++
}

init {
	atomic { run cpu(1); run cpu(2); run cpu(3) }
	finished == 3;
	assert(frozen || (!state && arrivals == IDLE))
}
