/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The calls of a wait-free small object, as in src/universal/{announce,combine,deliver}.c.
 *
 * It shows that each operation takes effect once, that its caller gets the right result, and
 * that a caller makes no more attempts than Documentation/universal.rst says.
 *
 * The state is a count, and an operation returns the count that it made.  A version has one
 * response, so that callers must take turns, and a result is one piece.  The model leaves out
 * buffers and their reuse: a caller reads a whole version with its link, and finds out only by
 * validating that the link is stale.  It also leaves out arguments and batches of several, reads
 * all presence bits in one step, and takes every participant to be one of the manual's k.
 */
#ifndef BROKEN
#define BROKEN	0
#endif
#define NO_DELIVERY	1	/* a version is replaced with its response undelivered */
#define ANY_REQUEST	2	/* a response goes to the caller's next request */
#define LATE_STORE	3	/* a piece is written by a plain store */
#define STALE_PIECE	4	/* a helper does not validate before it writes a piece */
#define STALE_STATUS	5	/* nor before it writes the status */
#define NO_TURNS	6	/* each attempt begins at the first caller */
#define NO_INSISTING	7	/* callers that go alone can pass one that waits for ever */
#define PASSES_PRESENT	8	/* a caller goes alone after any version */

/* Each caller's calls. */
#ifndef P0
#define P0	2
#define P1	2
#define P2	0
#endif

#define N	(P2 -> 3 : 2)
#define NOBODY	3

/* The current version. */
byte tag, count, turn, answered = NOBODY;
bit combined, parity;

byte sequence[3];			/* one word with the next */
bit waiting[3];
byte slot[3];				/* 16 * sequence + result */
bit present[3];
byte insisting;

byte due[3];				/* the result of the caller's operation, once it is done */
byte finished;

inline take_link() {
	link = tag; was_combined = combined; whom = answered; its_parity = parity;
	value = count; other = (BROKEN == NO_TURNS -> 0 : turn)
}

inline take_effect(caller) {
	assert(!due[caller]);
	tag++; count++; due[caller] = count
}

inline forget() {
	link = 0; was_combined = 0; whom = 0; its_parity = 0; value = 0; other = 0;
	request = 0; old = 0; i = 0
}

proctype caller(byte me, calls) {
	byte link, whom, value, other, request, old, i, attempts;
	bit was_combined, its_parity, insists;

call:
	if
	:: !calls -> goto done
	:: d_step { calls -> calls--; due[me] = 0; take_link() }
	fi;
	if
	:: !was_combined && !insisting
	:: was_combined && (BROKEN == PASSES_PRESENT || !(present[0] | present[1] | present[2]))
	:: goto announce
	fi;
	atomic {
		if
		:: tag == link ->
			take_effect(me); combined = 0; answered = NOBODY; turn = 0; parity = 0;
			forget();
			goto call
		:: else
		fi
	}

announce:
	atomic { forget(); present[me] = 1 }
	d_step { sequence[me]++; waiting[me] = 1 }
attempt:
	atomic { forget(); take_link() }
	if
	:: !waiting[me] -> goto leave
	:: else
	fi;
	if
	:: !insists && !was_combined && BROKEN != NO_INSISTING ->
		d_step { insists = 1; insisting++ }
		d_step { take_link() }
	:: else
	fi;
	d_step { attempts++; assert(attempts <= N + 3) }

	atomic {
		if
		:: whom != NOBODY && waiting[whom] && (BROKEN != NO_DELIVERY || whom == me) &&
		   (sequence[whom] % 2 == its_parity || BROKEN == ANY_REQUEST) ->
			request = sequence[whom]
		:: else -> goto help
		fi
	}
	old = slot[whom];
	if
	:: tag != link && BROKEN != STALE_PIECE && old != 16 * request + value &&
	   BROKEN != STALE_STATUS -> goto attempt
	:: tag != link && BROKEN == STALE_STATUS
	:: else ->
		d_step {
			if
			:: slot[whom] == old || BROKEN == LATE_STORE ->
				slot[whom] = 16 * request + value
			:: else
			fi
		}
	fi;
	if
	:: tag != link && BROKEN != STALE_STATUS -> goto attempt
	:: else
	fi;
	d_step { waiting[whom] = (sequence[whom] == request -> 0 : waiting[whom]) }

help:
	atomic {
		whom = NOBODY; request = 0; old = 0;
		if
		:: !waiting[me] -> goto attempt
		:: else
		fi
	}
	/* We are present ourselves, so this ends. */
	do
	:: d_step { !present[other] -> other = (other + 1) % N }
	:: present[other] -> break
	od;
	atomic {
		whom = (waiting[other] -> other : NOBODY);
		its_parity = (waiting[other] -> sequence[other] % 2 : 0)
	}
	d_step {
		if
		:: tag == link ->
			if
			:: whom != NOBODY -> take_effect(whom)
			:: else -> tag++
			fi;
			combined = 1; answered = whom; parity = its_parity; turn = (other + 1) % N
		:: else
		fi;
		forget()
	}
	goto attempt;

leave:
	atomic {
		assert(due[me] && slot[me] % 16 == due[me]);
		insisting = insisting - insists; insists = 0; attempts = 0; forget()
	}
	present[me] = 0;
	goto call;
done:
	finished++
}

init {
	atomic { run caller(0, P0); run caller(1, P1); run caller(2, P2) }
	finished == 3;
	assert(count == P0 + P1 + P2)
}
