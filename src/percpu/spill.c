// SPDX-License-Identifier: GPL-2.0
/*
 * The spill area, where a per-CPU snapshot keeps the updates that are too deep for a row.
 *
 * Such an update is no participant, so it has no memory that others could read, and it must not
 * wait for a call that it may have interrupted.  Each generation has a state word and two banks,
 * which all CPUs share.  One bank holds the spilled totals.  A writer claims the state with a new
 * ticket, fills the other bank with those totals and its changes, and commits by switching banks.
 *
 * Any writer may take the claim from another, who then starts again.  The loser may be about to
 * write to the bank, so a bank is made of cells, each of which is half a word and the ticket of its
 * writer.  A writer swaps a cell only if it had the claim after loading it.  The winner gives every
 * cell a new ticket, so the loser's one late swap is overwritten or fails.
 *
 * This is obstruction-free, and not wait-free.  A writer gives the holder of the claim time to
 * finish, and twice as long after each loss.  Readers never wait for a writer, but read again after
 * a commit.
 *
 * tests/spin/percpu_spill.pml is a model of this.
 */
#include "spill.h"

/* The state has the ticket in its upper half, and twice the number of commits in its lower. */
#define CLAIMED		1
#define TICKET		BIT_ULL(32)

/* A writer looks at a claim so many times for each word, and doubles that up to so often. */
#define LOOKS_FOR_A_WORD 32
#define DOUBLINGS_MAX	10

static unsigned int generation_words(unsigned int words)
{
	return 1 + 2 * 2 * words;
}

size_t wf_spill_words(unsigned int words)
{
	return 2 * generation_words(words);
}

static unsigned int generation_of(u64 epoch)
{
	return !!(epoch & WF_GENERATION_1);
}

static atomic64_t *state_of(const struct wf_percpu_snapshot *snap, unsigned int generation)
{
	return snap->spill + generation * generation_words(snap->words);
}

static u32 commits_in(u64 state)
{
	return lower_32_bits(state) / 2;
}

/* The bank that holds the totals after so many @commits. */
static atomic64_t *bank_of(atomic64_t *state, unsigned int words, u32 commits)
{
	return state + 1 + commits % 2 * 2 * words;
}

static u64 word_in(const atomic64_t *bank, unsigned int i)
{
	return lower_32_bits(atomic64_read(&bank[2 * i])) |
	       (u64)atomic64_read(&bank[2 * i + 1]) << 32;
}

/*
 * Claim the state once it is free, or has had one holder for so many @looks.  Returns the state
 * with our claim in it, or 0 if another writer has come first.
 */
static u64 claim(atomic64_t *state, unsigned int looks)
{
	s64 mine, last, found = atomic64_read(state);
	unsigned int same = 0;

	while ((found & CLAIMED) && same < looks) {
		cpu_relax();
		last = found;
		found = atomic64_read(state);
		same = found == last ? same + 1 : 0;
	}
	mine = (found + TICKET) | CLAIMED;
	/* Pairs with the last commit: we see its bank. */
	return atomic64_try_cmpxchg_acquire(state, &found, mine) ? mine : 0;
}

/* Returns false if we have lost the claim. */
static bool put_half(atomic64_t *state, u64 mine, atomic64_t *cell, u32 half)
{
	s64 old;

	do {
		old = atomic64_read(cell);
		if (!wf_tag_valid(state, mine))
			return false;
		/* Pairs with that check: whoever loads this cell then sees our claim. */
	} while (!atomic64_try_cmpxchg_release(cell, &old, round_down(mine, TICKET) | half));
	return true;
}

static bool try_update(atomic64_t *state, u64 mine, unsigned int words,
		       const struct wf_changes *changes)
{
	const atomic64_t *from = bank_of(state, words, commits_in(mine));
	atomic64_t *to = bank_of(state, words, commits_in(mine) + 1);
	unsigned int i, j;
	u64 word;

	for (i = 0; i < words; i++) {
		word = word_in(from, i);
		for (j = 0; j < changes->count; j++)
			if (changes->word[j] == i)
				word = wf_field_merge(word, changes->value[j],
						      changes->extremes >> j & 1);
		if (!put_half(state, mine, &to[2 * i], lower_32_bits(word)) ||
		    !put_half(state, mine, &to[2 * i + 1], upper_32_bits(word)))
			return false;
	}
	/* The carry out of CLAIMED counts the commit. */
	return wf_tag_swing(state, mine, mine + 1);
}

/* The caller is in a section, so that a reset waits for it. */
void wf_spill_update(struct wf_percpu_snapshot *snap, const struct wf_changes *changes)
{
	/* Pairs with the add in wf_reset(): we see the area as the reset before that left it. */
	u64 epoch = wf_load_rcsc(atomic64_read_acquire, &snap->rows.epoch);
	atomic64_t *state = state_of(snap, generation_of(epoch));
	unsigned int looks = LOOKS_FOR_A_WORD * snap->words, losses = 0;
	u64 mine;

	atomic_or(WF_DEEP_SPILLED, &snap->deep);
	for (;;) {
		mine = claim(state, looks << losses);
		if (mine && try_update(state, mine, snap->words, changes))
			return;
		losses += mine && losses < DOUBLINGS_MAX;
	}
}

static void merge_bank(const struct wf_percpu_snapshot *snap, const atomic64_t *bank, u64 *values)
{
	unsigned int i, kind;

	for (i = 0; i < snap->words; i++) {
		kind = wf_word_kind(snap, i);
		values[i] = wf_field_flip(wf_field_merge(wf_field_flip(values[i], kind),
							 word_in(bank, i), kind), kind);
	}
}

/*
 * Empty the area for the generation of @epoch, which has no writers left, and merge what it had
 * into @values.  This counts as two commits, so that a reader that sleeps through two resets, and
 * finds the generation the same, still notices.
 */
void wf_spill_take(struct wf_percpu_snapshot *snap, u64 epoch, u64 *values)
{
	atomic64_t *state = state_of(snap, generation_of(epoch));
	u32 commits = commits_in(atomic64_fetch_add_relaxed(4, state));
	atomic64_t *bank = bank_of(state, snap->words, commits);
	unsigned int i;

	merge_bank(snap, bank, values);
	for (i = 0; i < 2 * snap->words; i++)
		atomic64_set(&bank[i], 0);
}

void wf_spill_look_closely(struct wf_percpu_snapshot *snap, struct wf_spill_view *view)
{
	view->commits[0] = commits_in(wf_tag_link(state_of(snap, 0)));
	view->commits[1] = commits_in(wf_tag_link(state_of(snap, 1)));
	view->generation = generation_of(wf_tag_link(&snap->rows.epoch));
}

bool wf_spill_merge_used(struct wf_percpu_snapshot *snap, const struct wf_spill_view *view,
			 u64 *values)
{
	merge_bank(snap, bank_of(state_of(snap, view->generation), snap->words,
				 view->commits[view->generation]), values);
	/* Pairs with the swaps of cells: if one was overwritten, we see a later commit. */
	return generation_of(wf_tag_link_again(&snap->rows.epoch)) == view->generation &&
	       commits_in(atomic64_read(state_of(snap, 0))) == view->commits[0] &&
	       commits_in(atomic64_read(state_of(snap, 1))) == view->commits[1];
}
