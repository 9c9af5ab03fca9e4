/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The forms of the per-CPU counter of src/percpu/, with add, sum and compare.
 *
 * It shows that sums are linearizable across changes of form, that the bounds and the reach
 * which compare reads agree with every sum, that a sum starts again at most four times and
 * no call blocks, that no add is lost, and that cells and slots are freed, but never
 * while in use.  Each add is its own bit, so a sum names the adds in it.  No step
 * depends on a value, so the result holds for deltas of either sign.
 *
 * The form changes at any time at all, which covers every rule for when it should.
 * One step stores a scan's result here; percpu_result.pml has how.
 *
 *	ATTACHES	how many are tried, with SLOTS slots that are reused
 *	ATTACHED	calls begin only once one has been
 *	RIVALS		adders attach after their adds; otherwise that is one step of nobody's
 *	RESTARTS	count the times that a sum starts again, and allow so many
 *	DRAINS		how many slots may drain
 *	NESTED		a third adder interrupts the first, for one add
 *	COMPARE		adds move the bounds, and the last reader compares
 *	SETTLES		if 0, the worker never finds a slot settled
 *	ADDS0, ADDS1, SUMS0, SUMS1	calls by each; at most 2 adds
 */
#ifndef ATTACHES
#define ATTACHES 1
#endif
#ifndef SLOTS
#define SLOTS	1
#endif
#ifndef DRAINS
#define DRAINS	ATTACHES
#endif
#ifndef ADDS0
#define ADDS0	1
#endif
#ifndef ADDS1
#define ADDS1	1
#endif
#ifndef SUMS0
#define SUMS0	1
#endif
#ifndef SUMS1
#define SUMS1	1
#endif
#ifndef ATTACHED
#define ATTACHED 0
#endif
#ifndef SETTLES
#define SETTLES	1
#endif
#ifndef RIVALS
#define RIVALS	0
#endif
#ifndef RESTARTS
#define RESTARTS 0
#endif
#ifdef NESTED
#define ADDERS	3
#define RUNS	(me != 0 || !(inside & 4))
#else
#define ADDERS	2
#define RUNS	true
#endif
#ifdef COMPARE
#define BOUNDS	true
#else
#define BOUNDS	false
#endif
#ifndef BROKEN
#define BROKEN	0
#endif
#define NO_ASIDE	1	/* an adder sets nothing aside */
#define ONE_LOOK	2	/* a sum of a word does not look at the form again */
#define STALE_STATE	3	/* a scan does not look at the state again */
#define DRAINED_ASIDE	4	/* a draining sum uses what was set aside */
#define OWN_SCAN	5	/* a reader returns its own scan */
#define PLAIN_ASIDE	6	/* a store in place of the cmpxchg that sets aside */
#define UNSETTLED	7	/* compare trusts the bounds before the slot has settled */
#define LATE_BOUND	8	/* an adder widens the bounds after it has looked at the gate */
#define PLAIN_ATTACH	9	/* a store in place of the cmpxchg that attaches */
#define LEAVES_OPEN	10	/* compare trusts the reach of a new slot while an epoch is open */
#define EARLY_REACH	11	/* it loads the reach before the word */

#define SPARE	0
#define LOCAL	1
#define DRAIN	2
#define QUIET	3

typedef Cell { byte count, tag, before }
typedef Slot {
	byte state, seed, total, mask, epoch, closed, result, low, high;
	bool attached, settled, retired, no_cells;
	Cell cell[2]
}

byte word, base, form;		/* form is 0 or a slot's number; it shares a word with base */
byte attaches, drains;
Slot slot[SLOTS];
#define S	slot[s - 1]
#define TOTAL	(S.seed + S.cell[0].count + S.cell[1].count)

/* A step is one access that another process can race with, and names the next step. */
mtype = { Idle, Form, State, Widen, Join, Tag, Gate, Count, Aside, Local, Narrow, Direct, Take,
	  Attach, Attached, Word, Still, Detach, Retire, Closed, Open, Same, Mask, Close, Result,
	  Bound, Help, Far, Reach }
#define me	_pid

/* Calls run with preemption off.  A grace period waits for those under way. */
byte inside, awaited[SLOTS], finished;
hidden byte k;
#define READY	(at == Idle && attaches >= ATTACHED)
inline enter() { inside = inside | 1 << me }
inline leave() {
	assert(!s || S.state != SPARE);
	inside = inside & ~(1 << me);
	for (k : 0 .. SLOTS - 1) { awaited[k] = awaited[k] & inside }
	at = Idle; s = 0; n++; finished++
}

/*
 * The check.  "past" is the adds that have returned, or that a returned call held.
 * A call saw some set of adds between "least" and "most", which for a sum are equal.
 * It must hold only adds that have begun, and the past of its own start and of each
 * of its adds.  Any two such sets must be nested.
 */
byte begun, past, past_of[4], leasts[SUMS0 + SUMS1], mosts[SUMS0 + SUMS1];
#define ID		(me == 2 -> 3 : 2 * me + n)
#define DIGIT		(1 << 2 * ID)
#define WITHIN(a, b)	(((a) & ~(b)) == 0)

