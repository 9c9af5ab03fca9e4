/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A model of src/multi/step.c, help.c and short.h, under sequential consistency.
 * scripts/spin.sh has the configurations.
 *
 * P0, P1 and P2 are the words of each participant, as bit masks.  Each makes ROUNDS
 * operations, which add 1 to those words.  No state is labelled as progress, so a
 * search for non-progress cycles finds any run that does not end, however unfair.
 *
 * A transition is one load-link or store-conditional and the private work after it.
 * Links are implicit: a store restarts at once each participant whose next access it
 * has doomed.  A record is loaded together with its phase's first cell, since that
 * load checks that the record has stood still.
 *
 * A participant always has a transition, so a deadlock shows as such a cycle too.
 *
 * With SHORT each operation first has a short try.  It may give that up before any claim,
 * which stands for finding the word's list in use.  A word is one LL/SC variable here, which
 * holds a claim with its two values.  multi_word.pml has the word's forms, and the retries.
 *
 * The code keeps only the participant in a mark, and takes the oid from that participant's
 * record.  Here a mark is the oid, and check_places() asserts that the record has the same one.
 * The ancestors in a seal are the paper's.  No step reads them, and check_places() asserts that
 * each operation decides on just those.
 *
 * Left out: the lists of callers, loads that are torn, and colour.c.  An id stands in
 * for a colour, and FLIP reverses their order.
 *
 * Each BROKEN_ switch takes out something that the algorithm needs:
 *
 *	LATE_MARK	retreat()'s store to a highest word that it has not marked
 *	SEAL_UNDER_LOCK	mark_parent()'s look at the lock of the level below
 *	STALE_RECORD	load()'s check of the record
 *	NO_STRING	release()'s help for a child in the forest that has not decided
 *	STALE_ANCESTOR	decide()'s second look at the record of an ancestor
 *	EARLY_ANCESTOR	decide()'s help for one that is not through the filter
 *	NO_HELP		turning to a blocker
 *	NO_ABORT	wf_decide()'s change to the verdict
 */

#ifndef P2
#define P2		0
#endif
#ifndef ROUNDS
#define ROUNDS		1
#endif
#ifndef K
#define K		2	/* the most words of one operation */
#endif
#ifndef FLIP
#define FLIP		0
#endif
#ifndef SHORT
#define SHORT		0
#endif
#if P2
#define N		3
#else
#define N		2
#endif
#if (P0 | P1 | P2) < 8
#define WORDS		3
#else
#define WORDS		4
#endif
#define ANCESTORS	2
#define OID_STEP	4
#define OID_LIMIT	(OID_STEP * 12)	/* attempts without end are a livelock too */

/* enum wf_phase */
#define DONE		0
#define WAIT		1
#define MARK		2
#define RETREAT		3
#define DECIDE		4
#define LOCK		5
#define RELEASE		6

/* enum wf_locked_by */
#define NOBODY		0
#define PARENT_MARKER	1
#define CHILD_MARKER	2

/* A participant's next access. */
#define PICK		0	/* load the record of its blocker or its goal */
#define LOAD		1	/* load-link a cell */
#define STORE		2	/* store to that cell */
#define PEEK		3	/* load another's record, in load_marker() or wait() */
#define COMMIT		4	/* store to the record */
#define IDLE		5	/* it is outside finish() */

/* The next access of a short try, or that there is none. */
#define UNTRIED		0
#define READ		1
#define VALIDATE	2
#define OPEN		3	/* set its verdict to TRYING */
#define CLAIM		4
#define CLOSE		5	/* try to set it to COMMITTED */
#define UNCLAIM		6
#define FAILED		7

/* A verdict is a claim's count, and one of these. */
#define TRYING		0
#define COMMITTED	1
#define ABORTED		2

typedef Level { byte parent, child, ancestors[ANCESTORS], sealed, lock }
typedef Cell { byte value, claim, pending; Level at[K] }
typedef Stage { byte oid, level, phase }
typedef Record { Stage now, blocker; byte ancestors[ANCESTORS], old[K] }
typedef Indices { byte k, index[K] }

typedef Desk {
	byte next = IDLE;
	byte goal, goal_round;	/* the operation that it set out to finish */
	Stage blocker;
	Record record;
	bit stale;		/* the link to that record is broken */
	byte n;			/* the count of the phase's loop */
	byte node;		/* the oid that decide() has come to */
	byte word;
	bit linked;		/* to the cell of that word */
	Cell cell
}

