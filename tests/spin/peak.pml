/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The high-water mark of src/percpu/peak.c.
 *
 * P0, P1 and P2 are the calls of three callers, a digit each from the right: 1 to 3 raise the
 * mark to that value, 4 reads it and 5 resets it.  No two callers may raise it to the same value.
 * A call may post a request at any time.  If DEEP_CALLER is a caller's number, that caller is
 * nested too deeply to have one.  The word here holds a ticket's note itself; the checker runs the
 * code that loads a note and validates it.
 *
 * The model shows that each change of the mark's value is the effect of a call in progress, that
 * no call has two effects, that a call with none has a result that was true while it ran, and
 * that a request is answered within two rounds.
 */
#ifndef BROKEN
#define BROKEN		0
#endif
#define NO_TICKET	1	/* a round's tickets are those of an earlier round */
#define NO_ANSWERS	2	/* a round ends before it has answered the raises */
#define LATE_ANSWER	3	/* a request is answered by a round that is over */
#define LEAVES_EARLY	4	/* a caller returns as soon as it has an answer */
#define STAYS_EXCUSED	5	/* a reset that was told 0 cannot be given the peak */
#define IGNORES_FLAG	6	/* a swap replaces a value that has the flag */

#ifndef P0
#define P0		2
#endif
#ifndef P1
#define P1		15
#endif
#ifndef P2
#define P2		0
#endif
#ifndef DEEP_CALLER
#define DEEP_CALLER	9
#endif
#define N		(P2 -> 3 : 2)
#define CALLERS		3
#define READ		4
#define RESET		5

#define PLAIN		0
#define FLAGGED		1
#define OPEN		2
#define RAISED		3
#define CLEARED		4
#define PHASE(w)	((w) % 8)
#define VALUE(w)	((w) / 8)
#define WORD(phase, x)	((phase) + 8 * (x))
/* No ticket is used twice, so any store makes a caller's copy of one stale.  Values do recur. */
#define UNCHANGED	(word == w && (PHASE(w) < OPEN || linked[me] || BROKEN == NO_TICKET))

/* A request's state is an answer, or its id with one of these. */
#define PENDING		4
#define EXCUSED		8
#define ID		(16 * (me + 4 * calls))
#define ID_OWNER(id)	((id) / 16 % 4)

byte word, cleared_by, state[CALLERS], wanted[CALLERS], finished;
bool linked[CALLERS];

/* Ghosts: the mark's value, and for each caller its call, what that has seen and what it did. */
byte truth, call[CALLERS], seen[CALLERS], took[CALLERS];
bool effective[CALLERS];
hidden byte g;

/* The value becomes @value, by a reset of caller @who or, if that is CALLERS, by a raise. */
inline become(value, who) {
	if
	:: who < CALLERS ->
		assert(call[who] == RESET && !effective[who]);
		effective[who] = 1; took[who] = truth
	:: who == CALLERS && value != truth ->
		g = (call[0] == value -> 0 : (call[1] == value -> 1 : 2));
		assert(value > truth && call[g] == value && !effective[g]);
		effective[g] = 1
	:: else
	fi;
	truth = value;
	for (g : 0 .. CALLERS - 1) {
		seen[g] = (call[g] -> seen[g] | 1 << truth : 0)
	}
}

/* Load the word, and the note of its ticket. */
inline load() {
	w = word; m = VALUE(w); reset = cleared_by; linked[me] = PHASE(w) >= OPEN
}

inline store(next, who) {
	word = next; cleared_by = (PHASE(word) == CLEARED -> reset : 0);
	for (g : 0 .. CALLERS - 1) {
		linked[g] = 0
	}
	become((PHASE(word) == CLEARED -> 0 : VALUE(word)), who)
}

