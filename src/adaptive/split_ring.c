// SPDX-License-Identifier: GPL-2.0
/*
 * The long-lived adaptive splitter: O(k) steps among k callers during the call.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithms 1 and 2.  It is a ring of 3N one-shot splitters.  A caller takes the
 * one after the last that was used, unless somebody is still in that.  The index of
 * the id in Master says which it was, and is right whenever nobody is calling.
 *
 * An index and its dirty bit are one number here, below 6N, and it is that of the
 * next copy and not the last.  The bit in Y is inverted.  So zeroes are the start.
 */
#include "split_ring.h"

enum status { IDLE, START, ACTIVE };

struct copy {
	atomic_t x;
	atomic_t y;	/* an id, and below it the lap in which it was written */
	atomic_t z;
};

struct member {
	atomic_t status;
	atomic_t index;
};

struct splitter {
	atomic_t *master;
	struct member *member;
	struct copy *copy;
	unsigned int copies;
};

static size_t words_of_one(unsigned int ids)
{
	return 1 + ids * (sizeof(struct member) + 3 * sizeof(struct copy)) / sizeof(atomic_t);
}

struct wf_split_rings wf_split_rings_layout(struct wf_arena *arena, u64 count, unsigned int ids)
{
	atomic_t *words = wf_carve(arena, count, words_of_one(ids) * sizeof(atomic_t));

	return (struct wf_split_rings){ words, ids };
}

static struct splitter splitter_at(const struct wf_split_rings *all, unsigned int which)
{
	atomic_t *master = all->words + which * words_of_one(all->ids);
	struct member *member = (void *)(master + 1);

	return (struct splitter){ master, member, (void *)(member + all->ids), 3 * all->ids };
}

static struct copy *copy_at(const struct splitter *splitter, unsigned int index)
{
	return &splitter->copy[index % splitter->copies];
}

static unsigned int after(const struct splitter *splitter, unsigned int index)
{
	return (index + 1) % (2 * splitter->copies);
}

static unsigned int lap_of(const struct splitter *splitter, unsigned int index)
{
	return index < splitter->copies;
}

/* Algorithm 2.  @index is that of the first copy that we do not know to have been used. */
static void update_index(const struct splitter *splitter, unsigned int me, unsigned int index)
{
	wf_reg_store32(&splitter->member[me].index, index);
	wf_reg_store32(splitter->master, me);

	/* Nobody is met more than three times. */
	while (wf_reg_load32(splitter->master) == me) {
		unsigned int theirs, y = wf_reg_load32(&copy_at(splitter, index)->y);

		if ((y & 1) != lap_of(splitter, index))
			return;
		theirs = wf_reg_load32(&splitter->member[y >> 1].index);
		index = theirs != index ? theirs : after(splitter, index);
		wf_reg_store32(&splitter->member[me].index, index);
	}
}

static bool is_active(const struct splitter *splitter, unsigned int id)
{
	return wf_reg_load32(&splitter->member[id].status) == ACTIVE;
}

/* Lines 2 to 16. */
static enum wf_split compete(const struct splitter *splitter, unsigned int ids, unsigned int me)
{
	unsigned int master = wf_reg_load32(splitter->master);
	unsigned int index = wf_reg_load32(&splitter->member[master].index);
	struct copy *last = copy_at(splitter, index + splitter->copies - 1);
	struct copy *next = copy_at(splitter, index);
	unsigned int owner = index % ids, lap = lap_of(splitter, index);
	bool won;

	/* So the ring turns at most N copies past any caller. */
	if (wf_reg_load32(&splitter->member[owner].status) != IDLE && owner != me)
		return WF_SPLIT_RIGHT;
	if (is_active(splitter, wf_reg_load32(&last->x)) ||
	    is_active(splitter, wf_reg_load32(&last->y) >> 1) ||
	    is_active(splitter, wf_reg_load32(&last->z)))
		return WF_SPLIT_RIGHT;

	wf_reg_store32(&splitter->member[me].status, ACTIVE);
	wf_reg_store32(&next->x, me);
	if ((wf_reg_load32(&next->y) & 1) == lap)
		return WF_SPLIT_RIGHT;
	wf_reg_store32(&splitter->member[me].index, index);
	wf_reg_store32(&next->y, me << 1 | lap);

	won = wf_reg_load32(&next->x) == me;
	if (won) {
		/* Others may write over X and Y, but not over this. */
		wf_reg_store32(&next->z, me);
		won = wf_reg_load32(&next->x) == me;
	}
	update_index(splitter, me, after(splitter, index));
	return won ? WF_SPLIT_STOP : WF_SPLIT_DOWN;
}

enum wf_split wf_split_rings_acquire(const struct wf_split_rings *all, unsigned int which,
				     unsigned int me)
{
	struct splitter splitter = splitter_at(all, which);
	enum wf_split split;

	wf_reg_store32(&splitter.member[me].status, START);
	split = compete(&splitter, all->ids, me);
	if (split != WF_SPLIT_STOP)
		wf_reg_store32(&splitter.member[me].status, IDLE);
	return split;
}

void wf_split_rings_release(const struct wf_split_rings *all, unsigned int which, unsigned int me)
{
	wf_reg_store32(&splitter_at(all, which).member[me].status, IDLE);
}