typedef Try {
	byte next, n;
	byte claim, claimed;	/* and on how many words */
	byte old[K];
	byte linked;		/* a mask of words */
	bit together;		/* the old values were all current at its last read */
	bit committed
}

Cell cells[WORDS];
Record records[N];
Desk desks[N];
Try tries[N];
byte verdicts[N];
byte begun[N], ended;
Indices words[N];

/* The specification: what the words hold, and how many operations have taken effect. */
byte expected[WORDS], executed[N];

/* These have no meaning between transitions. */
hidden byte i, j, q, w, me, holder;
hidden Record blank_record;
hidden Cell blank_cell;

#define mask_of(p)	((p) == 0 -> P0 : ((p) == 1 -> P1 : P2))
#define owner_of(oid)	((oid) % OID_STEP - 1)
#define verdict(c, v)	((c) / OID_STEP * OID_STEP + (v))
#define record_of(oid)	records[owner_of(oid)]
#define D		desks[me]
#define R		D.record
#define T		tries[me]
#define OID		R.now.oid
#define LEVEL		R.now.level
#define OWNER		owner_of(OID)
#define HIGH		(words[OWNER].k - 1 - LEVEL)
#define HERE		D.cell.at[LEVEL]
#define ABOVE		D.cell.at[LEVEL - 1]
#define BELOW		D.cell.at[LEVEL + 1]

#define lock_holder(l)	(l.lock == NOBODY -> 0 : (l.lock == PARENT_MARKER -> l.parent : l.child))
#define stands(o, l, p)	(record_of(o).now.oid == (o) && record_of(o).now.phase != DONE && \
			 (record_of(o).now.level > (l) || \
			  (record_of(o).now.level == (l) && record_of(o).now.phase <= (p))))
#define decided(o, l)	((o) && record_of(o).now.oid == (o) && record_of(o).now.level == (l) && \
			 record_of(o).now.phase >= LOCK && words[owner_of(o)].k - 1 > (l))
#define high_first	(HIGH > 0 && (OWNER < R.ancestors[0]) != FLIP)
#define position	(R.now.phase == LOCK && high_first -> (HIGH + D.n) % (HIGH + 1) : D.n)

/* An if that never blocks.  One that has an otherwise ends in fi. */
#define when(c)		if :: c ->
#define otherwise	:: else ->
#define end_when	:: else -> skip fi

#define set_stage(s, o, l, p)	s.oid = o; s.level = l; s.phase = p

#define copy_record(to, from) \
	set_stage(to.now, from.now.oid, from.now.level, from.now.phase); \
	set_stage(to.blocker, from.blocker.oid, from.blocker.level, from.blocker.phase); \
	for (i : 0 .. ANCESTORS - 1) { to.ancestors[i] = from.ancestors[i] } \
	for (i : 0 .. K - 1) { to.old[i] = from.old[i] } \
	skip

#define copy_cell(to, from) \
	to.value = from.value; to.claim = from.claim; to.pending = from.pending; \
	for (i : 0 .. K - 1) { \
		to.at[i].parent = from.at[i].parent; \
		to.at[i].child = from.at[i].child; \
		to.at[i].sealed = from.at[i].sealed; \
		to.at[i].lock = from.at[i].lock; \
		for (j : 0 .. ANCESTORS - 1) { to.at[i].ancestors[j] = from.at[i].ancestors[j] } \
	} \
	skip

#ifdef BROKEN_NO_HELP
#define blocked_by(o, l, p)	D.next = PICK
#else
#define blocked_by(o, l, p)	set_stage(D.blocker, o, l, p); D.next = PICK
#endif

inline seal_as_root()
{
	HERE.sealed = true;
	for (i : 0 .. ANCESTORS - 1) { HERE.ancestors[i] = owner_of(HERE.parent) ^ (1 - i % 2) }
	skip
}

inline unmark()
{
	if
	:: HERE.parent == OID ->
		HERE.parent = 0;
		HERE.sealed = false;
		for (i : 0 .. ANCESTORS - 1) { HERE.ancestors[i] = 0 }
	:: HERE.parent != OID && HERE.child == OID ->
		HERE.child = 0;
		when(HERE.parent)
			seal_as_root();
			when(R.now.phase != RETREAT)
				HERE.ancestors[0] = OWNER;
				for (i : 1 .. ANCESTORS - 1) {
					HERE.ancestors[i] = R.ancestors[i - 1]
				}
			end_when
		end_when
	end_when
}

