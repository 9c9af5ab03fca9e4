/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The lock of src/lock/arbiter.c and arrivals.c, among three CPUs of the priorities P0, P1 and P2.
 * Only the owner of the queue touches the lists of waiters.c, so here they are a ticket for each
 * CPU, and the model asserts that the queue has one owner at a time.
 *
 * EXPIRIES waits may time out for no reason; with none, the order of entry is checked.  With
 * FREEZE, CPU 0 may stop for good in a wait, and then the others must finish.  Nothing may need
 * a timeout until a CPU has stopped.  With STARVING, only the bound on the passages that CPU 0
 * sits through is checked, so that there can be more of them.
 *
 * The model leaves out the hypervisor's word on a CPU, the place of a waiter that returns, and the
 * head's choice to admit one arrival later.  The checker runs those in the code itself.
 */
#define NO_SECOND_LOOK	1	/* the last waiter declares the queue empty with a store */
#define NO_CALL		2	/* the second arrival does not make the first the head */
#define NO_LINK_WAIT	3	/* the arrivals are read before they are linked */
#define NO_CLAIM	4	/* the head acts without claiming the queue */
#define KEEPS_HEAD	5	/* a head that does not come keeps its place */
#define NO_CHOICE	6	/* the head enters, whoever has come since it was called */
#define NO_FAIR_TURN	7
#define NO_PARITY	8	/* two arrivals of one waiter look alike */
#ifndef BROKEN
#define BROKEN		0
#endif
#ifndef EXPIRIES
#define EXPIRIES	0
#endif
#ifndef FREEZE
#define FREEZE		0
#endif
#ifndef STARVING
#define STARVING	0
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

/* A CPU's id is its number plus 1.  An arrival is an id and a parity. */
#define PARITY		(BROKEN == NO_PARITY -> 0 : 4)
#define ID(arrival)	((arrival) & 3)
#define UNLINKED	8

/* The fields of the word.  Its count of passages is left out, as that only keeps time. */
#define LOCKED(w)	((w) & 1)
#define SHOWN(w)	((w) & 4)	/* the parity of the last arrival that a holder had sorted */
#define URGENCY(w)	((w) >> 3 & 1)
#define LAST(w)		((w) >> 4 & 7)
#define PREVIOUS(w)	((w) >> 7)
#define DESCRIBED(w)	(LAST(w) != PREVIOUS(w))

mtype = { WAITING, HEAD, PASSED_OVER };

short word;
byte link[4];
mtype role[4];
byte ticket[4];		/* from 1 in order of arrival, if it is sorted */
byte admitted, turn;

byte holders, owners, expiries, finished;
bool frozen;
byte queued[4];		/* the CPUs that were waiting, as bits, when this one began */
byte waiting, at_unlock, passed[4];

hidden byte i, j, back;

/* Leaves in seen what the arrival landed on. */
inline push() {
	role[me] = WAITING;
	atomic {
		if
		:: word == seen && !returning ->
			link[me] = LAST(seen);
			word = seen & 5 | PRIORITY(me) << 3 | mine << 4 | LAST(seen) << 7
		:: else ->
			link[me] = UNLINKED;
			seen = word;
			word = word & 15 | mine << 4 | mine << 7
		fi;
		waiting = waiting | 1 << me
	}
	if
	:: atomic { link[me] == UNLINKED -> link[me] = LAST(seen); next = (LAST(seen) -> 0 : me) }
	:: else
	fi;
	atomic {
		next = (LAST(seen) && !PREVIOUS(seen) && BROKEN != NO_CALL -> ID(LAST(seen)) : next);
		if
		:: next ->
			assert(!owners && role[1] != HEAD && role[2] != HEAD && role[3] != HEAD);
			admitted = 0; turn = 0; role[next] = HEAD; next = 0
		:: else
		fi
	}
}