inline saw(least, most) {
	least = least | need;
	assert(WITHIN(most, begun) && WITHIN(need, most));
	for (k : 0 .. 3) { assert(!(least & 1 << 2 * k) || WITHIN(past_of[k], most)) }
	for (k : 0 .. SUMS0 + SUMS1 - 1) { assert(WITHIN(leasts[k], most) || WITHIN(least, mosts[k])) }
	leasts[(me - ADDERS) * SUMS0 + n] = least; mosts[(me - ADDERS) * SUMS0 + n] = most;
	past = past | least; v = 0; need = 0; restarts = 0; leave()
}

inline take(from) {
	attaches++; S.state = LOCAL; S.epoch = 1; S.closed = 1;
	S.seed = from; S.low = S.seed; S.high = S.seed
}
inline add_returns() { past = past | DIGIT; b = 0; leave() }
inline widen() { S.high = S.high | (BOUNDS -> DIGIT : 0) }
#define C	S.cell[me % 2]

active [ADDERS] proctype adder() {
	mtype at = Idle;
	byte n, s, b, t, e, c;

end:	do
	:: d_step { RUNS && READY && n < (me -> ADDS1 : ADDS0);
		enter(); begun = begun | DIGIT; past_of[ID] = past; s = form;
		b = (s || !RIVALS -> 0 : base + 1);
		at = (!s -> Direct : (BOUNDS && BROKEN != LATE_BOUND -> Widen : Tag)) }
	:: d_step { RUNS && at == Widen;  widen(); at = Tag }
	:: d_step { RUNS && at == Tag;    if :: S.state == LOCAL -> t = C.tag; at = (t -> Gate : Join)
					     :: else -> at = Direct fi }
	:: d_step { RUNS && at == Join;   S.mask = S.mask | 1 << me % 2; at = Gate }
	:: d_step { RUNS && at == Gate;
		if
		:: S.state != LOCAL -> t = 0; at = Direct
		:: S.state == LOCAL && (t == S.epoch || BROKEN == NO_ASIDE) -> t = 0; at = Local
		:: else -> e = S.epoch; at = Count
		fi }
	:: d_step { RUNS && at == Count;  c = C.count; at = Aside }
	/* One word holds both.  If this cmpxchg fails, an interrupt has done as well. */
	:: d_step { RUNS && at == Aside;
		if :: C.tag == t || BROKEN == PLAIN_ASIDE -> C.tag = e; C.before = c :: else fi;
		t = 0; e = 0; c = 0; at = Local }
	:: d_step { RUNS && at == Local;  assert(!S.no_cells); widen(); C.count = C.count + DIGIT;
		if :: BOUNDS -> at = Narrow :: else -> add_returns() fi }
	:: d_step { RUNS && at == Narrow; S.low = S.low + DIGIT; add_returns() }
	:: d_step { RUNS && at == Direct; word = word + DIGIT;
		if :: b && attaches < ATTACHES -> at = Take :: else -> add_returns() fi }
	:: d_step { RUNS && at == Take;   add_returns() }
	:: d_step { RUNS && at == Take && attaches < ATTACHES &&
		    (slot[0].state == SPARE || slot[SLOTS - 1].state == SPARE);
		s = (slot[0].state == SPARE -> 1 : SLOTS); take(b - 1); at = Attach }
	:: d_step { RUNS && at == Attach;
		if
		:: (!form && base == b - 1) || BROKEN == PLAIN_ATTACH -> form = s; base = 0; at = Attached
		:: else -> S.retired = 1; add_returns()
		fi }
	:: d_step { RUNS && at == Attached; S.attached = BOUNDS; add_returns() }
	od
}

inline restart() {
	restarts = restarts + (RESTARTS > 0); assert(restarts <= RESTARTS);
	state = 0; e = 0; v = 0; last = 0; helps = 0; at = Form
}
inline load_form() { s = form; if :: s -> at = State :: else -> v = base; c = base; at = Word fi }
inline took(x) { v = v + (x); c = 0; cpus = cpus & cpus - 1; at = (cpus -> Count : Close) }
#define R	S.cell[!(cpus & 1)]

