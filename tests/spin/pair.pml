/* SPDX-License-Identifier: GPL-2.0 */
/*
 * LL/SC on a tag and a value that are swapped together but loaded apart, as in
 * src/core/pair.h.
 *
 * It shows that a load gives a value that the variable had during it, and that a store
 * succeeds just if there has been none since the moment of that value.
 */
#ifndef BROKEN
#define BROKEN	0
#endif
#define ONE_LOOK	1	/* the tag, then the value, and no more */
#define TWO_LOOKS	2	/* a second tag that differs gives up at once */
#define LAST_VALUE	3	/* a third that differs keeps the second value and tag */

#define ROUNDS	3

byte tag, value, finished;
byte history[2 * ROUNDS + 1];	/* by tag; only for the check */

active [2] proctype caller() {
	byte n, link, v, t, w, loaded_at, later_at;

	for (n : 1 .. ROUNDS) {
		link = tag;
		d_step { v = value; loaded_at = tag }
		t = (BROKEN == ONE_LOOK -> link : tag);
		if
		:: t != link && BROKEN != TWO_LOOKS ->
			d_step { w = value; later_at = tag }
			d_step {
				if
				:: tag == t || BROKEN == LAST_VALUE ->
					link = t; v = w; loaded_at = later_at
				:: else
				fi
			}
		:: else
		fi;
		assert(history[loaded_at] == v);

		/* A link is only a tag, so the store loads the value that goes with it. */
		w = value;
		d_step {
			assert((tag == link && value == w) == (tag == loaded_at));
			if
			:: tag == link && value == w -> tag++; value = 1 - v; history[tag] = value
			:: else
			fi;
			link = 0; v = 0; t = 0; w = 0; loaded_at = 0; later_at = 0
		}
	}
	finished++
}

init { finished == 2 }