/* Each is later than those that were sorted, and earlier than those above it. */
inline admit() {
	atomic { at = LAST(seen); later = 0 }
	do
	:: atomic { at == admitted -> admitted = LAST(seen); at = 0; later = 0; break }
	:: d_step {
		at != admitted && (link[ID(at)] != UNLINKED || BROKEN == NO_LINK_WAIT);
		assert(ID(at) && !ticket[ID(at)]);
		assert(later || !DESCRIBED(seen) || URGENCY(seen) == PRIORITY(ID(at)));
		back = 1;
		for (i : 1 .. 3) {
			ticket[i] = ticket[i] + (later >> i & 1);
			back = back + (ticket[i] && !(later >> i & 1))
		}
		ticket[ID(at)] = back;
		back = (!later && DESCRIBED(seen) -> PREVIOUS(seen) : link[ID(at)]);
		later = later | 1 << ID(at);
		link[ID(at)] = 0;
		at = back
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

/* Sets expired if the wait timed out. */
inline await(changed) {
	if
	:: changed
	:: atomic { !(changed) && expiries < EXPIRIES -> expiries++; expired = true }
	:: atomic { frozen && timeout -> expiries++; assert(expiries < 12); expired = true }
	:: atomic { FREEZE && me == 1 -> frozen = true; goto end }
	fi
}

#define CHECKS_ORDER	(EXPIRIES == 0 && !FREEZE && !STARVING)

inline enter(fair) {
	d_step {
		holders++;
		assert(holders == 1);
		waiting = waiting & ~(1 << me);
		for (i : 1 .. 3) {
			if
			:: CHECKS_ORDER && waiting >> i & 1 ->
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
		passed[1] = passed[1] + (STARVING && waiting & 2);
		assert(!STARVING || passed[1] < FAIR_TURN * 3);
		passed[me] = 0;
		queued[me] = 0
	}
}

inline claim(id) {
	role[id] = WAITING; owners++; assert(owners == 1); head = id
}

proctype cpu(byte me) {
	byte left = COUNT(me), mine, at, later, head, next;
	bool expired, returning, holds;
	short seen;

again:	atomic {
		queued[me] = (CHECKS_ORDER -> waiting : 0);
		if :: !word -> word = 1; enter(false); goto held :: else fi;
		seen = word;
		mine = me | (SHOWN(seen) -> 0 : PARITY)
	}
arrive:	push();
	atomic { seen = 0; returning = false }
alone:	atomic {
		if
		:: LAST(word) != mine || PREVIOUS(word) -> goto wait
		:: LAST(word) == mine && !PREVIOUS(word) && !LOCKED(word) ->
			word = 1; enter(false); goto held
		:: else
		fi
	}
	await(!LOCKED(word) || LAST(word) != mine);
	atomic { expired = false; goto alone }

wait:	atomic {
		seen = 0; head = 0; next = 0; expired = false;
		if
		:: role[me] == PASSED_OVER ->
			mine = mine ^ PARITY; seen = word;
			if :: returning = true :: skip fi;
			goto arrive
		:: role[me] == HEAD -> goto lead
		:: else
		fi
	}
	await(role[me] != WAITING);
	/* Usurp the head, wherever it is.  By now we may have been passed over ourselves. */
	atomic {
		if
		:: expired && role[1] == HEAD -> claim(1)
		:: expired && role[2] == HEAD -> claim(2)
		:: expired && role[3] == HEAD -> claim(3)
		:: else -> goto wait
		fi
	}
	/* If the lock has moved since we looked, the head keeps the queue. */
	atomic {
		seen = word;
		if
		:: !LOCKED(seen) -> goto decide
		:: !frozen -> next = head; goto call
		:: frozen && LOCKED(seen) -> next = head; goto call
		fi
	}

lead:	seen = word;
	if
	:: LOCKED(seen) && LAST(seen) == admitted ->
		await(word != seen || role[me] != HEAD);
		goto wait
	:: else
	fi;
	atomic { if :: role[me] == HEAD || BROKEN == NO_CLAIM -> claim(me) :: else -> goto wait fi }

decide:	admit();
	atomic {
		if
		:: head != me && BROKEN != KEEPS_HEAD ->
			remove(head); role[head] = PASSED_OVER; turn = turn + !FAIR
		:: else
		fi
	}
	atomic {
		choose();
		next = (BROKEN == NO_CHOICE -> me : next);
		if :: LOCKED(seen) -> goto call :: else fi;
		word = word & ~4 | LAST(seen) & 4;
		seen = seen & ~4 | LAST(seen) & 4;
		if :: next != me -> goto call :: else fi;
		word++;
		seen++;
		holds = true;
		enter(FAIR);
		remove(me);
		turn = (turn + 1) % FAIR_TURN;
		choose()
	}
call:	atomic {
		if
		:: next -> owners--; role[next] = HEAD
		:: !next && (word == seen || BROKEN == NO_SECOND_LOOK) ->
			owners--; word = LOCKED(seen); admitted = 0; turn = 0
		:: else -> goto retry
		fi;
		if :: holds -> goto held :: else -> goto wait fi
	}
retry:	seen = word;
	admit();
	choose();
	goto call;

held:	atomic {
		holders--; at_unlock = (CHECKS_ORDER -> waiting : 0); word = word & ~1; left--;
		seen = 0; head = 0; next = 0; mine = 0; holds = false; expired = false; link[me] = 0
	}
	if :: left -> goto again :: else fi;
end:	finished++
}

init {
	atomic { run cpu(1); run cpu(2); run cpu(3) }
	finished == 3;
	assert(frozen || !word)
}