active [2] proctype reader() {
	mtype at = Idle;
	byte n, need, restarts, s, state, e, v, c, cpus;
	bool last, helps;

end:	do
	:: d_step { READY && n < (me == ADDERS -> SUMS0 : SUMS1); enter(); need = past;
		load_form();
		if
		:: BOUNDS && me > ADDERS && s -> at = (S.settled || BROKEN == LEAVES_OPEN -> Far : Help)
		:: else
		fi }
	/* In a slot that has not settled, an epoch that is open must close first. */
	:: d_step { at == Help && !e; e = S.closed + 1 }
	:: d_step { at == Help && e;
		if
		:: S.epoch == e - 1 -> e = 0; at = Far
		:: else -> helps = 1; state = LOCAL; v = S.seed; at = Word
		fi }
	/* Every add is positive, so the reach is the seed and a high bound that never narrows. */
	:: d_step { at == Far && BROKEN == EARLY_REACH && !last; e = S.high; last = 1 }
	:: d_step { at == Far && (BROKEN != EARLY_REACH || last); v = word + S.seed; at = Reach }
	:: d_step { at == Reach; e = v | (last -> e : S.high); last = 1; at = Bound }
	/* The number may be within the reach. */
	:: d_step { at == Far && !last; at = (S.settled || BROKEN == UNSETTLED -> Bound : Form) }
	/* Either bound alone is read in C, so both are here at one moment. */
	:: d_step { at == Bound && !last; v = word + S.low; e = word | S.high; last = 1 }
	:: d_step { at == Bound && last;  last = 0;
		if :: S.state == LOCAL -> saw(v, e); e = 0 :: else -> v = 0; e = 0; at = Form fi }

	:: d_step { at == Form;   load_form() }
	:: d_step { at == Word;   v = v + word; at = (s -> Same : Still) }
	/* No slot.  One cannot come and go in a call, for that takes a grace period. */
	:: d_step { at == Still;
		if :: (form || base != c) && BROKEN != ONE_LOOK -> restart() :: else -> saw(v, v) fi;
		c = 0 }
	:: d_step { at == State;  if :: S.state == QUIET -> at = Detach
				     :: else -> state = S.state; at = Closed fi }
	:: d_step { at == Detach; if :: form == s -> form = 0; base = S.total; at = Retire
				     :: else -> restart() fi }
	:: d_step { at == Retire; S.retired = 1; restart() }
	/*
	 * Readers share one scan at a time; one that did not open it sees one more closed.
	 * LOCAL: it takes effect when the epoch opens, and all direct adds began before.
	 * DRAIN: it takes effect when the word is read, and all local adds began before.
	 */
	:: d_step { at == Closed; e = S.closed + 1; at = Open }
	:: d_step { at == Open;
		if :: S.epoch == e - 1 && S.state == state -> S.epoch = e; last = 1 :: else fi;
		v = S.seed; at = Word }
	:: d_step { at == Same;
		if :: S.state != state && BROKEN != STALE_STATE -> restart() :: else -> at = Mask fi }
	:: d_step { at == Mask;   cpus = S.mask; at = (cpus -> Count : Close) }
	:: d_step { at == Count;
		if :: state == LOCAL || BROKEN == DRAINED_ASIDE -> c = R.count; at = Tag
		   :: else -> took(R.count) fi }
	:: d_step { at == Tag;    c = (R.tag == e -> R.before : c); took(c) }
	:: d_step { at == Close;
		if :: S.closed == e - 1 -> S.closed = e; S.result = v :: else fi;
		v = (BROKEN == OWN_SCAN && last -> v : 0); e = 0;
		if
		:: helps -> helps = 0; state = 0; at = Far
		:: else -> at = (last -> Result : Closed); last = 1
		fi }
	:: d_step { at == Result; assert(!S.no_cells); v = (BROKEN == OWN_SCAN -> v : S.result);
		state = 0; last = 0; saw(v, v) }
	od
}

#define CALLS	(ADDS0 + ADDS1 + ADDERS - 2 + SUMS0 + SUMS1)

/* A caller or the worker drains a slot.  The worker waits for a grace period and goes on. */
active [SLOTS] proctype worker() {
	byte s = me - ADDERS - 1, job;

end:	do
	:: d_step { !RIVALS && !form && word != 255 && S.state == SPARE && attaches < ATTACHES;
		take(base); form = s; base = 0; S.attached = BOUNDS }
	:: d_step { form == s && S.state == LOCAL && drains < DRAINS; drains++; S.state = DRAIN }
	/* Once all calls are over, only the retirement can matter. */
	:: d_step { !job && S.state != SPARE && (finished < CALLS || S.retired) &&
		    (S.retired || (SETTLES && S.attached && !S.settled) ||
		     (S.state >= DRAIN && !S.no_cells));
		job = (S.retired -> 4 : S.state); awaited[s - 1] = inside }
	:: d_step { job && !awaited[s - 1];
		if
		:: job == LOCAL -> S.settled = 1
		:: job == DRAIN -> S.total = TOTAL; S.state = QUIET
		:: job == QUIET -> S.no_cells = 1
		:: else ->
			assert(form != s);
			for (k : 0 .. 1) { S.cell[k].count = 0; S.cell[k].tag = 0; S.cell[k].before = 0 }
			S.state = SPARE; S.seed = 0; S.total = 0; S.mask = 0; S.epoch = 0;
			S.closed = 0; S.result = 0; S.low = 0; S.high = 0; S.attached = 0;
			S.settled = 0; S.retired = 0; S.no_cells = 0
		fi;
		job = 0 }
	od
}

/* Destroy the counter once all calls are over, and see every slot come back. */
init {
	byte s;

	d_step { finished == CALLS; s = form; assert(begun == word + (s -> TOTAL : base));
		slot[(s -> s - 1 : 0)].retired = slot[(s -> s - 1 : 0)].retired || s;
		form = 0; word = 255; s = 0 }
	slot[0].state == SPARE && slot[SLOTS - 1].state == SPARE
}
