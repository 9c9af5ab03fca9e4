/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A model of src/multi/word.c, short.h and short.c, under sequential consistency.
 * scripts/spin.sh has the configurations.
 *
 * There are two words.  P0, P1 and P2 are the tries of each participant, one to a decimal
 * digit, from the right.  None is repeated if it fails:
 *
 *	1	a first try that adds 1 to both words
 *	2	a forceful try that does so, and claims word 0 first
 *	3	a forceful try that does so, and claims word 1 first
 *	4	a load-linked and a store-conditional of step.c, which add 1 to word 1
 *
 * A view whose link is valid must have the word's true value, and that makes reads right too.
 * At the end every lease must be over, and each cell must have one owner.  multi.pml has the
 * paper's phases, with the word as an LL/SC variable.  Tries of one word, and of more than
 * two, are left to make check.
 *
 * BROKEN takes out something that the protocol needs:
 *
 *	NO_LEASE	a claim writes the home even while an earlier lease runs
 *	NO_DECISION	a claim is replaced while its verdict is TRYING
 *	NO_SECOND_LOOK	wf_word_view() trusts a posting without looking at @settled again
 *	LATER_TRY	view_claim() helps whichever try it finds on the desk
 *	STALE_POSTING	wf_decide() does not validate the posting that it has read
 *	OWN_COUNT	the owner settles only the claims that it has made itself
 */
#define NO_LEASE	1
#define NO_DECISION	2
#define NO_SECOND_LOOK	3
#define LATER_TRY	4
#define STALE_POSTING	5
#define OWN_COUNT	6

#ifndef BROKEN
#define BROKEN		0
#endif
#ifndef P0
#define P0		22
#endif
#ifndef P1
#define P1		32
#endif
#ifndef P2
#define P2		0
#endif
#define N		3

#define STEP		16	/* of a tag and of a verdict */
#define IN_CELL		1
#define next(tag, low)	((tag) / STEP * STEP + STEP + (low))
#define number(tag)	((tag) % STEP / 2)

#define COMMITTED	4
#define ABORTED		8
#define words_of(v)	((v) % 4)
#define after(v, low)	((v) / STEP * STEP + (low))

typedef Word { byte tag, settled, value, cell }
typedef Cell { byte value, lease }
typedef View { byte link, value, lease, cell }
typedef Posting { byte old, new, lease, cell, index, link, claim }

Word word[2];
Cell cells[2 + N];
Posting posting[2 * N];
byte verdict[N], spare[N], ended;

/* The specification. */
byte expected[2];

hidden byte owned, q;

#define when(c)		if :: c ->
#define otherwise	:: else ->
#define end_when	:: else -> skip fi

/* The commit of the try of participant p, which must find both claims in place. */
inline take_effect(p)
{
	for (q : 2 * p .. 2 * p + 1) {
		assert(word[posting[q].index].tag == posting[q].claim);
		assert(posting[q].old == expected[posting[q].index]);
		expected[posting[q].index] = posting[q].new
	}
	skip
}

/* wf_decide(), for the try of @owner whose verdict is in @v, and which has made @n claims. */
inline decide()
{
	do
	:: n < words_of(v) ->
		at = posting[2 * owner + n].index;
		from = posting[2 * owner + n].link;
		to = posting[2 * owner + n].claim;
		when(verdict[owner] != v && BROKEN != STALE_POSTING) break end_when;
		d_step { when(word[at].tag == from) word[at].tag = to; mine++ end_when; from = 0 }
		when(word[at].tag != to) break end_when;
		n++
	:: else -> break
	od;
	skip;	/* a break may not lead into a d_step */
	d_step {
		when(verdict[owner] == v)
			when(n == words_of(v))
				verdict[owner] = after(v, COMMITTED + n);
				take_effect(owner)
			otherwise
				verdict[owner] = after(v, ABORTED + n)
			fi
		end_when;
		at = 0; from = 0; to = 0; n = 0
	}
	v = verdict[owner]
}

#define W	word[index[i]]
#define V	view[i]

inline view_home()
{
	V.lease = W.settled;
	d_step { V.value = W.value; V.cell = W.cell }
}

inline view_claim()
{
	d_step { owner = number(V.link) / 2; v = verdict[owner] }
	when(!(v & (COMMITTED | ABORTED)) && BROKEN != NO_DECISION)
		when(W.settled != V.link || BROKEN == LATER_TRY)
			when(W.tag == V.link || BROKEN == LATER_TRY)
				n = number(V.link) % 2 + 1;
				decide()
			end_when
		end_when
	end_when;
	d_step {
		q = number(V.link);
		V.value = (v & COMMITTED -> posting[q].new : posting[q].old);
		V.lease = posting[q].lease;
		V.cell = posting[q].cell;
		owner = 0; v = 0; mine = 0
	}
}