inline give_up()
{
	OID = OID + OID_STEP;
	R.now.phase = WAIT;
	assert(OID < OID_LIMIT)
}

/* What each phase does with the cell that it has loaded. */

inline mark_parent()
{
	if
	:: !HERE.parent ->
#ifndef BROKEN_SEAL_UNDER_LOCK
		when(!HERE.child && LEVEL + 1 < K && BELOW.lock)
			blocked_by(lock_holder(BELOW), LEVEL + 1, RELEASE)
		otherwise
#else
		when(true)
#endif
			HERE.parent = OID;
			when(!HERE.child) seal_as_root() end_when;
			D.next = STORE
		fi
	:: HERE.parent == OID -> placed = true
	:: else -> D.next = PEEK
	fi
}

inline decide()
{
	if
#ifndef BROKEN_STALE_ANCESTOR
	:: !stands(D.node, LEVEL, DECIDE) -> D.next = PICK
#endif
	:: else ->
		when(HERE.sealed)
			for (i : D.n .. ANCESTORS - 1) {
				R.ancestors[i] = owner_of(D.node) ^ (1 - (i - D.n) % 2)
			}
			R.now.phase = LOCK;
			D.next = COMMIT
		otherwise
			D.next = PEEK
		fi
	fi
}

inline lock_word()
{
	holder = lock_holder(HERE);
	if
	:: HERE.lock == NOBODY ->
		HERE.lock = (position == HIGH -> PARENT_MARKER : CHILD_MARKER);
		assert(lock_holder(HERE) == OID);
		D.next = STORE
	:: holder == OID -> placed = true
	:: else -> blocked_by(holder, LEVEL, RELEASE)
	fi
}

inline retreat()
{
#ifdef BROKEN_LATE_MARK
	when(HERE.child != OID && HERE.parent != OID)
#else
	when(D.n < HIGH && HERE.child != OID)
#endif
		placed = true
	otherwise
		unmark();
		D.next = STORE
	fi
}

inline let_go()
{
	if
	:: LEVEL == 0 ->
		assert(D.cell.value == R.old[D.n]);
		D.cell.value = R.old[D.n] + 1
	:: LEVEL > 0 && !R.blocker.oid ->
		assert(!ABOVE.child && !ABOVE.sealed);
		ABOVE.child = OID
	end_when;
	HERE.lock = NOBODY;
	unmark();
	D.next = STORE
}

inline release()
{
	if
	:: lock_holder(HERE) != OID -> placed = true
#ifndef BROKEN_NO_STRING
	:: lock_holder(HERE) == OID && HERE.child == OID && HERE.parent -> D.next = PEEK
#endif
	:: else -> let_go()
	fi
}

/* The loaded cell is as the phase wants it.  Go on to the next, or to the record. */
inline move_on()
{
	when(R.now.phase == LOCK)
		if
		:: LEVEL == 0 -> R.old[position] = D.cell.value
		:: LEVEL > 0 && (ABOVE.child || ABOVE.sealed) ->
			holder = (ABOVE.child -> ABOVE.child : ABOVE.parent);
			set_stage(R.blocker, holder, LEVEL - 1, RELEASE)
		end_when
	end_when;
	when(R.now.phase != MARK && D.n < HIGH)
		D.n++;
		D.next = LOAD
	otherwise
		if
		:: R.now.phase == MARK -> R.now.phase = (HIGH > 0 -> DECIDE : LOCK)
		:: R.now.phase == LOCK -> R.now.phase = RELEASE
		:: else ->
			if
			:: R.blocker.oid -> give_up()
			:: !R.blocker.oid && LEVEL > 0 -> LEVEL--; R.now.phase = MARK
			:: else -> R.now.phase = DONE
			fi;
			/* Dead from here on. */
			for (i : 0 .. ANCESTORS - 1) { R.ancestors[i] = 0 }
			for (i : 0 .. K - 1) { R.old[i] = 0 }
		fi;
		D.next = COMMIT
	fi
}

/* The accesses. */

