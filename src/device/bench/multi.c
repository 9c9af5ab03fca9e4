// SPDX-License-Identifier: GPL-2.0
/* Operations on several words, beside a lock for each word. */
#include <waitfree/multi.h>

#include "workload.h"

#define MULTI(name, words)							\
static unsigned int name##_size(void)						\
{										\
	return words;								\
}										\
WF_OBJECT(name, wf_multi_footprint(name##_size(), WF_MULTI_CALLERS_DEFAULT),	\
	  wf_multi_create(name##_size(), WF_DEVICE_GFP), wf_multi_destroy)

/* Two words at once.  Each worker has its own, so every swap succeeds. */

MULTI(multi, 2 * nr_cpu_ids)
WF_OBJECT(words, wf_peer_words_footprint(), wf_peer_words_create(), wf_peer_destroy)

WF_OPERATION(multi_write)
{
	unsigned int index[] = { 2 * worker->index, 2 * worker->index + 1 };
	u64 expected[] = { worker->swaps, worker->swaps };
	u64 desired[] = { worker->swaps + 1, worker->swaps + 1 };

	WARN_ON_ONCE(wf_multi_cas(object, 2, index, expected, desired));
	worker->swaps++;
}

WF_OPERATION(multi_read)
{
	unsigned int index[] = { 2 * worker->index, 2 * worker->index + 1 };
	u64 values[2];

	wf_keep(wf_multi_read(object, 2, index, values));
}

static __always_inline void words_swap(struct wf_locked_word *words, struct wf_worker *worker,
				       typeof(wf_peer_words_cas) cas)
{
	u64 expected[] = { worker->swaps, worker->swaps };
	u64 desired[] = { worker->swaps + 1, worker->swaps + 1 };

	WARN_ON_ONCE(!cas(&words[2 * worker->index], expected, desired));
	worker->swaps++;
}

/* With no readers, the peer has no use for seqcounts. */
WF_OPERATION(words_write)
{
	words_swap(object, worker, wf_peer_words_cas);
}

WF_OPERATION(words_read)
{
	struct wf_locked_word *words = object;
	u64 values[2];

	wf_peer_words_read(&words[2 * worker->index], values);
}

WF_OPERATION(words_mixture)
{
	if (wf_next_is_read(worker))
		words_read_once(object, worker);
	else
		words_swap(object, worker, wf_peer_words_cas_seq);
}

WF_MIXTURE(multi)

/* One worker that swaps three words, or any number that add to the same two */

MULTI(three, 3)

WF_OPERATION(multi_cas3)
{
	static const unsigned int all[] = { 0, 1, 2 };
	u64 n = worker->count, expected[] = { n, n, n }, desired[] = { n + 1, n + 1, n + 1 };

	WARN_ON_ONCE(wf_multi_cas(object, 3, all, expected, desired));
}

static WF_OUT_OF_LINE bool swap_three(struct wf_locked_word *word, const u64 *expected,
				      const u64 *desired)
{
	bool equal = true;
	unsigned int i;

	wf_lock_pair(word);
	raw_spin_lock_nested(&word[2].lock, SINGLE_DEPTH_NESTING + 1);
	for (i = 0; i < 3; i++)
		equal &= word[i].value == expected[i];
	for (i = 0; equal && i < 3; i++)
		word[i].value = desired[i];
	raw_spin_unlock(&word[2].lock);
	wf_unlock_pair(word);
	return equal;
}

WF_OPERATION(locked_cas3)
{
	u64 n = worker->count, expected[] = { n, n, n }, desired[] = { n + 1, n + 1, n + 1 };

	WARN_ON_ONCE(!swap_three(object, expected, desired));
}

static int add_one(u64 *values, unsigned int k, const void *arg)
{
	values[0]++;
	values[1]++;
	return 0;
}

WF_OPERATION(multi_add2)
{
	static const unsigned int both[] = { 0, 1 };

	wf_served(worker, wf_multi_apply(object, 2, both, add_one, NULL, 0, NULL));
}

WF_OPERATION(locked_add2)
{
	struct wf_locked_word *word = object;

	wf_lock_pair(word);
	word[0].value++;
	word[1].value++;
	wf_unlock_pair(word);
}

/* Transfers between two random accounts */

#define ACCOUNTS	1024
#define FEW_ACCOUNTS	16

/* Two that differ. */
static __always_inline void choose(struct wf_worker *worker, unsigned int accounts,
				   unsigned int *index)
{
	index[0] = wf_draw(worker) % accounts;
	index[1] = (index[0] + 1 + wf_draw(worker) % (accounts - 1)) % accounts;
}

MULTI(bank, ACCOUNTS)
MULTI(small_bank, FEW_ACCOUNTS)

static int move_one(u64 *values, unsigned int k, const void *arg)
{
	values[0]--;
	values[1]++;
	return 0;
}

static __always_inline void pay(void *bank, struct wf_worker *worker, unsigned int accounts)
{
	unsigned int index[2];

	choose(worker, accounts, index);
	wf_served(worker, wf_multi_apply(bank, 2, index, move_one, NULL, 0, NULL));
}

static void accounts_init(struct wf_locked_word *account)
{
	unsigned int i;

	for (i = 0; i < ACCOUNTS; i++)
		raw_spin_lock_init(&account[i].lock);
}

WF_BLOCK(accounts, ACCOUNTS * sizeof(struct wf_locked_word), accounts_init(object))

static noinline void locked_transfer(struct wf_locked_word *from, struct wf_locked_word *to)
{
	raw_spin_lock(&min(from, to)->lock);
	raw_spin_lock_nested(&max(from, to)->lock, SINGLE_DEPTH_NESTING);
	from->value--;
	to->value++;
	raw_spin_unlock(&from->lock);
	raw_spin_unlock(&to->lock);
}

static __always_inline void pay_peer(struct wf_locked_word *account, struct wf_worker *worker,
				     unsigned int accounts)
{
	unsigned int index[2];

	choose(worker, accounts, index);
	locked_transfer(&account[index[0]], &account[index[1]]);
}

WF_OPERATION(transfer)
{
	pay(object, worker, ACCOUNTS);
}

WF_OPERATION(transfer_peer)
{
	pay_peer(object, worker, ACCOUNTS);
}

WF_OPERATION(crowded)
{
	pay(object, worker, FEW_ACCOUNTS);
}

WF_OPERATION(crowded_peer)
{
	pay_peer(object, worker, FEW_ACCOUNTS);
}

const struct wf_variant wf_multi_variants[] = {
	WF_LOOPS(MULTI, multi, multi),
	WF_LOOPS(WORD_LOCKS, words, words),
	WF_LOOP(SWAP_THREE, three, multi_cas3, .workers_max = 1),
	WF_LOOP(SWAP_THREE_PEER, words, locked_cas3, .workers_max = 1),
	WF_LOOP(ADD_TO_TWO, three, multi_add2),
	WF_LOOP(ADD_TO_TWO_PEER, words, locked_add2),
	WF_LOOP(TRANSFER, bank, transfer),
	WF_LOOP(TRANSFER_PEER, accounts, transfer_peer),
	WF_LOOP(CROWDED, small_bank, crowded),
	WF_LOOP(CROWDED_PEER, accounts, crowded_peer),
	{}
};
