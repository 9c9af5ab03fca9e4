/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The per-CPU form of the counter with store buffers, as on x86, where a local add has
 * no barrier.  The checker follows a weaker model, and so runs the add that has one.
 *
 * CPU 0 adds 1, sets a flag, and sums.  CPU 1 looks at the flag, adds 2, and sums.
 * If CPUS is 3, a third sums.  With DRAINS the slot may drain at any time.  It shows that each sum holds
 * the caller's own add, that none holds an add without one that was known to precede
 * it, and that all are nested sets.  BROKEN leaves out the barrier of a sum that cannot
 * open an epoch at once.
 */
#ifndef CPUS
#define CPUS	2
#endif
#ifndef DRAINS
#define DRAINS	0
#endif
#ifndef BROKEN
#define BROKEN	0
#endif
#define COUNT(cpu)	(cpu)
#define TAG(cpu)	(2 + (cpu))	/* what is set aside is always 0 */
#define FLAG		4
#define me		_pid
#define MB		len(buffer[me]) == 0
#define OPENS		(epoch == e - 1 && draining == state)
#define WITHIN(a, b)	(((a) & ~(b)) == 0)

byte mem[5], word, epoch = 1, closed = 1, result, sums[3], finished;
bool ordered, draining;
chan buffer[3] = [3] of { byte, byte };

active [CPUS] proctype cpu() {
	byte e, v, c, i;
	bool last, state;

	if
	:: me < 2 ->
		if :: me == 1 -> ordered = mem[FLAG] :: else fi;
		atomic {
			if
			:: draining -> state = 1
			:: else -> buffer[me]!TAG(me), epoch; buffer[me]!COUNT(me), 1 << me
			fi
		}
		if :: atomic { state; word = word + (1 << me); state = 0 } :: else fi;
		if :: me == 0 -> buffer[me]!FLAG, 1 :: else fi
	:: else
	fi;
	state = draining;
	e = closed + 1;
	if
	:: atomic { MB && OPENS; epoch = e; last = 1 }; goto scan
	:: atomic { !OPENS; e = 0 }; BROKEN || MB
	fi;
	do
	::	atomic { last = (e != 0); e = closed + 1 };
		atomic { MB; if :: OPENS -> epoch = e; last = 1 :: else fi };
scan:		v = word;
		if
		:: atomic { draining != state; state = 1; e = 0; v = 0; last = 0 }
		:: else ->
			for (i : 0 .. 1) {
				c = mem[COUNT(i)];
				atomic { v = v + (!state && mem[TAG(i)] == e -> 0 : c); c = 0 }
			}
			atomic { if :: closed == e - 1 -> closed = e; result = v :: else fi; v = 0; i = 0 };
			if :: last -> break :: else fi
		fi
	od;
	atomic {
		v = result;
		assert(me == 2 || v & 1 << me);
		assert(!(ordered && v == 2));
		for (i : 0 .. 2) { assert(WITHIN(sums[i], v) || WITHIN(v, sums[i])) }
		sums[me] = v; v = 0; e = 0; i = 0; last = 0; state = 0; finished++
	}
}

active proctype memory() {
	byte at, x;

end:	do
	:: atomic { buffer[0]?at, x; mem[at] = x; at = 0; x = 0 }
	:: atomic { buffer[1]?at, x; mem[at] = x; at = 0; x = 0 }
	:: d_step { DRAINS && !draining; draining = 1 }
	od
}

init { finished == CPUS }