inline pick()
{
	if
	:: D.blocker.oid ->
		when(stands(D.blocker.oid, D.blocker.level, D.blocker.phase))
			q = owner_of(D.blocker.oid);
			D.next = LOAD
		otherwise
			set_stage(D.blocker, 0, 0, 0)
		fi
	:: !D.blocker.oid && begun[D.goal] == D.goal_round && records[D.goal].now.phase != DONE ->
		q = D.goal;
		D.next = LOAD
	:: else -> D.goal = 0; D.goal_round = 0; D.next = IDLE
	fi;
	when(D.next == LOAD)
		copy_record(R, records[q]);
		D.node = OID;
		/* A helper never follows a blocker into its wait, which could lead anywhere. */
		when(R.now.phase == WAIT)
			assert(!D.blocker.oid);
			D.next = PEEK;
			peeks = false
		end_when
	end_when
}

inline load()
{
	q = owner_of(D.node);
	when(R.now.phase == MARK || R.now.phase == DECIDE)
		D.word = words[q].index[words[q].k - 1 - LEVEL]
	otherwise
		D.word = words[q].index[position]
	fi;
	copy_cell(D.cell, cells[D.word]);
	D.linked = true;
	if
	:: R.now.phase == MARK -> mark_parent()
	:: R.now.phase == RETREAT -> retreat()
	:: R.now.phase == DECIDE -> decide()
	:: R.now.phase == LOCK -> lock_word()
	:: R.now.phase == RELEASE -> release()
	fi
}

inline break_links(to)
{
	for (q : 0 .. N - 1) {
		when(desks[q].word == to) desks[q].linked = false end_when;
		tries[q].linked = tries[q].linked & ~(1 << to)
	}
	skip
}

inline settle()
{
	q = owner_of(D.cell.claim);
	if
#ifndef BROKEN_NO_ABORT
	:: verdicts[q] == verdict(D.cell.claim, TRYING) ->
		verdicts[q] = verdict(D.cell.claim, ABORTED)
#endif
	:: verdicts[q] == verdict(D.cell.claim, COMMITTED) -> D.cell.value = D.cell.pending
	end_when;
	D.cell.claim = 0;
	D.cell.pending = 0
}

inline store()
{
	copy_cell(cells[D.word], D.cell);
	break_links(D.word);
	placed = true
}

inline peek()
{
	if
	:: R.now.phase == WAIT ->
		when(stands(R.blocker.oid, R.blocker.level, R.blocker.phase))
			blocked_by(R.blocker.oid, R.blocker.level, R.blocker.phase)
		otherwise
			set_stage(R.blocker, 0, 0, 0);
			set_stage(R.now, OID, words[OWNER].k - 1, MARK);
			D.next = COMMIT
		fi
	:: R.now.phase == MARK ->
		when(stands(HERE.parent, LEVEL, RETREAT))
			blocked_by(HERE.parent, LEVEL, RETREAT)
		otherwise
			set_stage(R.blocker, HERE.parent, LEVEL, RELEASE);
			R.now.phase = RETREAT;
			D.next = COMMIT
		fi
	:: R.now.phase == RELEASE ->
		when(stands(HERE.parent, LEVEL, DECIDE))
			blocked_by(HERE.parent, LEVEL, DECIDE)
		otherwise
			let_go()
		fi
	:: R.now.phase == DECIDE ->
		assert(HERE.child);
		if
#ifndef BROKEN_EARLY_ANCESTOR
		:: stands(HERE.child, LEVEL, RETREAT) -> blocked_by(HERE.child, LEVEL, RETREAT)
#endif
		:: else ->
			R.ancestors[D.n] = owner_of(HERE.child);
			D.node = HERE.child;
			D.n++;
			when(D.n < ANCESTORS && !decided(D.node, LEVEL))
				D.next = LOAD
			otherwise
				for (i : D.n .. ANCESTORS - 1) {
					R.ancestors[i] = record_of(D.node).ancestors[i - D.n]
				}
				R.now.phase = LOCK;
				D.next = COMMIT
			fi
		fi
	fi
}