/* Do the work of the phase of w.  That leaves the greatest value in m, and a reset in reset. */
inline serve() {
	if
	:: PHASE(w) == CLEARED ->
		d_step {
			s = state[ID_OWNER(reset)];
			if
			:: s == reset + PENDING || (s == reset + EXCUSED && BROKEN != STAYS_EXCUSED) ->
				state[ID_OWNER(reset)] = m
			:: else
			fi;
			m = 0; reset = 0; s = 0
		}
	:: else
	fi;
	i = 0;
	do
	:: d_step {
			PHASE(w) >= OPEN && i < N;
			v = wanted[i];
			if
			:: !(state[i] & PENDING)
			:: else ->
				m = (PHASE(w) == OPEN && v != RESET && v > m -> v : m);
				reset = (PHASE(w) == RAISED && v == RESET -> state[i] - PENDING : reset);
				s = ((PHASE(w) >= RAISED && v <= m && BROKEN != NO_ANSWERS) ||
				     (PHASE(w) == CLEARED && v == RESET) -> state[i] : 0)
			fi;
			v = (s -> v : 0); i++
		}
		if
		:: s ->
			if
			:: UNCHANGED || BROKEN == LATE_ANSWER ->
				d_step {
					if
					:: state[i - 1] == s ->
						state[i - 1] = (v == RESET -> s - PENDING + EXCUSED : m)
					:: else
					fi
				}
			:: else
			fi
		:: else
		fi;
		atomic { s = 0; v = 0 }
	:: else -> break
	od;
	i = 0
}

/* Go on until the round of the word w is over. */
inline finish_round() {
	do
	:: PHASE(w) > last ->
		serve();
		d_step {
			last = PHASE(w);
			if
			:: UNCHANGED && last == RAISED && reset -> store(WORD(CLEARED, m), ID_OWNER(reset))
			:: UNCHANGED && last >= RAISED && !reset -> store(WORD(PLAIN, m), CALLERS)
			:: UNCHANGED && last < RAISED -> store(WORD(last + 1, m), CALLERS)
			:: else
			fi;
			load()
		}
	:: else -> break
	od;
	atomic { last = 0; w = 0; m = 0; reset = 0; linked[me] = 0 }
}

inline ask() {
	d_step { wanted[me] = goal; state[me] = ID + PENDING }
	do
	:: state[me] & PENDING ->
		d_step {
			rounds++;
			assert(rounds <= 2 || DEEP_CALLER < N);
			word = (PHASE(word) == PLAIN -> word + FLAGGED : word)
		}
		d_step { load() }
		finish_round()
	:: else -> break
	od;
	atomic { load(); last = (BROKEN == LEAVES_EARLY -> CLEARED : FLAGGED); rounds = 0 }
	finish_round();
	d_step { result = (state[me] & EXCUSED -> 0 : state[me]); state[me] = 0; wanted[me] = 0 }
}

proctype caller(byte me; int script) {
	byte w, s, reset, calls, goal, m, v, i, last, rounds, result;
	bool valid;

	do
	:: script ->
		d_step {
			call[me] = script % 10; script = script / 10; calls++;
			seen[me] = 1 << truth; goal = (call[me] == READ -> 0 : call[me])
		}
		do
		:: me != DEEP_CALLER -> ask(); break
		:: atomic { load(); result = truth; valid = (goal == RESET -> !truth : goal <= truth) }
			if
			:: !valid && (PHASE(w) == PLAIN || me == DEEP_CALLER ||
				      (BROKEN == IGNORES_FLAG && PHASE(w) == FLAGGED)) ->
				if :: PHASE(w) > OPEN -> serve() :: else fi;
				atomic {
					valid = UNCHANGED;
					if
					:: valid && goal == RESET -> store(WORD(PLAIN, 0), me)
					:: valid && goal != RESET -> store(WORD(PLAIN, goal), CALLERS)
					:: else
					fi
				}
			:: else
			fi;
			atomic {
				w = 0; m = 0; reset = 0; linked[me] = 0;
				if :: valid -> break :: else -> result = 0 fi
			}
		od;
		atomic {
			if
			:: call[me] == RESET ->
				assert((effective[me] -> result == took[me] : !result && seen[me] & 1))
			:: call[me] == READ -> assert(seen[me] & 1 << result)
			:: else -> assert(seen[me] >> goal)
			fi;
			call[me] = 0; seen[me] = 0; took[me] = 0; effective[me] = 0;
			result = 0; valid = 0; goal = 0
		}
	:: else -> break
	od;
	finished++
}

init {
	atomic { run caller(0, P0); run caller(1, P1); run caller(2, P2) }
	finished == CALLERS;
	assert(word == WORD(PLAIN, truth))
}
