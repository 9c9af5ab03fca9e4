/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The ladders of src/adaptive/ladder.c, as an active set of two groups.
 *
 * Id 0 is in group G0 and id 1 in group G1.  Both join, and id 0 then leaves, while a
 * third process lists them.  Renaming is left out: id i has slot i.  Flights 0 and 1 are
 * the groups', and flight 2 is the top.
 */
#define TOP	2
#define SLOTS	2
#define AT(f, s)	((f) * SLOTS + (s))
#define RUNG(f, s, id)	(AT(f, s) * 2 + (id))

byte word[4], last[6], progress[12], result[12];
/* The ids that the list in progress must have, and those that it may have. */
byte member, busy, must, may;

/* Down from slot @top, to slot s with what is there and below in @out. */
inline descend(f, top, s, out)
{
	s = top;
	do
	:: s == SLOTS -> out = 0; break
	:: else ->
		if
		:: s > top && progress[RUNG(f, top, who)] != seen -> s = top; seen = 0
		:: else ->
			who = last[AT(f, s)];
			seen = progress[RUNG(f, s, who)]
		fi;
		if
		:: atomic { seen % 2 -> s++ }
		:: else -> out = result[RUNG(f, s, who)]; break
		fi
	od;
	atomic { who = 0; seen = 0 }
}

inline gather_group(g, top)
{
	descend(g, top, i, ids);
	do
	:: atomic { i > top -> i--; ids = ids | word[AT(g, i)] }
	:: atomic { else -> i = 0 }; break
	od
}

inline gather_top(top)
{
	descend(TOP, top, j, groups);
	do
	:: atomic { j > top -> j-- };
		gather_group(j, 0);
		atomic { groups = groups | (ids != 0) << j; ids = 0 }
	:: atomic { else -> j = 0 }; break
	od
}

inline begin_rung(f)
{
	progress[RUNG(f, slot, me)]++;
	last[AT(f, slot)] = me
}

inline end_rung(f, value)
{
	atomic { result[RUNG(f, slot, me)] = value; value = 0 };
	progress[RUNG(f, slot, me)]++
}

inline climb_group()
{
	slot = me;
	do
	:: begin_rung(group); gather_group(group, slot); end_rung(group, ids);
		if
		:: atomic { slot -> slot-- }
		:: else -> break
		fi
	od
}

inline climb_top()
{
	slot = group;
	do
	:: begin_rung(TOP); gather_top(slot); end_rung(TOP, groups);
		if
		:: atomic { slot -> slot-- }
		:: else -> break
		fi
	od
}

proctype writer(byte me, group)
{
	byte slot, i, j, who, seen, ids, groups, mine = 1 << me;

	atomic { busy = busy | mine; may = may | mine };
	do
	:: word[AT(group, me)] = mine;
#ifdef BROKEN_TOP_FIRST
		climb_top(); climb_group();
#else
		climb_group(); climb_top();
#endif
		if
		:: atomic { mine -> member = member | mine };
			if
			:: me -> break
			:: else
			fi;
			atomic { member = member & ~mine; must = must & ~mine; mine = 0 }
		:: atomic { else -> busy = busy & ~(1 << me) }; break
		fi
	od
}

init
{
	byte i, j, who, seen, ids, groups, list;

	atomic { run writer(0, G0); run writer(1, G1) };
	atomic { must = member; may = busy };
	gather_top(0);
	do
	:: j < 2 ->
		if
		:: groups & 1 << j -> gather_group(j, 0); list = list | ids
		:: else
		fi;
		j++
	:: else -> break
	od;
	assert(!(must & ~list) && !(list & ~may))
}
