// SPDX-License-Identifier: GPL-2.0
/* The per-CPU counter, in the forms and the calls that only the host can time. */
#include <linux/percpu_counter.h>

#include "../../src/device/bench/peers.h"
#include "../../src/percpu/form.h"
#include "bench.h"

#define OURS		WORKLOAD(WF_PERCPU_COUNTER)
#define LIMIT		100000
/* A sum after so many adds keeps a counter a word. */
#define COLD_ADDS	512

static void *ours_create(void)
{
	return OURS->create();
}

static void ours_destroy(void *counter)
{
	OURS->destroy(counter);
}

static void expect_form(struct wf_percpu_counter *counter, bool slot)
{
	if (wf_has_slot(wf_form(counter)) != slot)
		errx(1, "a counter is not in the form that was to be timed");
}

/* Adds to a word */

static void *cold_create(void)
{
	return ours_create();
}

static void cold_destroy(void *counter)
{
	expect_form(counter, false);
	ours_destroy(counter);
}

static void *word_create(void)
{
	return wf_peer_alloc(sizeof(atomic64_t));
}

WF_OPERATION(cold_add)
{
	wf_percpu_counter_add(object, 1);
	if (unlikely(worker->count % COLD_ADDS == 0))
		wf_keep(wf_percpu_counter_sum(object));
}

WF_OPERATION(word_add)
{
	wf_peer_atomic_add(object, 1);
	if (unlikely(worker->count % COLD_ADDS == 0))
		wf_keep(wf_peer_atomic_read(object));
}

WF_OPERATION(add_then_sum)
{
	wf_percpu_counter_add(object, 1);
	wf_keep(wf_percpu_counter_sum(object));
}

WF_OPERATION(word_add_then_read)
{
	wf_peer_atomic_add(object, 1);
	wf_keep(wf_peer_atomic_read(object));
}

/* Sums of a counter that two CPUs have made busy */

/* A slot is judged by its sums only once it has settled, which takes the worker. */
static void *busy_create(void)
{
	struct wf_percpu_counter *counter = ours_create();
	unsigned int i;

	for (i = 0; i < 4 * WF_HEAT_ADDS; i++) {
		host_cpu = i % 2;
		wf_percpu_counter_inc(counter);
	}
	host_cpu = 0;
	expect_form(counter, true);
	return counter;
}

#define busy_destroy	ours_destroy
#define held_destroy	ours_destroy

static void *held_create(void)
{
	struct wf_percpu_counter *counter = busy_create();

	atomic_set(&wf_slot_of(wf_form(counter))->attached, false);
	return counter;
}

WF_OPERATION(sum)
{
	wf_keep(wf_percpu_counter_sum(object));
}

/* A charge, and some time later its release */

static void *half_full_create(void)
{
	struct wf_percpu_counter *counter = ours_create();

	wf_percpu_counter_set(counter, LIMIT / 2);
	return counter;
}

#define half_full_destroy	ours_destroy
#define peer_half_full_destroy	wf_peer_counter_destroy

static void *peer_half_full_create(void)
{
	struct percpu_counter *counter = wf_peer_counter_create();

	percpu_counter_set(counter, LIMIT / 2);
	return counter;
}

/* Each thread charges this many, one at a time, and gives them back together. */
#define CHARGES		64

WF_OPERATION(charge)
{
	WARN_ON_ONCE(!wf_percpu_counter_limited_add(object, LIMIT, 1));
	if (worker->count % CHARGES == CHARGES - 1)
		wf_percpu_counter_sub(object, CHARGES);
}

WF_OPERATION(peer_charge)
{
	WARN_ON_ONCE(!percpu_counter_limited_add(object, LIMIT, 1));
	if (worker->count % CHARGES == CHARGES - 1)
		percpu_counter_sub(object, CHARGES);
}

/* Adds, with a sum now and then */

#define POLL_CALLS	500

WF_OPERATION(polled)
{
	if (unlikely(worker->count % POLL_CALLS == 0))
		wf_keep(wf_percpu_counter_sum(object));
	else
		wf_percpu_counter_add(object, 1);
}

WF_OPERATION(peer_polled)
{
	if (unlikely(worker->count % POLL_CALLS == 0))
		wf_keep(percpu_counter_sum(object));
	else
		percpu_counter_add(object, 1);
}

/* Against a number that is far away */

WF_OPERATION(compare)
{
	wf_percpu_counter_add(object, 1);
	wf_keep(wf_percpu_counter_compare(object, -(1LL << 30)));
}

WF_OPERATION(peer_compare)
{
	percpu_counter_add(object, 1);
	wf_keep(percpu_counter_compare(object, -(1LL << 30)));
}

#define WORD(loop)	"atomic64", SIDE(cold, loop)
#define PEER		"percpu_counter"

const struct bench_case percpu_counter_cases[] = {
	{ "percpu_counter_cold", 1, 1.3, WORD(cold_add),
	  LOOP(word_create, wf_peer_destroy, word_add) },
	{ "percpu_counter_mix", 2, 1.3, WORD(add_then_sum),
	  LOOP(word_create, wf_peer_destroy, word_add_then_read), .work = true },
	{ "percpu_counter_sum", 1, 0.1, PEER, &(const struct wf_workload){
		busy_create, busy_destroy, .read = sum }, WORKLOAD(PERCPU_COUNTER), .reads = 100 },
	{ "percpu_counter_scan", 1, 0.1, PEER, &(const struct wf_workload){
		held_create, held_destroy, .read = sum }, WORKLOAD(PERCPU_COUNTER), .reads = 100 },
	{ "percpu_counter_limit", 2, 0.1, PEER, SIDE(half_full, charge),
	  SIDE(peer_half_full, peer_charge) },
	{ "percpu_counter_polled", 2, 1.0, PEER, SIDE(ours, polled),
	  SIDE(wf_peer_counter, peer_polled) },
	{ "percpu_counter_compare", 2, 1.1, PEER, SIDE(ours, compare),
	  SIDE(wf_peer_counter, peer_compare) },
	{}
};
