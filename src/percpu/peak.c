// SPDX-License-Identifier: GPL-2.0
/*
 * The high-water mark, when the first cmpxchg has not settled the matter.
 *
 * A loop of cmpxchg could lose for ever, to smaller values or to resets.  So a caller that has
 * lost a few times posts a request on core/board.h and sets a flag in the mark's word.
 * That makes every ordinary cmpxchg fail, and starts a "round", which carries out all the
 * requests for that mark.  Any caller that has a request can take the round to its next phase:
 *
 *	FLAGGED		The word is the flag and the value.
 *	OPEN		Find the greatest value that is requested.  The next phase has it.
 *	RAISED		Answer the raises that this value satisfies.  If a reset is requested
 *			choose one, and otherwise end the round.
 *	CLEARED		The value is 0.  Give the old one to the chosen reset, and excuse the
 *			other resets, which have nothing to clear.  End the round.
 *
 * After a reset a value can recur, and a slow helper's cmpxchg could then repeat a raise.  So in
 * the last three phases the word is a "ticket", which does not recur: a new id of the board's,
 * with bit 62 set and the phase as its kind.  The value is then in a note of the participant that
 * installed the ticket.  No call returns while its own ticket is in the word.
 *
 * tests/spin/peak.pml is a model of this.
 */
#include <linux/export.h>
#include <linux/minmax.h>

#include "../core/board.h"
#include "../core/pause.h"
#include "peak.h"

/* Looks at the word before a caller posts a request.  One that finds a round pauses. */
#define TRIES		4

#define FLAG		S64_MIN
#define TICKET		WF_BOARD_NOT_ID

static_assert(TICKET - 1 == WF_PEAK_MAX);

enum phase { PLAIN = -1, FLAGGED, OPEN, RAISED, CLEARED };

/* An answer is the mark's value, or the id of a reset with this bit set. */
#define EXCUSED		WF_BOARD_NOT_ID

/* A caller's copy of the word, and of its note. */
struct round {
	struct wf_peak *peak;
	s64 word;
	s64 value;	/* if CLEARED, the one before the reset */
	s64 reset;	/* the id of the chosen reset, or 0 */
};

/* Tickets take the two notes in turn, so that the next can be prepared beside the present one. */
static struct wf_board_note *note_of(u64 ticket)
{
	return &wf_board_slot(ticket)->note[ticket / WF_BOARD_STEP % 2];
}

static enum phase phase_of(s64 word)
{
	if (word >= 0)
		return PLAIN;
	return word & TICKET ? wf_board_kind(word) : FLAGGED;
}

static bool is_current(const struct round *round)
{
	return atomic64_read(&round->peak->word) == round->word;
}

static void load_word(struct round *round)
{
	/* Pairs with each cmpxchg of the word: see the note, the requests and the answers. */
	round->word = atomic64_read_acquire(&round->peak->word);
}

/* Find what the word stands for.  Returns false if it has changed, and the note may have too. */
static __always_inline bool load_note(struct round *round)
{
	if (phase_of(round->word) < OPEN) {
		round->value = round->word & WF_PEAK_MAX;
		round->reset = 0;
		return true;
	}
	round->value = wf_board_read_note(note_of(round->word), &round->reset);
	return is_current(round);
}

static s64 new_ticket(const struct round *round, enum phase phase, unsigned int me)
{
	s64 ticket = wf_board_new_id(me, phase) | TICKET;

	wf_board_write_note(note_of(ticket), round->value, round->reset);
	return ticket;
}

static bool replace_word(const struct round *round, s64 next)
{
	s64 word = round->word;

	/*
	 * The release pairs with load_word() and wf_peak_read().
	 * Unchecked: the acquire is for a reset whose value has been cleared and raised again since
	 * it was loaded, so that it sees what came before the later raise.  The checker's values
	 * do not recur.
	 */
	return atomic64_try_cmpxchg(&round->peak->word, &word, next);
}

/* Change the state of a request from @state.  That fails if someone else has done so. */
static bool answer(s64 state, s64 result)
{
	/* It needs no ordering: the owner then acquires the word, by a read-modify-write. */
	return atomic64_try_cmpxchg_relaxed(&wf_board_slot(state)->request.tag, &state, result);
}

/* Do the work of a ticket's phase, and leave in @round the note of the next. */
static void serve(struct round *round)
{
	enum phase phase = phase_of(round->word);
	unsigned int cpu, participant;
	s64 id, goal;

	if (phase == CLEARED) {
		/* A slow helper from an earlier round may have excused the chosen reset. */
		if (!answer(round->reset, round->value))
			answer(round->reset | EXCUSED, round->value);
		round->value = 0;
		round->reset = 0;
	}
	for_each_possible_cpu(cpu) {
		for (participant = cpu * WF_NESTING_MAX; wf_cpu_of(participant) == cpu;
		     participant++) {
			id = wf_board_find(participant, round->peak, &goal);
			if (!id)
				continue;
			/* A request that came after the ticket had gone is none of its business. */
			if (!is_current(round))
				return;
			if (phase == OPEN)
				round->value = max(round->value, goal);
			else if (goal != WF_PEAK_RESET && goal <= round->value)
				answer(id, round->value);
			else if (goal == WF_PEAK_RESET && phase == RAISED)
				round->reset = id;
			else if (goal == WF_PEAK_RESET)
				answer(id, id | EXCUSED);
		}
	}
}

