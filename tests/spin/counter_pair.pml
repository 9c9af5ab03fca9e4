/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The counter of src/farray/counter_pair.c, with two groups and one reader.
 *
 * Each of P0, P1 and P2 lists one adder's calls as digits, from the right: 1 is a direct add, and
 * 2 and 3 are adds through groups 0 and 1.  A direct add that fails is dropped, and a wait may
 * end at once, so the model has neither hints nor pauses.  Each add has a bit of its own, except
 * that direct adds are 1 and -1 by turns, so that an offset comes back.
 *
 * It shows that an add is in the count exactly once when its bounded loops end, and that a read
 * returns a count that the counter had during the read.
 */
#ifndef BROKEN
#define BROKEN	0
#endif
#define ONE_BATCH	1	/* an adder carries only one batch */
#define ONE_REFRESH	2
#define IGNORES_HELP	3	/* a direct add goes ahead although help is wanted */
#define STALE_BATCH	4	/* a carrier trusts the toggle alone */
#define EARLY_TICKET	5	/* the ticket is taken before the amount is added */
#define MIXED_READ	6	/* a read adds an offset to a later total */

#ifndef READS
#define READS	0
#endif
#ifndef P2
#define P2	0
#endif
#define DIRECT		1
#define FIRST_BIT	8	/* direct adds stay below it */
#define COUNT		(total + offset)
#define TAG		(sequence * 64 + (offset + 4) * 8 + help * 4 + toggles)
#define HELP(tag)	((tag) & 4)
#define OFFSET(tag)	((tag) / 8 % 8 - 4)
#define TOGGLE(tag, g)	((tag) >> (g) & 1)

byte sequence, toggles, finished;
bit help;
short total = FIRST_BIT / 2, offset;
/* A batch's tag is twice its last ticket, plus its parity. */
byte tickets[2], closed_tag[2], done_tag[2];
short sum[2], closed_sum[2], done_sum[2];
short next_bit = FIRST_BIT, begun;
/* The counts since the read began. */
short seen[8];
byte sights;

inline changed() {
	assert((COUNT & ~(FIRST_BIT - 1) & ~begun) == 0);
	if :: sights -> seen[sights] = COUNT; sights++ :: else fi
}

inline swap(flips) {
	stored = link == TAG;
	if
	:: stored -> total = value + OFFSET(link); offset = 0; help = 0; sequence++;
		toggles = toggles ^ flips; changed()
	:: else
	fi;
	value = 0
}

inline add_directly() {
	atomic { link = TAG; value = total }
	if
	:: HELP(link) && BROKEN != IGNORES_HELP
	:: else ->
		if
		:: d_step { if :: link == TAG -> offset = offset + sign; changed() :: else fi }
		:: READS -> d_step { value = value + sign; swap(0) }
		fi
	fi;
	d_step { sign = -sign; link = 0; value = 0; stored = 0 }
}

inline collect(i) {
	if
	:: closed_tag[i] % 2 != TOGGLE(link, i) ->
		d_step { value = value + closed_sum[i]; mask = mask | 1 << i }
		value = value - done_sum[i]
	:: else
	fi
}

inline store_batch() {
	d_step { tries = 1; refreshes = (BROKEN == ONE_REFRESH -> 1 : 2) }
	do
	:: !refreshes -> break
	:: else ->
		if :: !tries -> help = 1 :: else fi;
		link = TAG;
		if
		:: TOGGLE(link, g) == batch % 2 || (done_tag[g] != done && BROKEN != STALE_BATCH) ->
			break
		:: else
		fi;
		value = total;
		if
		:: HELP(link) -> collect(0); collect(1)
		:: else -> d_step { value = value + to - from; mask = 1 << g }
		fi;
		d_step {
			swap(mask);
			if
			:: stored -> refreshes = 0
			:: !stored && (!tries || HELP(link)) -> refreshes--
			:: else -> tries--
			fi;
			link = 0; mask = 0; stored = 0
		}
	od
}

inline carry() {
	from = done_sum[g];
	batch = tickets[g] * 2 + 1 - done % 2;
	to = sum[g];
	d_step {
		if
		:: closed_tag[g] == done && closed_sum[g] == from ->
			closed_tag[g] = batch; closed_sum[g] = to
		:: else
		fi;
		batch = 0; to = 0
	}
	batch = closed_tag[g];
	to = closed_sum[g];
	store_batch();
	atomic {
		if
		:: done_tag[g] == done && done_sum[g] == from ->
			assert(TOGGLE(toggles, g) == batch % 2);
			done_tag[g] = batch; done_sum[g] = to
		:: else
		fi;
		link = 0; tries = 0; refreshes = 0; batch = 0; to = 0; from = 0; done = 0
	}
}

inline take_ticket() {
	d_step { tickets[g]++; ticket = tickets[g] }
}

inline add_in_group() {
	if :: BROKEN == EARLY_TICKET -> take_ticket() :: else fi;
	d_step { mine = next_bit; next_bit = 2 * mine; begun = begun | mine; sum[g] = sum[g] + mine }
	if :: BROKEN != EARLY_TICKET -> take_ticket() :: else fi;
	for (round : 1 .. (BROKEN == ONE_BATCH -> 1 : 2)) {
		done = done_tag[g];
		if :: done / 2 >= ticket -> break :: else -> carry() fi
	}
	atomic { assert(COUNT & mine); mine = 0; ticket = 0; round = 0; done = 0 }
}

proctype adder(int calls) {
	short link, value, mine, from, to, sign = 1;
	byte g, ticket, done, batch, round, tries, refreshes, mask;
	bool stored;

	do
	:: !calls -> break
	:: calls % 10 == DIRECT -> add_directly(); calls = calls / 10
	:: calls % 10 > DIRECT -> g = calls % 10 - 2; add_in_group(); calls = calls / 10
	od;
	finished++
}

proctype reader() {
	short link, value;
	byte i;

	d_step { link = TAG; seen[0] = COUNT; sights = 1 }
	value = total;
	if
	:: link / 64 == sequence || BROKEN == MIXED_READ -> value = value + OFFSET(link)
	:: else -> value = total
	fi;
	d_step {
		do :: i < sights && seen[i] != value -> i++ :: else -> break od;
		assert(i < sights);
		for (i : 0 .. 7) { seen[i] = 0 }
		sights = 0
	}
	finished++
}

init {
	atomic { run adder(P0); run adder(P1); run adder(P2);
#if READS
		run reader()
#endif
	}
	finished == 3 + READS;
	assert((COUNT & ~(FIRST_BIT - 1)) == begun)
}