/* An operation takes effect when its record leaves the lock phase of level 0. */
inline commit()
{
	when(R.now.phase == RELEASE && LEVEL == 0)
		executed[OWNER]++;
		assert(executed[OWNER] == begun[OWNER]);
		for (i : 0 .. HIGH) {
			w = words[OWNER].index[i];
			assert(lock_holder(cells[w].at[0]) == OID);
			assert(R.old[i] == expected[w] && cells[w].value == expected[w]);
			expected[w]++
		}
	end_when;
	copy_record(records[OWNER], R);
	for (q : 0 .. N - 1) {
		when(owner_of(desks[q].record.now.oid) == OWNER) desks[q].stale = true end_when
	}
	D.next = PICK
}

/* Restart whoever is bound to fail, and forget what will not be read again. */
inline tidy()
{
	for (me : 0 .. N - 1) {
		if
		:: D.next == STORE && !D.cell.claim && !D.linked -> D.next = PICK
		:: D.next == PEEK && R.now.phase != WAIT && !D.linked -> D.next = PICK
		:: D.next == COMMIT && D.stale -> D.next = PICK
#ifndef BROKEN_STALE_RECORD
		:: D.next == LOAD && D.stale -> D.next = PICK
#endif
		end_when;
		when(D.next != STORE && D.next != PEEK)
			copy_cell(D.cell, blank_cell);
			D.word = 0;
			D.linked = false
		end_when;
		when(D.next == PICK || D.next == COMMIT) D.n = 0; D.node = 0 end_when;
		when(D.next == PICK) copy_record(R, blank_record); D.stale = false end_when
	}
	skip
}

#define AT	cells[w].at[j]

inline check_places()
{
	for (w : 0 .. WORDS - 1) {
		for (j : 0 .. K - 1) {
			/* No mark outlives its level of its attempt, and no lock its mark. */
			assert(!AT.parent || stands(AT.parent, j, RELEASE));
			assert(!AT.child || stands(AT.child, j, RELEASE));
			assert(AT.lock == NOBODY || lock_holder(AT));
			assert(AT.sealed == (AT.parent && !AT.child));
			assert(!cells[w].claim || (!AT.parent && !AT.child));

			/* A string is that of the root's seal, or the parent and its string. */
			when(decided(AT.parent, j) && AT.sealed)
				for (i : 0 .. ANCESTORS - 1) {
					assert(record_of(AT.parent).ancestors[i] == AT.ancestors[i])
				}
			:: decided(AT.parent, j) && !AT.sealed ->
				assert(record_of(AT.parent).ancestors[0] == owner_of(AT.child));
				for (i : 1 .. ANCESTORS - 1) {
					assert(!decided(AT.child, j) ||
					       record_of(AT.parent).ancestors[i] ==
					       record_of(AT.child).ancestors[i - 1])
				}
			end_when
		}
	}
	skip
}

inline access()
{
	me = self;
	when(D.next == PICK) pick() end_when;
	if
	:: D.next == LOAD -> load()
	:: D.next == STORE && D.cell.claim -> settle()
	:: D.next == STORE && !D.cell.claim -> store()
	:: D.next == PEEK && peeks -> peek()
	:: D.next == COMMIT -> commit()
	end_when;
	when(placed) move_on() end_when;
	placed = false;
	peeks = true;
	tidy();
	check_places()
}

/* short.h */

#define LAST		(words[me].k - 1)
#define is_linked	((T.linked >> w) & 1)

inline go_on(to)
{
	when(T.n < LAST) T.n++ otherwise T.n = 0; T.next = to fi
}

inline end_try()
{
	T.next = (T.committed -> UNTRIED : FAILED);
	T.n = 0; T.claim = 0; T.claimed = 0; T.linked = 0; T.together = false; T.committed = false;
	for (i : 0 .. K - 1) { T.old[i] = 0 }
	skip
}

inline stop_claiming()
{
	when(T.claimed) T.n = 0; T.next = UNCLAIM otherwise end_try() fi
}

#define store_head(v, c, p) \
	cells[w].value = v; cells[w].claim = c; cells[w].pending = p; \
	break_links(w); \
	T.linked = T.linked | (1 << w)

inline take_effect()
{
	T.committed = true;
	begun[me]++;
	executed[me]++;
	for (i : 0 .. LAST) {
		assert(T.old[i] == expected[words[me].index[i]]);
		expected[words[me].index[i]]++
	}
	skip
}

