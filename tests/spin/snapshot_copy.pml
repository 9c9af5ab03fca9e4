/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The copy that readers keep of a typed snapshot, in src/farray/snapshot_typed.c.
 *
 * One writer makes STORES stores, and two readers each make GETS gets.  Value n has n for its tag
 * and for both of its words.  A get must give a value that stood during it, and the copy must
 * never hold a word of another variable.
 *
 * Memory is sequentially consistent.  The buffer of a value is reused as soon as the value is
 * replaced, or at any time after.  What a get does when the copy is stale is in slim.pml.
 */
#ifndef STORES
#define STORES	2
#endif
#ifndef GETS
#define GETS	2
#endif
#ifndef BROKEN
#define BROKEN	0
#endif
#define NO_LOCK		1	/* two readers fill the copy at once */
#define EARLY_LINK	2	/* a reader links before it has the lock */
#define EARLY_TAG	3	/* a get loads the tag before the words */
#define EARLY_MARK	4	/* the copy is marked before it is filled */
#define UNCHECKED	5	/* a word is copied without a check of its buffer */

#define NONE	255
#define FOREIGN	99

byte tag = 1, reused, copied = NONE, copy[2], finished;
bool locked;

active proctype writer() {
	do
	:: tag <= STORES -> tag++; copied = NONE
	:: d_step { reused + 1 < tag; reused++ }
	:: tag > STORES -> break
	od;
	finished++
}

inline copy_word(i) {
	a = (link <= reused -> FOREIGN : link);
	d_step { good = good && (link > reused || BROKEN == UNCHECKED) }
	d_step { copy[i] = (good -> a : copy[i]); assert(copy[i] != FOREIGN); a = 0 }
}

inline fill() {
	link = (BROKEN == EARLY_LINK -> tag : 0);
	if
	:: d_step { !locked || BROKEN == NO_LOCK; locked = 1; good = 1 }
		link = (BROKEN == EARLY_LINK -> link : tag);
		copied = (BROKEN == EARLY_MARK -> link : copied);
		copy_word(0);
		copy_word(1);
		copied = (good -> link : copied);
		d_step { locked = 0; link = 0; good = 0 }
	:: link = 0	/* the lock is taken, or the fills of this tick are used up */
	fi
}

active [2] proctype reader() {
	byte gets, began, link, a, b;
	bool good;

	do
	:: d_step { gets < GETS; gets++; began = tag; link = copied }
		good = BROKEN == EARLY_TAG && tag == link;
		a = copy[0];
		b = copy[1];
		d_step {
			good = (BROKEN == EARLY_TAG -> good : tag == link);
			assert(!good || (a == b && a >= began && a <= tag));
			a = 0; b = 0; began = 0; link = 0 }
		if
		:: d_step { good; good = 0 }
		:: !good -> fill()
		fi
	:: gets == GETS -> break
	od;
	finished++
}

init { finished == 3; assert(!locked) }