/* Help, if the word is in a phase after @done, until that round is over. */
static void finish_round(struct round *round, enum phase done, unsigned int me)
{
	enum phase phase;

	for (; (phase = phase_of(round->word)) > done; load_word(round)) {
		done = phase;
		if (!load_note(round))
			continue;
		if (phase != FLAGGED)
			serve(round);
		if (!is_current(round))
			continue;
		if (phase < RAISED || round->reset)
			replace_word(round, new_ticket(round, phase + 1, me));
		else
			replace_word(round, round->value);
	}
}

/* Post a request, and help until it is answered.  A read or a reset returns the mark's value. */
noinline s64 wf_peak_ask(struct wf_peak *peak, s64 goal, unsigned int me)
{
	struct round round = { peak };
	s64 state;

	wf_board_post(me, peak, 0, goal);
	/*
	 * The first round may have searched before we posted.  The second cannot miss us, and a
	 * third is needed only if change_too_deep() has cut one short.
	 */
	do {
		/* On x86 an OR that returns the word would be a loop of cmpxchg. */
		atomic64_or(FLAG, &peak->word);
		load_word(&round);
		finish_round(&round, PLAIN, me);
	} while (wf_board_is_pending(me));

	/*
	 * The answer may be that of a slow helper from an earlier round, while the present round
	 * has found the request pending and is about to carry it out.  That must not happen after
	 * we have returned.  This pairs with load_word(): later rounds see the answer.
	 * Unchecked: without the release, a round that begins after we have returned could still
	 * find the request pending.  No search has drawn that schedule.  wf_board_post() also
	 * relies on this full barrier.
	 */
	round.word = atomic64_fetch_add(0, &peak->word);
	finish_round(&round, FLAGGED, me);
	state = atomic64_read(&wf_board_slot(me)->request.tag);
	wf_board_remove(me);
	return max(state, 0LL);
}

/*
 * One try without a request.  It swaps only a word that is PLAIN, unless it is to @intrude.
 * Returns the mark's value before the call, or a negative number if the try failed.
 */
static __always_inline s64 try_change(struct round *round, s64 goal, bool intrude)
{
	enum phase phase;
	s64 value;

	load_word(round);
	if (!load_note(round))
		return -EAGAIN;
	phase = phase_of(round->word);
	value = phase == CLEARED ? 0 : round->value;
	if (goal == WF_PEAK_RESET ? !value : goal <= value)
		return value;
	if (phase != PLAIN && !intrude)
		return -EAGAIN;
	if (phase > OPEN)
		serve(round);
	return replace_word(round, max(goal, 0LL)) ? value : -EAGAIN;
}

/*
 * With no slot on the board a caller can neither post a request nor install a ticket.  So it
 * gives the answers that a round owes, and ends the round with its own change.  The other
 * requests stay pending.
 */
static noinline s64 change_too_deep(struct wf_peak *peak, s64 goal)
{
	struct round round = { peak };
	s64 result;

	do {
		result = try_change(&round, goal, true);
	} while (result < 0);
	return result;
}

static noinline s64 change(struct wf_peak *peak, s64 goal)
{
	struct round round = { peak };
	unsigned int me, try;
	s64 result = -EAGAIN;

	if (wf_too_deep())
		return change_too_deep(peak, goal);
	me = wf_enter_at(wf_nesting());
	for (try = 0; try < TRIES && result < 0; try++) {
		if (round.word < 0)
			wf_pause(me, WF_PAUSE_MAX_NS / TRIES);
		result = try_change(&round, goal, false);
	}
	if (unlikely(result < 0))
		result = wf_peak_ask(peak, goal, me);
	wf_leave(me);
	return result;
}

/* The rest of wf_peak_raise() and wf_peak_read().  With a @value of 0 it returns the mark's. */
s64 __wf_peak_raise(struct wf_peak *peak, s64 value)
{
	return change(peak, min(max(value, 0LL), WF_PEAK_MAX));
}
EXPORT_SYMBOL_GPL(__wf_peak_raise);

/**
 * wf_peak_reset() - read a high-water mark and set it to 0, at one moment
 * @peak: the mark
 *
 * Each raise counts either before a reset or after it, and never on both sides.  To start again
 * from a present level, reset the mark first, and then read that level and raise the mark to it.
 *
 * Context: Any.
 * Return: As wf_peak_read().
 */
s64 wf_peak_reset(struct wf_peak *peak)
{
	s64 word = atomic64_read(&peak->word);

	/* Pairs with the release in wf_peak_raise(). */
	if (likely(!word || (word > 0 && atomic64_try_cmpxchg_acquire(&peak->word, &word, 0))))
		return word;
	return change(peak, WF_PEAK_RESET);
}
EXPORT_SYMBOL_GPL(wf_peak_reset);
