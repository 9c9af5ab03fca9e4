// SPDX-License-Identifier: GPL-2.0
/*
 * The per-CPU counter on one CPU, with an interrupt before each step of each call in turn.
 *
 * The interrupt makes any two calls.  The results must be those of the three calls in some order,
 * and a rough read must keep the kernel's bound both inside the interrupt and afterwards.  The
 * random searches cannot check that bound so closely, as they do not know each CPU's last batch.
 */
#include <waitfree/percpu_counter.h>

#include "../../src/percpu/pool.h"
#include "percpu_scene.h"

#define BATCH	32
#define LIMIT	1000
#define WIDE	500000

enum what { END, PLAIN, BATCHED, LIMITED, SET, ATTACH, DRAIN };

struct deed {
	const char *name;
	enum what what;
	s64 amount;
	s32 batch;
};

#define ADD(n)		{ "add " #n, PLAIN, n, BATCH }
#define ADD_LOCAL(n)	{ "add_local " #n, BATCHED, n, INT_MAX }
#define SYNC		{ "sync", BATCHED, 0, 1 }

static const struct deed deeds[] = {
	ADD(1), ADD(31), ADD(-31), ADD(-2000), ADD_LOCAL(-WIDE), SYNC,
	{ "limited_add 1", LIMITED, 1, BATCH }, { "limited_add 40", LIMITED, 40, BATCH },
	{ "limited_add 950", LIMITED, 950, BATCH }, { "set to the limit", SET, LIMIT, 1 },
	{ "attach", ATTACH }, { "drain", DRAIN },
};

/* What comes before.  The third leaves a count word of 0. */
static const struct deed histories[][4] = {
	{}, { ADD(31) }, { ADD(31), SYNC, ADD(-31) }, { ADD_LOCAL(-WIDE) }, { ADD(900), ADD(30) },
};

/* The batch of the add that takes the slot, or 0 for a counter that is one word. */
static const s32 first_batches[] = { 0, BATCH, INT_MAX };

static struct {
	struct wf_percpu_counter *counter;
	const struct deed *deed[3];	/* the one that is interrupted, and the interrupt's two */
	bool added[3];
	s64 start, kept;		/* the count before them, and the most that is kept back */
	unsigned int steps, landing;
	const char *fault;
} scene;

static bool make(const struct deed *deed)
{
	struct wf_percpu_counter *counter = scene.counter;

	if (deed->what == PLAIN)
		wf_percpu_counter_add(counter, deed->amount);
	else if (deed->what == BATCHED)
		wf_percpu_counter_add_batch(counter, deed->amount, deed->batch);
	else if (deed->what == LIMITED)
		return wf_percpu_counter_limited_add(counter, LIMIT, deed->amount);
	else if (deed->what == SET)
		wf_percpu_counter_set(counter, deed->amount);
	else if (deed->what == ATTACH)
		scene_heat(counter, BATCH);
	else if (wf_has_slot(wf_form(counter)))
		wf_slot_drain(wf_slot_of(wf_form(counter)));
	return deed->what < ATTACH;
}

/* What the kernel's counter may keep back after a call, if it kept up to @kept before. */
static s64 kept_after(s64 kept, const struct deed *deed, bool added)
{
	return added ? min(kept + abs(deed->amount), deed->batch - 1LL) : kept;
}

static s64 read_error(void)
{
	return abs(wf_percpu_counter_read(scene.counter) - wf_percpu_counter_sum(scene.counter));
}

static u64 step(const struct step *step)
{
	const struct hooks *hooks = host_hooks;
	const struct deed *outer = scene.deed[0];
	s64 kept = scene.kept;
	unsigned int i;

	if (scene.steps++ != scene.landing)
		return host_apply(step);
	host_hooks = NULL;
	for (i = 1; i < 3; i++) {
		scene.added[i] = make(scene.deed[i]);
		kept = kept_after(kept, scene.deed[i], scene.added[i]);
		/* Until the interrupted add is over, a read may miss it. */
		if (read_error() > kept + (outer->what == SET ? 0 : abs(outer->amount)))
			scene.fault = "a rough read inside the interrupt is too far out";
	}
	host_hooks = hooks;
	return host_apply(step);
}

/* Whether the results are those of the interrupted call coming after @place of the others. */
static bool explains(unsigned int place)
{
	s64 count = scene.start, kept = scene.kept;
	unsigned int turn, i;

	for (turn = 0; turn < 3; turn++) {
		i = turn == place ? 0 : turn + (turn < place);
		if (scene.deed[i]->what == LIMITED &&
		    scene.added[i] != (count + scene.deed[i]->amount <= LIMIT))
			return false;
		if (scene.added[i])
			count = (scene.deed[i]->what == SET ? 0 : count) + scene.deed[i]->amount;
		kept = kept_after(kept, scene.deed[i], scene.added[i]);
	}
	return wf_percpu_counter_sum(scene.counter) == count && read_error() <= kept;
}

