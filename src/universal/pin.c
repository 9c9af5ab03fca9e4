// SPDX-License-Identifier: GPL-2.0
/*
 * The read of a wait-free small object, once a store has spoilt its first copy.
 *
 * Herlihy's reader is one more writer.  Ours keeps the buffer that it copies from
 * being reused, as with a hazard pointer.  tests/spin/pin.pml is a model of this.
 *
 * A reader posts a request in its seat, and then pins the current buffer.  Whoever
 * replaces that looks through the seats before reusing it.  A pin that is still to be
 * set could be of any buffer that was current since the request, so the owner sets it
 * for the reader, to the one that is current now.  The first pin stands, and nobody
 * has to try twice.
 *
 * An owner cannot wait for a reader, and has only the one buffer.  So a request comes
 * with the offer of the reader's spare, and the owner of a pinned buffer trades:
 *
 *	         request               pin                trade, or withdrawal
 *	pin      n, nothing    -->     n, buffer    -->   n, buffer
 *	offer    n, spare              n, spare           n, nothing
 *
 * Others may have pinned the same buffer.  A reader that has been given one is its
 * owner, and when it has its copy looks through the seats in its turn.  So between
 * calls no spare is pinned, there are no more buffers than without readers, and nobody
 * copies a state for another.
 */
#include <linux/bitops.h>
#include <linux/bits.h>

#include "pin.h"

static_assert(WF_CPUS_MAX * WF_NESTING_MAX + 1 < WF_TAG_STEP);

static u64 request_of(u64 word)
{
	return word & ~(WF_TAG_STEP - 1);
}

static bool has_place(u64 word)
{
	return word != request_of(word);
}

static unsigned int place_in(u64 word)
{
	return word - request_of(word) - 1;
}

static u64 with_place(u64 word, unsigned int place)
{
	return request_of(word) + place + 1;
}

static unsigned int seat_masks(void)
{
	return DIV_ROUND_UP(wf_participants(), WF_MASK_BITS);
}

void wf_pin_layout(struct wf_universal *object, struct wf_arena *arena)
{
	/* One cache line, as far as it goes. */
	object->posted = wf_carve(arena, seat_masks() + 1, sizeof(*object->posted));
	object->readers = arena->base ? (void *)&object->posted[seat_masks()] : NULL;
	object->seats = wf_carve(arena, wf_participants(), sizeof(*object->seats));
}

/* Pin the current buffer for @request, unless another has.  Returns what the pin then holds. */
static u64 settle(struct wf_universal *object, struct wf_reader_seat *seat, s64 request)
{
	/* Whoever replaces this link sees the request, and whoever sees the pin sees the state. */
	u64 pin = with_place(request, wf_link_place(wf_tag_publish(&object->versions.tag)));

	return atomic64_try_cmpxchg_relaxed(&seat->pin, &request, pin) ? pin : request;
}

/*
 * Trade the spare of @me for the offer of @seat, if that has pinned it.
 *
 * Its request came before the store that replaced our spare, and we have passed a full
 * barrier since we learnt of that store.  So the trade needs no order of its own.
 */
static bool trade(struct wf_universal *object, unsigned int me, struct wf_reader_seat *seat)
{
	struct wf_owner *owner = &wf_small_desk_of(object, me)->owner;
	u64 pin = atomic64_read(&seat->pin);
	s64 offer;

	if (!has_place(pin))
		pin = settle(object, seat, pin);
	if (pin != with_place(pin, wf_spare_of(owner, me)))
		return false;
	offer = atomic64_read(&seat->offer);
	if (request_of(offer) != request_of(pin) || !has_place(offer) ||
	    !atomic64_try_cmpxchg_relaxed(&seat->offer, &offer, request_of(offer)))
		return false;
	wf_spare_set(owner, me, place_in(offer));
	return true;
}

/* Leave @me with a spare that nobody has pinned, or ever will. */
void wf_pin_pass_on(struct wf_universal *object, unsigned int me)
{
	unsigned int mask;

	for (mask = 0; mask < seat_masks(); mask++) {
		struct wf_reader_seat *seats = &object->seats[mask * WF_MASK_BITS];
		u64 posted = atomic64_read(&object->posted[mask]);

		for (; posted; posted &= posted - 1)
			if (trade(object, me, &seats[__ffs64(posted)]))
				return;
	}
}

/* Copy to the desk of @me up to @words words of a state that is current during the call. */
void wf_pin_and_copy(struct wf_universal *object, unsigned int me, unsigned int words)
{
	struct wf_small_desk *desk = wf_small_desk_of(object, me);
	atomic64_t *posted = &object->posted[me / WF_MASK_BITS];
	struct wf_reader_seat *seat = &object->seats[me];
	u64 request = wf_tag_next(atomic64_read(&seat->pin), WF_TAG_STEP, 0);
	u64 bit = BIT_ULL(me % WF_MASK_BITS);
	unsigned int place;
	bool traded;

	atomic_inc(object->readers);
	atomic64_add(bit, posted);
	atomic64_set(&seat->offer, with_place(request, wf_spare_of(&desk->owner, me)));
	/* Pairs with wf_tag_publish() in an owner's settle(), which must publish those too. */
	atomic64_set_release(&seat->pin, request);
	place = place_in(settle(object, seat, request));
	/* Pairs with wf_tag_publish() in an owner's settle(): see the state that it pinned. */
	smp_rmb();
	wf_version_get(wf_version_at(&object->versions, place), wf_desk_state(object, desk), words);

	/*
	 * Withdraw.  Pairs with the control dependency of an owner that sees us gone, and
	 * goes on to reuse the buffer.  If one has traded, it pairs with that one's
	 * wf_tag_swing() or xchg, and stands in for it towards the buffer's other readers.
	 */
	traded = !has_place(atomic64_xchg(&seat->offer, request));
	atomic64_add(-bit, posted);
	atomic_dec(object->readers);
	if (traded) {
		wf_spare_set(&desk->owner, me, place);
		wf_spare_readers(object, me);
	}
}
