/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The reset of a per-CPU snapshot, in src/percpu/reset.c.
 *
 * One adder owns a row of one word, and each of its adds is a bit of that word.  A resetter
 * starts two generations, and a reader sums one epoch.  Each add must be returned by exactly one
 * reset or be left in the row, and on the right side of a reset that it did not overlap.  The
 * reader must see only adds of the generation of its epoch, and all of those that had ended.
 * percpu_snapshot.pml covers adds of several words, and readers that share an epoch.
 */
#ifndef ADDS
#define ADDS		3
#endif
#ifndef BROKEN
#define BROKEN		0
#endif
#define NO_GRACE	1	/* the resetter does not wait for adds that missed it */
#define NO_CLAIM	2	/* it counts a row that the owner has retired too */
#define NO_WAIT		3	/* it does not wait for an owner that is retiring its row */
#define NO_LAST_LOOK	4	/* the reader does not load the epoch again */
#define ANY_GENERATION	5	/* the reader counts a row of the last generation */
#define EARLY_HEAD	6	/* the adder acts on a head that it loaded before the epoch */

#define RETIRING	1	/* a head is 0, this, or an epoch */
#define GEN(epoch)	((epoch) % 2)
#define IS_OLD(head, epoch) ((head) > RETIRING && GEN(head) != GEN(epoch))

byte epoch = 2, head, count, aside, retired;
byte calls;		/* odd while the adder is in its read-side section */

/* Only for the checks. */
byte begun, ended, returned, of_generation[3], resets, finished;

active proctype adder() {
	byte amount = 1, h, e, copy;

	do
	:: d_step { amount < 1 << ADDS; calls++; begun = begun | amount; h = head }
		d_step { e = epoch; of_generation[resets] = of_generation[resets] | amount }
		if
		:: h == e
		:: else ->
			h = (BROKEN == EARLY_HEAD -> h : head);
			if
			:: IS_OLD(h, e) ->
				d_step { h = head; head = RETIRING }
				if
				:: h -> copy = count; retired = retired + copy
				:: else
				fi;
				h = 0
			:: else
			fi;
			if :: !h -> count = 0 :: else fi;
			aside = count;
			head = e
		fi;
		count = count + amount;
		d_step { calls++; ended = ended | amount; amount = 2 * amount;
			 h = 0; e = 0; copy = 0 }
	:: else -> break
	od;
	finished++
}

active proctype resetter() {
	byte seen, h, copy, must;

	do
	:: d_step { resets < 2; must = ended & ~returned; resets++;
		    epoch = epoch + (GEN(epoch) -> 1 : 3) }
		seen = calls;
		BROKEN == NO_GRACE || seen % 2 == 0 || calls != seen;
		h = head;
		if
		:: IS_OLD(h, epoch) ->
			copy = count;
			if
			:: d_step { head == h; head = 0 } retired = retired + copy
			:: d_step { head != h && BROKEN == NO_CLAIM; retired = retired + copy }
			:: head != h && BROKEN != NO_CLAIM
			fi
		:: else
		fi;
		BROKEN == NO_WAIT || head != RETIRING;
		d_step {
			assert(retired == of_generation[resets - 1] && !(must & ~retired));
			returned = returned | retired;
			retired = 0; seen = 0; h = 0; copy = 0; must = 0 }
	:: else -> break
	od;
	finished++
}

active proctype reader() {
	byte e, h, sum, must, may;

	d_step { epoch = epoch + 2; e = epoch; may = of_generation[resets]; must = ended & may }
	h = head;
	if
	:: h == e -> sum = aside
	:: h > RETIRING && h < e && (GEN(h) == GEN(e) || BROKEN == ANY_GENERATION) ->
		sum = count;
		if :: head != h -> sum = aside :: else fi
	:: else
	fi;
	atomic {
		assert((epoch != e && BROKEN != NO_LAST_LOOK) || (!(sum & ~may) && !(must & ~sum)));
		finished++ }
}

init {
	finished == 3;
	assert((head > RETIRING -> count : 0) + returned == begun)
}
