/* SPDX-License-Identifier: GPL-2.0 */
/* Add and sum for a counter in any form.  The caller is in a section of grace.h. */
#ifndef _WF_FORM_H
#define _WF_FORM_H

#include <linux/jiffies.h>

#include "scan.h"

/* A counter's heat is a stamp from the start of its present run of adds, plus the adds since. */
#define WF_HEAT_ADDS	1024
/* A stamp has this bit if the last run would have been cheaper per-CPU, and above it the time. */
#define WF_HEAT_STAMPED	(2 * WF_HEAT_ADDS)
#define WF_HEAT_JIFFY	(4 * WF_HEAT_ADDS)

/*
 * One add in about WF_SAMPLE_ADDS is a sample.  A counter's samples word has these fields, which
 * start again with each run.  They are only hints, so racing updates may be lost.
 */
#define WF_SAMPLE_ADDS		16
#define WF_SAMPLE_CPU		0x3fff		/* that made the last sample */
#define WF_SAMPLE_HANDOVER	BIT(14)		/* samples by another CPU than the one before */
#define WF_SAMPLE_SUM		BIT(21)		/* the weight of sums that closely followed one */
#define WF_SAMPLE_OPEN		BIT(28)		/* no sum has been counted since the last sample */

static_assert(WF_CPUS_MAX <= WF_SAMPLE_CPU);

/*
 * A pinned add keeps nothing back from a rough read, as its CPU may be offline.  With such a
 * batch it takes no slot either, which matters because it cannot wake the worker.
 */
#define WF_PINNED_BATCH	1

static inline u32 wf_heat_stamp(void)
{
	return (u32)jiffies * WF_HEAT_JIFFY + WF_HEAT_STAMPED;
}

/* Count an add to the word, roughly.  True if it is time for wf_form_review(). */
static __always_inline bool wf_heat(struct wf_percpu_counter *c)
{
	u32 heat = atomic_read(&c->heat) + 1U;

	atomic_set(&c->heat, heat);
	return unlikely(heat % WF_SAMPLE_ADDS == 0);
}

void wf_form_count_sum(struct wf_percpu_counter *c, u32 samples);

/*
 * Count a sum of the word, if it is the run's first or closely follows a sample.  Other sums write
 * nothing, so that many readers can share the cache line.
 */
static __always_inline void wf_sample_sum(struct wf_percpu_counter *c)
{
	u32 samples = atomic_read(&c->samples);

	if (unlikely(samples & WF_SAMPLE_OPEN) &&
	    (samples < WF_SAMPLE_OPEN + WF_SAMPLE_SUM ||
	     (u32)atomic_read(&c->heat) % WF_SAMPLE_ADDS <= 1))
		wf_form_count_sum(c, samples);
}

/* The count, if @form has no slot and still holds. */
static __always_inline bool wf_word_sum(struct wf_percpu_counter *c, s64 form, s64 *sum)
{
	wf_readers_mb();
	*sum = (u64)atomic64_read(&c->word) + wf_base_of(form);
	wf_readers_mb();
	/* A slot cannot come and go within a call, as that takes a grace period. */
	return likely(atomic64_read(&c->form) == form);
}

/* Around a change to the word that no limited add to a cell may overlap: see limit.c. */
static inline void wf_word_adder_begin(struct wf_percpu_counter *c)
{
	atomic_inc(&c->word_adders);
	/* Pairs with the barrier after the mark in swap_in_cell(). */
	smp_mb__after_atomic();
}

static inline void wf_word_adder_end(struct wf_percpu_counter *c)
{
	/*
	 * Pairs with word_adders_are_over().  Unchecked: only a set needs it, as an add ends with a
	 * barrier.  No search on weak memory has both sets and limited adds.
	 */
	atomic_fetch_add_release(-1, &c->word_adders);
}

void wf_form_review(struct wf_percpu_counter *c, s64 delta, s32 batch);
bool wf_form_detach(struct wf_percpu_counter *c, struct wf_counter_slot *slot, s64 total);
void wf_form_add(struct wf_percpu_counter *c, s64 delta, s32 batch);
s64 wf_form_sum(struct wf_percpu_counter *c);
s64 wf_slot_rough(struct wf_percpu_counter *c, struct wf_counter_slot *slot);

/* The count, for a caller that has just loaded @form. */
static __always_inline s64 wf_sum(struct wf_percpu_counter *c, s64 form)
{
	struct wf_scan scan;

	if (wf_has_slot(form))
		scan = wf_slot_sum_alone(c, wf_slot_of(form));
	else
		scan.done = wf_word_sum(c, form, &scan.sum);
	return likely(scan.done) ? scan.sum : wf_form_sum(c);
}

#endif /* _WF_FORM_H */
