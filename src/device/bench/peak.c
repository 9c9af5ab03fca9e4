// SPDX-License-Identifier: GPL-2.0
/* The high-water mark, beside the kernel's usual loop of try_cmpxchg.  Both are inline. */
#include <linux/ktime.h>
#include <waitfree/peak.h>

#include "workload.h"

WF_BLOCK(peak, sizeof(struct wf_peak), wf_peak_init(object))
WF_BLOCK(word, sizeof(atomic64_t), atomic64_set((atomic64_t *)object, 0))

static __always_inline void word_raise(atomic64_t *word, s64 value)
{
	s64 old = atomic64_read(word);

	do {
		if (likely(value <= old))
			return;
	} while (!atomic64_try_cmpxchg(word, &old, value));
}

#define word_read(word)		atomic64_read((atomic64_t *)(word))
#define word_reset(word)	atomic64_xchg((atomic64_t *)(word), 0)

/* Each loop is defined for both marks, from one body that chooses among their calls. */
#define MARK(call, ...)	(ours ? wf_peak_##call(__VA_ARGS__) : word_##call(__VA_ARGS__))
#define BOTH(name)									\
static __always_inline void mark_##name(void *object, struct wf_worker *worker, bool ours); \
WF_OPERATION(ours_##name)								\
{											\
	mark_##name(object, worker, true);						\
}											\
WF_OPERATION(peer_##name)								\
{											\
	mark_##name(object, worker, false);						\
}											\
static __always_inline void mark_##name(void *object, struct wf_worker *worker, bool ours)

/* Of n random values, about ln n raise the mark. */
BOTH(write)
{
	MARK(raise, object, wf_draw(worker));
}

BOTH(read)
{
	wf_keep(MARK(read, object));
}

WF_MIXTURE(ours)
WF_MIXTURE(peer)

BOTH(rise)
{
	MARK(raise, object, MARK(read, object) + 1 + worker->index);
}

BOTH(clear)
{
	MARK(raise, object, 1 + wf_draw(worker));
	wf_keep(MARK(reset, object));
}

/* The longest wait of each interval. */
BOTH(intervals)
{
	if (wf_one_in(worker, 1000))
		wf_keep(MARK(reset, object));
	else
		MARK(raise, object, wf_draw(worker));
}

/* The time of the latest event: each call has a greater value than all that came before it. */
BOTH(latest)
{
	MARK(raise, object, ktime_get_ns());
}

const struct wf_variant wf_peak_variants[] = {
	WF_LOOPS(PEAK, peak, ours),
	WF_LOOPS(PEAK_PEER, word, peer),
	WF_LOOP(PEAK_RISE, peak, ours_rise),
	WF_LOOP(PEAK_RISE_PEER, word, peer_rise),
	WF_LOOP(PEAK_RESET, peak, ours_clear),
	WF_LOOP(PEAK_RESET_PEER, word, peer_clear),
	WF_LOOP(PEAK_INTERVALS, peak, ours_intervals),
	WF_LOOP(PEAK_INTERVALS_PEER, word, peer_intervals),
	WF_LOOP(PEAK_LATEST, peak, ours_latest),
	WF_LOOP(PEAK_LATEST_PEER, word, peer_latest),
	{}
};