/* wf_word_view() */
inline view_word()
{
	V.link = W.tag;
	if
	:: V.link & IN_CELL ->
		d_step {
			V.cell = number(V.link);
			V.value = cells[V.cell].value;
			V.lease = cells[V.cell].lease
		}
	:: !(V.link & IN_CELL) && W.settled == V.link -> view_home()
	:: else ->
		view_claim();
		when(W.settled == V.link && BROKEN != NO_SECOND_LOOK) view_home() end_when
	fi
}

inline validate()
{
	d_step { when(W.tag == V.link) assert(V.value == expected[index[i]]) otherwise ok = 0 fi }
}

/* wf_word_to_cell() */
inline store(adds)
{
	d_step { cells[spare[me]].value = V.value + adds; cells[spare[me]].lease = V.lease }
	d_step {
		when(W.tag == V.link)
			assert(V.value == expected[index[i]]);
			expected[index[i]] = V.value + adds;
			W.tag = next(V.link, 2 * spare[me] + IN_CELL);
			spare[me] = V.cell
		end_when
	}
}

#define P	posting[2 * me + i]

/* Helpers read the last three fields only if the verdict offers them words. */
inline post()
{
	d_step {
		to = next(V.link, 2 * (2 * me + i));
		when(W.settled == V.lease || kind == 1 || BROKEN == NO_LEASE) V.lease = to end_when
	}
	d_step {
		P.old = V.value; P.new = V.value + 1; P.lease = V.lease; P.cell = V.cell;
		P.index = index[i]
	}
	d_step { P.link = V.link; P.claim = to; V.link = to; to = 0 }
}

inline first_claims()
{
	for (i : 0 .. 1) {
		post();
		d_step { when(W.tag == P.link) W.tag = P.claim; n++ end_when }
		when(n == i) break end_when
	}
	skip;
	d_step {
		when(n == 2 && verdict[me] == v)
			verdict[me] = v | COMMITTED;
			take_effect(me)
		end_when;
		v = (verdict[me] & COMMITTED) + n;
		n = 0
	}
}

inline change()
{
	d_step { v = next(verdict[me], (kind == 1 -> 0 : 2)); verdict[me] = v }
	when(kind == 1)
		first_claims()
	otherwise
		for (i : 0 .. 1) { post() }
		owner = me;
		decide()
	fi;
	for (i : 0 .. (BROKEN == OWN_COUNT && kind != 1 -> mine : words_of(v)) - 1) {
		when(v & COMMITTED) V.value++ end_when;
		when(V.lease == V.link)
			d_step { W.value = V.value; W.cell = V.cell }
			W.settled = V.lease
		otherwise
			store(0)
		fi
	}
}

proctype participant(byte me; short tries)
{
	byte kind, index[2], i, owner, v, n, at, from, to, mine;
	View view[2];
	bit ok;

	do
	:: d_step { tries -> kind = tries % 10; ok = 1; index[kind < 3] = 1; index[kind >= 3] = 0 }
		for (i : 0 .. (kind != 4)) {
			when(kind == 1) view_home(); V.link = V.lease otherwise view_word() fi
		}
		for (i : 0 .. (kind != 4)) { validate() }
		if
		:: ok && kind == 4 -> i = 0; store(1)
		:: ok && kind != 4 -> change()
		end_when;
		skip;
		d_step {
			for (i : 0 .. 1) { V.link = 0; V.value = 0; V.lease = 0; V.cell = 0 }
			tries = tries / 10; kind = 0; owner = 0; v = 0; mine = 0; ok = 0
		}
	:: atomic { !tries -> ended++; break }
	od
}

init {
	byte w;

	atomic {
		word[1].cell = 1;
		for (w : 0 .. N - 1) { spare[w] = 2 + w }
		run participant(0, P0);
		run participant(1, P1);
		run participant(2, P2)
	}
	ended == N;
	d_step {
		owned = 1 << spare[0] | 1 << spare[1] | 1 << spare[2];
		for (w : 0 .. 1) {
			q = (word[w].tag & IN_CELL -> number(word[w].tag) : word[w].cell);
			owned = owned | 1 << q;
			assert(word[w].settled ==
			       (word[w].tag & IN_CELL -> cells[q].lease : word[w].tag));
			assert(expected[w] ==
			       (word[w].tag & IN_CELL -> cells[q].value : word[w].value))
		}
		assert(owned == (1 << 2 + N) - 1)
	}
}