static bool has_a_mark(void)
{
	s64 form = wf_form(scene.counter);
	const struct wf_counter_cell *cell;

	if (!wf_has_slot(form))
		return false;
	cell = wf_cell_of(wf_slot_of(form), 0);
	return wf_pending_in(atomic64_read(&cell->count)) || wf_cell_ready(cell) == WF_CELL_HELD;
}

/* False if the call ended before the interrupt was due. */
static bool play(s32 first_batch, const struct deed *history, bool ready)
{
	static const struct hooks hooks = { step };

	host_reset(1);
	preempt_disable();
	scene.counter = scene_create(&(struct wf_spec){});
	if (first_batch) {
		scene_heat(scene.counter, first_batch);
		scene_pass();
	}
	for (scene.kept = 0; history->what; history++)
		scene.kept = kept_after(scene.kept, history, make(history));
	scene.start = wf_percpu_counter_sum(scene.counter);
	/* That sum has opened an epoch, and only a cell that is up with it takes the usual add. */
	if (ready)
		wf_percpu_counter_add_batch(scene.counter, 0, INT_MAX);
	scene.steps = 0;
	host_hooks = &hooks;
	scene.added[0] = make(scene.deed[0]);
	host_hooks = NULL;
	if (scene.steps <= scene.landing)
		return false;
	if (!explains(0) && !explains(1) && !explains(2))
		scene.fault = "no order of the calls explains the results and the rough read";
	if (has_a_mark())
		scene.fault = "the cell is still pending or held after the calls";
	return true;
}

/* The last of these is an add that found a word, and has stalled since before the attach. */
static u64 step_with_late_add(const struct step *step)
{
	if (scene.steps++ == scene.landing) {
		host_hooks = NULL;
		wf_percpu_counter_add(scene.counter, 1);
		if (wf_percpu_counter_compare(scene.counter, LIMIT / 2) >= 0)
			scene.fault = "a compare is wrong";
		wf_add_ordered(&scene.counter->word, LIMIT);
	}
	return host_apply(step);
}

/*
 * The compare puts the small add before the late one, so no sum may have the late one alone.
 * The random searches very seldom stall a scan for so long.
 */
static bool sum_agrees_with_compare(void)
{
	static const struct hooks hooks = { step_with_late_add };

	scene.landing = 0;
	do {
		host_reset(1);
		preempt_disable();
		scene.counter = scene_create(&(struct wf_spec){});
		scene_heat(scene.counter, BATCH);
		scene.steps = 0;
		host_hooks = &hooks;
		if (wf_percpu_counter_sum(scene.counter) == LIMIT)
			scene.fault = "a sum has a late add without the one before it";
		host_hooks = NULL;
	} while (!scene.fault && scene.steps > scene.landing++);
	if (scene.fault)
		printf("not ok interrupts percpu_counter: %s\n", scene.fault);
	return !scene.fault;
}

static unsigned int pick(unsigned int *number, unsigned int choices)
{
	unsigned int choice = *number % choices;

	*number /= choices;
	return choice;
}

int main(void)
{
	unsigned int program, rest, i, history, plays = 0;
	s32 first_batch;
	bool ready;

	if (!sum_agrees_with_compare())
		return 1;
	for (program = 0;; program++) {
		rest = program;
		for (i = 0; i < 3; i++)
			scene.deed[i] = &deeds[pick(&rest, ARRAY_SIZE(deeds))];
		history = pick(&rest, ARRAY_SIZE(histories));
		first_batch = first_batches[pick(&rest, ARRAY_SIZE(first_batches))];
		ready = pick(&rest, 2);
		if (rest)
			break;
		for (scene.landing = 0; play(first_batch, histories[history], ready);
		     scene.landing++) {
			plays++;
			if (!scene.fault)
				continue;
			printf("not ok interrupts percpu_counter: %s\n", scene.fault);
			printf("  first batch %d, history %u%s; before step %u of %s: %s, %s\n",
			       first_batch, history, ready ? ", ready" : "", scene.landing,
			       scene.deed[0]->name, scene.deed[1]->name, scene.deed[2]->name);
			return 1;
		}
	}
	printf("%s interrupts percpu_counter: %u executions\n", plays ? "ok" : "not ok", plays);
	return !plays;
}
