/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An overtaken reader of a wait-free small object, as in src/universal/pin.c.
 *
 * It shows that a reader copies one whole version, which was current during its call,
 * and that no buffer is lost or has two owners.  A read has no loop but the one over
 * the seats, and never changes the tag.
 *
 * A state is its version's number.  The model leaves out a reader's first try, the count
 * that lets an owner skip the seats, and a writer's copy and its attempts that fail.
 */
#ifndef BROKEN
#define BROKEN	0
#endif
#define EARLY_LINK	1	/* a reader links before it posts */
#define NO_HELP		2	/* an owner passes over a reader that has no pin yet */
#define OWN_BUFFER	3	/* an owner pins the buffer that it has, and not the current one */
#define NO_SECOND_LOOK	4	/* an owner ignores the pin that beat its own */
#define KEPT		5	/* a reader keeps a buffer that it is given */
#define ANY_OFFER	6	/* an owner takes the offer of a later request */
#define ANY_REQUEST	7	/* an owner's pin lands on a later request */

/* Each caller's calls, from the lowest digit: 1 is a read and 2 a store. */
#ifndef P0
#define P0	222
#define P1	11
#define P2	21
#endif

#define N	3
#define NONE	9

byte version, current;			/* the tag */
byte state[N + 1], spare[N];
bit posted[N];
byte pin_request[N], pin[N];		/* one word */
byte offer_request[N], offer[N];	/* one word */
byte finished;

/* Leaves what the pin then holds in @request and @place. */
inline settle(seat) {
	if
	:: BROKEN == OWN_BUFFER && seat != me -> place = spare[me]
	:: BROKEN == EARLY_LINK && seat == me
	:: else -> place = current
	fi;
	d_step {
		if
		:: pin[seat] == NONE && (pin_request[seat] == request || BROKEN == ANY_REQUEST) ->
			pin[seat] = place
		:: else
		fi;
		if
		:: BROKEN == NO_SECOND_LOOK && seat != me
		:: else -> request = pin_request[seat]; place = pin[seat]
		fi
	}
}

inline pass_on() {
	d_step { seats = posted[0] | posted[1] << 1 | posted[2] << 2 }
	do
	:: !seats -> break
	:: else ->
		d_step {
			other = (seats & 1 -> 0 : (seats & 2 -> 1 : 2));
			seats = seats & (seats - 1);
			request = pin_request[other]; place = pin[other]
		}
		if
		:: place == NONE && BROKEN != NO_HELP -> settle(other)
		:: else
		fi;
		/* Loading the offer and swapping it are as one: it changes only to NONE. */
		d_step {
			if
			:: place == spare[me] && offer[other] != NONE &&
			   (offer_request[other] == request || BROKEN == ANY_OFFER) ->
				spare[me] = offer[other]; offer[other] = NONE; seats = 0
			:: else
			fi;
			other = 0; request = 0; place = 0
		}
	od
}

proctype caller(byte me; short calls) {
	byte seats, other, request, place, since, first;
	bool given;

	do
	:: !calls -> break
	:: calls % 10 == 2 ->
		state[spare[me]] = NONE;
		d_step {
			version++; state[spare[me]] = version;
			place = current; current = spare[me]; spare[me] = place;
			place = 0; calls = calls / 10
		}
		pass_on()
	:: calls % 10 == 1 ->
		d_step { since = version; place = (BROKEN == EARLY_LINK -> current : 0) }
		posted[me] = 1;
		d_step { request = pin_request[me] + 1; offer_request[me] = request;
			 offer[me] = spare[me] }
		d_step { pin_request[me] = request; pin[me] = NONE }
		settle(me);
		first = state[place];
		d_step {
			assert(state[place] == first && first != NONE && first >= since);
			first = 0; since = 0; request = 0; calls = calls / 10
		}
		d_step {
			given = offer[me] == NONE; offer[me] = NONE;
			spare[me] = (given -> place : spare[me]); place = 0
		}
		posted[me] = 0;
		if
		:: given && BROKEN != KEPT -> given = false; pass_on()
		:: else -> given = false
		fi
	od;
	finished++
}

init {
	atomic {
		spare[0] = 1; spare[1] = 2; spare[2] = 3;
		offer[0] = NONE; offer[1] = NONE; offer[2] = NONE;
		pin[0] = NONE; pin[1] = NONE; pin[2] = NONE;
		run caller(0, P0); run caller(1, P1); run caller(2, P2)
	}
	finished == N;
	assert((1 << current | 1 << spare[0] | 1 << spare[1] | 1 << spare[2]) == (2 << N) - 1)
}
