// SPDX-License-Identifier: GPL-2.0
/* Transfers between two random accounts, beside a lock for each account. */
#include <waitfree/multi.h>

#include "scaling.h"

#define ACCOUNTS	1024

/* Two that differ. */
static __always_inline void choose(struct wf_worker *worker, unsigned int *index)
{
	index[0] = wf_draw(worker) % ACCOUNTS;
	index[1] = (index[0] + 1 + wf_draw(worker) % (ACCOUNTS - 1)) % ACCOUNTS;
}

WF_OBJECT(bank, multi, ACCOUNTS, WF_DEVICE_GFP)

static long bank_footprint(void)
{
	return wf_multi_footprint(ACCOUNTS, WF_MULTI_CALLERS_DEFAULT);
}

static int move_one(u64 *values, unsigned int k, const void *arg)
{
	values[0]--;
	values[1]++;
	return 0;
}

WF_OPERATION(transfer)
{
	unsigned int index[2];

	choose(worker, index);
	wf_served(worker, wf_multi_apply(object, 2, index, move_one, NULL, 0, NULL));
}

static void accounts_init(struct wf_locked_word *account)
{
	unsigned int i;

	for (i = 0; i < ACCOUNTS; i++)
		raw_spin_lock_init(&account[i].lock);
}

WF_BLOCK(accounts, ACCOUNTS * sizeof(struct wf_locked_word), accounts_init)

static noinline void locked_transfer(struct wf_locked_word *from, struct wf_locked_word *to)
{
	raw_spin_lock(&min(from, to)->lock);
	raw_spin_lock_nested(&max(from, to)->lock, SINGLE_DEPTH_NESTING);
	from->value--;
	to->value++;
	raw_spin_unlock(&from->lock);
	raw_spin_unlock(&to->lock);
}

WF_OPERATION(transfer_peer)
{
	struct wf_locked_word *account = object;
	unsigned int index[2];

	choose(worker, index);
	locked_transfer(&account[index[0]], &account[index[1]]);
}

const struct wf_scaling wf_multi_scaling[] = {
	WF_SCALING(TRANSFER, bank, transfer),
	WF_SCALING(TRANSFER_PEER, accounts, transfer_peer),
	{}
};
