/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fetch_max of src/farray/fetch_max.c, on one component that other callers also change.
 *
 * P0, P1 and P2 are the calls of three callers, a digit each from the right: 1 and 2 are a
 * fetch_max of that value, which posts a request at once, and 3 is a change that the hardware
 * makes, here from any value to the next of 0 and 1.  So values recur.
 *
 * The model shows that each request is carried out once, before its call returns, and that the
 * call returns the value that it met.  It also shows that a helper loses at most one swap to each
 * other caller, and that a request is served within a circle of turns.
 */
#ifndef BROKEN
#define BROKEN		0
#endif
#define NO_SEQUENCE	1	/* the tag comes back after a request has been served */
#define NO_HELP		2	/* other changes ignore the flag */
#define NO_DELIVERY	3	/* a helper clears the tag of another without giving the answer */
#define STALE_NOTE	4	/* a note is trusted after its tag has gone */
#define NO_TURNS	5	/* the search always starts from caller 0 */

#ifndef P0
#define P0		12
#endif
#ifndef P1
#define P1		331
#endif
#ifndef P2
#define P2		0
#endif
#define N		(P2 -> 3 : 2)
#define CALLERS		3
#define CHANGE		3

#define WANTED		1
#define APPLIED		2
#define HELPER(t)	((t) / 4 % 4)
#define SEQUENCE(t)	((t) / 16)
#define NEXT(t)		(BROKEN == NO_SEQUENCE -> 0 : 16 * (SEQUENCE(t) + 1))
#define ID		(me + 4 * calls)
#define OWNER(id)	((id) % 4)

byte tag, value, finished;
byte state[CALLERS], argument[CALLERS], note_value[CALLERS], note_request[CALLERS];

/* Ghosts: each caller's request until it is carried out, and the value that it then met. */
byte owed[CALLERS], met[CALLERS];

inline apply() {
	d_step { i = (BROKEN == NO_TURNS -> 0 : SEQUENCE(t) % N); tries = 0 }
	do
	:: d_step { !id && tries < N; id = state[i]; goal = (id -> argument[i] : 0); i = (i + 1) % N; tries++ }
	:: else -> break
	od;
	atomic { i = 0; tries = 0; old = value }
	do
	:: d_step { !id && t; tag = (tag == t -> NEXT(t) : tag); t = 0 }
	:: atomic { id && !(t & APPLIED) && t; note_value[me] = old; note_request[me] = id }
		d_step {
			if
			:: tag == t && value == old ->
				assert(owed[OWNER(id)] == id);
				owed[OWNER(id)] = 0; met[OWNER(id)] = value;
				value = (goal > value -> goal : value);
				tag = NEXT(t) + 4 * me + APPLIED + WANTED;
				t = tag
			:: tag == t && value != old -> old = value; tries++; assert(tries < N)
			:: else -> t = 0
			fi
		}
	:: else -> break
	od;
	atomic { id = 0; goal = 0; old = 0; tries = 0 }
}

inline deliver() {
	d_step { old = note_value[HELPER(t)]; id = note_request[HELPER(t)] }
	if
	:: (tag == t || BROKEN == STALE_NOTE) && (BROKEN != NO_DELIVERY || HELPER(t) == me) ->
		d_step {
			if
			:: state[OWNER(id)] == id -> state[OWNER(id)] = 0; argument[OWNER(id)] = old
			:: else
			fi
		}
	:: else
	fi;
	atomic { tag = (tag == t -> t - t % 16 : tag); id = 0; old = 0 }
}

inline help() {
	t = tag;
	if :: (t & (WANTED | APPLIED)) == WANTED -> apply() :: else fi;
	if :: t & APPLIED -> deliver() :: else fi;
	t = 0
}

proctype caller(byte me; int script) {
	byte calls, t, id, i, goal, old, tries, since;

	do
	:: atomic { script % 10 == CHANGE; value = !value; script = script / 10 }
		if :: BROKEN != NO_HELP -> help() :: else fi
	:: d_step {
			script && script % 10 != CHANGE;
			calls++; state[me] = ID; owed[me] = ID; argument[me] = script % 10;
			script = script / 10; since = SEQUENCE(tag)
		}
		do
		:: d_step { state[me]; assert(!owed[me] || SEQUENCE(tag) - since <= N) }
			tag = tag | WANTED;
			help()
		:: else -> break
		od;
		atomic {
			assert(!owed[me] && argument[me] == met[me]);
			argument[me] = 0; met[me] = 0; since = 0
		}
	:: else -> break
	od;
	finished++
}

init {
	atomic { run caller(0, P0); run caller(1, P1); run caller(2, P2) }
	finished == CALLERS;
	assert(!(tag & APPLIED))
}