inline read_head()
{
	holder = cells[w].claim;
	for (j : 0 .. K - 1) { holder = holder | AT.parent | AT.child }
	when(holder)
		end_try()
	otherwise
		T.old[T.n] = cells[w].value;
		T.linked = T.linked | (1 << w);
		T.together = true;
		for (i : 0 .. T.n) {
			T.together = T.together && T.old[i] == expected[words[me].index[i]]
		}
		go_on(VALIDATE)
	fi
}

inline try_short()
{
	me = self;
	w = words[me].index[T.n];
	if
	:: T.next <= READ -> T.next = READ; read_head()
	:: T.next == VALIDATE && !is_linked -> end_try()
	:: T.next == VALIDATE && is_linked ->
		/* A read ends here. */
		assert(T.n < LAST || T.together);
		go_on((LAST -> OPEN : CLAIM))
	:: T.next == OPEN ->
		T.claim = (begun[me] + 1) * OID_STEP + me + 1;
		verdicts[me] = verdict(T.claim, TRYING);
		T.next = CLAIM
	:: T.next == CLAIM && !is_linked -> stop_claiming()
	:: T.next == CLAIM && is_linked && !LAST ->
		store_head(T.old[0] + 1, 0, 0);
		take_effect();
		end_try()
	:: T.next == CLAIM && is_linked && LAST ->
		store_head(T.old[T.n], T.claim, T.old[T.n] + 1);
		T.claimed++;
		go_on(CLOSE)
	:: T.next == CLOSE ->
		when(verdicts[me] == verdict(T.claim, TRYING))
			verdicts[me] = verdict(T.claim, COMMITTED);
			take_effect()
		end_when;
		stop_claiming()
	:: T.next == UNCLAIM ->
		when(is_linked) store_head(T.old[T.n] + T.committed, 0, 0) end_when;
		T.n++;
		when(T.n == T.claimed) end_try() end_when
	fi;
	tidy()
}

#define may_call	(desks[self].next == IDLE && neighbour == N && begun[self] < ROUNDS)
#define next_of_try	tries[self].next

/* operate(), ROUNDS times. */
proctype participant(byte self)
{
	byte neighbour = N;	/* the next to be helped */
	bit placed;		/* within a transition: the cell needs no more change */
	bit peeks = true;	/* likewise: it has made no access yet */

	do
	:: d_step { desks[self].next != IDLE -> access() }
#if SHORT
	:: d_step { (next_of_try == UNTRIED -> may_call : next_of_try != FAILED) -> try_short() }
	:: d_step { next_of_try == CLAIM -> me = self; stop_claiming() }
#endif
	:: d_step {
		may_call && (!SHORT || next_of_try == FAILED) ->
		me = self;
		T.next = UNTRIED;
		q = (records[me].now.oid -> records[me].now.oid + OID_STEP : me + 1);
		set_stage(records[me].now, q, words[me].k - 1, MARK);
		begun[me]++;
		D.goal = me; D.goal_round = begun[me]; D.next = PICK;
		neighbour = (me == 0)
	}
	:: d_step {
		desks[self].next == IDLE && neighbour < N ->
		me = self;
		assert(executed[me] == begun[me]);
		when((mask_of(me) & mask_of(neighbour)) && records[neighbour].now.phase != DONE)
			D.goal = neighbour; D.goal_round = begun[neighbour]; D.next = PICK
		end_when;
		neighbour = neighbour + 1 + (neighbour + 1 == me)
	}
	:: atomic {
		desks[self].next == IDLE && neighbour == N && begun[self] == ROUNDS &&
		next_of_try == UNTRIED ->
		ended++;
		break
	}
	od
}

init {
	atomic {
		d_step {
			for (q : 0 .. N - 1) {
				for (w : 0 .. WORDS - 1) {
					when((mask_of(q) >> w) & 1)
						words[q].index[words[q].k] = w;
						words[q].k++
					end_when
				}
			}
			skip
		}
		run participant(0);
		run participant(1);
#if N > 2
		run participant(2)
#endif
	}
	ended == N;
	d_step {
		for (w : 0 .. WORDS - 1) {
			assert(!cells[w].claim);
			assert(cells[w].value ==
			       ROUNDS * (((P0 >> w) & 1) + ((P1 >> w) & 1) + ((P2 >> w) & 1)));
			for (j : 0 .. K - 1) {
				assert(!AT.parent && !AT.child && !AT.sealed && !AT.lock)
			}
		}
		skip
	}
}
