// SPDX-License-Identifier: GPL-2.0
/*
 * How depots give memory back, which the random searches miss, as they destroy nothing.
 *
 * Before each step of each call in turn, another CPU passes the caller's buffer to a second
 * snapshot and destroys that.  The worker then frees the buffer as soon as a grace period could
 * end.  After that, crowds of variables come and go, and are weighed.
 */
#include <signal.h>
#include <stdio.h>
#include <unistd.h>
#include <waitfree/percpu_snapshot.h>
#include <waitfree/snapshot.h>

#include "../../src/core/memory.h"
#include "../../src/core/slim.h"

#define CPUS		2
#define WORDS_MAX	30

enum call { SCAN, CHANGE, GET, UPDATE, TOTALS_SCAN, TOTALS_ADD };

static const struct play {
	const char *name;
	enum call call;
	unsigned int words;
} plays[] = {
	{ "a short scan", SCAN, 7 },
	{ "a long scan", SCAN, WORDS_MAX },
	{ "an add after a store", CHANGE, 7 },
	{ "a typed get", GET, 7 },
	{ "a typed update", UPDATE, 7 },
	{ "a scan of totals", TOTALS_SCAN, 4 },
	/* Only an add to so many words asks whether the totals are open. */
	{ "an add to totals", TOTALS_ADD, WORDS_MAX - 1 },
};

struct seven {
	u64 word[7];
};

struct typed {
	DECLARE_WF_SNAPSHOT(struct seven, value);
};

static struct {
	const struct play *play;
	struct typed *typed;	/* if set, it has the object */
	void *object;
	struct wf_snapshot *second;
	unsigned int steps, landing;
	bool hasty;		/* the control: the worker waits for nobody */
	bool used_freed;
} scene;

static bool is_totals(void)
{
	return scene.play->call >= TOTALS_SCAN;
}

static void must(bool held)
{
	if (!held)
		abort();
}

/* Each of the two calls replaces the buffer of the object. */
static void replace_buffer(void)
{
	u64 words[WORDS_MAX] = {};

	must(is_totals() ? !wf_percpu_snapshot_scan(scene.object, (s64 *)words) :
			   !wf_snapshot_store(scene.object, words));
}

/* Whether a grace period would have to wait for CPU 0. */
static bool in_section(void)
{
	return host_rcu_is_blind ? host_pins : host_preempt_count[0];
}

static void interfere(void)
{
	u64 words[WORDS_MAX] = {};

	host_cpu = 1;
	replace_buffer();
	must(!wf_snapshot_store(scene.second, words));
	wf_snapshot_destroy(scene.second);
	if (wf_depots_age() && (scene.hasty || !in_section()))
		wf_depots_free_aged();
	host_cpu = 0;
}

static u64 step(const struct step *step)
{
	const struct hooks *hooks = host_hooks;

	if (scene.steps++ == scene.landing) {
		host_hooks = NULL;
		interfere();
		host_hooks = hooks;
	}
	scene.used_freed |= step->address && host_is_freed(step->address);
	return host_apply(step);
}

/* The second snapshot gets a buffer of a fixed shelf, and the object a batch to itself. */
static void set_scene(void)
{
	unsigned int words = scene.play->words, slim_words = words + is_totals(), place;
	struct wf_depot *depot;

	host_reset(CPUS);
	scene.second = wf_snapshot_create(slim_words, GFP_KERNEL);
	do
		depot = wf_depot_take(wf_slim_depot_size(slim_words), GFP_KERNEL, &place);
	while (place < depot->fixed * WF_DEPOT_FAN);
	wf_depot_give(depot, place);
	if (is_totals()) {
		scene.object = wf_percpu_snapshot_create(words, GFP_KERNEL);
		return;
	}
	if (scene.play->call >= GET) {
		scene.typed = kvzalloc(sizeof(*scene.typed), GFP_KERNEL);
		must(!wf_snapshot_init(&scene.typed->value, GFP_KERNEL));
		scene.object = scene.typed->value.__view.snap;
	} else {
		scene.object = wf_snapshot_create(words, GFP_KERNEL);
	}
	/* The second store brings back the first buffer. */
	replace_buffer();
	replace_buffer();
}

static void add(struct seven *value, const u64 *delta)
{
	value->word[0] += *delta;
}

static void make_call(void)
{
	u64 words[WORDS_MAX];

	if (scene.play->call == SCAN)
		must(!wf_snapshot_scan(scene.object, words));
	else if (scene.play->call == CHANGE)
		must(!wf_snapshot_fetch_add(scene.object, 0, 1, NULL));
	else if (scene.play->call == GET)
		wf_snapshot_get(&scene.typed->value, (struct seven *)words);
	else if (scene.play->call == UPDATE)
		must(!wf_snapshot_update(&scene.typed->value, add, &(u64){ 1 }));
	else if (scene.play->call == TOTALS_SCAN)
		must(!wf_percpu_snapshot_scan(scene.object, (s64 *)words));
	else
		must(!wf_percpu_snapshot_add(scene.object, 1, (unsigned int[]){ 0 }, (s64[]){ 1 }));
}

/* Returns whether no landing made the call use freed memory, and some landing freed a batch. */
static bool is_safe(const struct play *play, bool blind, bool hasty)
{
	static const struct hooks hooks = { step };
	unsigned int freed = 0;
	size_t before;

	scene = (typeof(scene)){ play, .hasty = hasty };
	for (; scene.landing <= scene.steps; scene.landing++) {
		set_scene();
		before = host_bytes_in_use();
		host_rcu_is_blind = blind;
		scene.steps = 0;
		host_hooks = &hooks;
		make_call();
		host_hooks = NULL;
		wf_depots_free_aged();
		freed += before - host_bytes_in_use() >= 2 * WF_PAGE_BYTES;
	}
	return freed && !scene.used_freed && !host_pins;
}

/* Crowds, which use the depot of the smallest size directly. */

#define CROWD_MAX	(WF_DEPOT_PLACES + 1)

static struct member {
	struct wf_depot *depot;
	unsigned int place;
} crowd[CROWD_MAX];
static unsigned int members;
static bool undercharged;	/* some member cost more than was foreseen */

static atomic64_t *buffer_of(const struct member *member)
{
	return wf_depot_buffer(member->depot, member->place * WF_DEPOT_KINDS);
}

static void join(void)
{
	struct member *member = &crowd[members++];
	long foreseen = wf_depot_overhead(0, members, true);

	member->depot = wf_depot_take(0, GFP_KERNEL, &member->place);
	buffer_of(member)->counter = member->place;
	undercharged |= wf_depot_overhead(0, members, false) > foreseen;
}

/* Returns whether its buffer was still its own. */
static bool leave(unsigned int i)
{
	struct member member = crowd[i];
	bool intact = !host_is_freed(buffer_of(&member)) &&
		      buffer_of(&member)->counter == member.place;

	buffer_of(&member)->counter = -1;
	wf_depot_give(member.depot, member.place);
	crowd[i] = crowd[--members];
	return intact;
}

static void settle(void)
{
	wf_depots_free_surplus();
	wf_depots_free_aged();
	if (wf_depots_age())
		wf_depots_free_aged();
}

/*
 * Whether the charge for the crowd is the memory beyond @kept.  One batch and one shelf are the
 * module's, and the unused buffers of the fixed shelves, under a batch, are charged again.
 */
static bool is_charged(size_t kept)
{
	long charged = members * wf_depot_share(0) + wf_depot_overhead(0, members, false);
	long held = host_bytes_in_use() - kept;

	/* Each share is rounded up to a byte. */
	return held <= charged + 2 * WF_PAGE_BYTES && charged <= held + 2 * WF_PAGE_BYTES + members;
}

/* The crowd swells and dwindles, while the halves of the worker's passes come at any time. */
static bool churn(void)
{
	unsigned int round, goal, seed = 1;
	bool good = true, aged = false;
	size_t kept;

	host_reset(CPUS);
	must(!wf_depots_start());
	kept = host_bytes_in_use();
	for (round = 0; round < 200; round++) {
		goal = round % 2 ? rand_r(&seed) % 50 : rand_r(&seed) % 5000;
		while (members != goal) {
			if (!members || rand_r(&seed) % 4 < (members < goal ? 3 : 1))
				join();
			else
				good &= leave(rand_r(&seed) % members);
			if (rand_r(&seed) % 100)
				continue;
			if (aged)
				wf_depots_free_aged();
			aged = !aged && wf_depots_age();
		}
		settle();
		aged = false;
		good &= is_charged(kept);
	}
	while (members)
		good &= leave(0);
	wf_depots_free_surplus();
	good &= host_bytes_in_use() == kept;
	wf_depots_stop();
	return good && !host_bytes_in_use();
}

static bool overflow(void)
{
	bool good;
	size_t kept;

	host_reset(CPUS);
	must(!wf_depots_start());
	kept = host_bytes_in_use();
	while (members < CROWD_MAX)
		join();
	good = crowd[0].depot != crowd[members - 1].depot && is_charged(kept);
	while (members)
		good &= leave(members - 1);
	wf_depots_free_surplus();
	return good && host_bytes_in_use() == kept;
}

/* A crowd goes before the worker runs.  Returns whether that freed nothing. */
static bool leave_backlog(void)
{
	bool good = true;
	size_t most;

	while (members < 5000)
		join();
	most = host_bytes_in_use();
	while (members)
		good &= leave(0);
	return good && host_bytes_in_use() == most;
}

/* The last to leave frees no backlog.  The next crowd does, so that backlogs do not add up. */
static bool backlog_is_deferred(void)
{
	size_t first;
	bool good;

	host_reset(CPUS);
	must(!wf_depots_start());
	good = leave_backlog();
	first = host_bytes_in_use();
	good &= leave_backlog();
	good &= host_bytes_in_use() == first;
	wf_depots_stop();
	return good && !host_bytes_in_use();
}

/* Each CPU takes a buffer of a different batch for its spare, and one variable is left. */
static bool spares_are_charged(void)
{
	enum { MANY_CPUS = 8, APART = 32 };
	struct wf_snapshot *snaps[MANY_CPUS * APART];
	unsigned int i;
	size_t kept;
	bool good;

	host_reset(MANY_CPUS);
	must(!wf_depots_start());
	kept = host_bytes_in_use();
	join();
	for (i = 0; i < ARRAY_SIZE(snaps); i++)
		snaps[i] = wf_snapshot_create(1, GFP_KERNEL);
	for (i = 0; i < MANY_CPUS; i++) {
		host_cpu = i;
		must(!wf_snapshot_store(snaps[i * APART], &(u64){ 1 }));
	}
	for (i = 0; i < ARRAY_SIZE(snaps); i++)
		wf_snapshot_destroy(snaps[i]);
	settle();
	good = is_charged(kept);
	return leave(0) && good;
}

/* Each length of snapshot has a buffer that holds it, and is not a fifth longer if it is large. */
static bool sizes_fit(void)
{
	unsigned int words, size, first, second, stride = 0, last = -1;
	struct wf_depot *depot;
	bool good = true;

	for (words = 1; words <= 1 + WF_PERCPU_SNAPSHOT_MAX + 1 + WF_SLIM_EXTRA; words++) {
		size = wf_depot_size(words);
		if (size >= WF_DEPOT_SIZES)
			return false;
		if (size != last) {
			host_reset(CPUS);
			depot = wf_depot_take(size, GFP_KERNEL, &first);
			first = wf_desk_of(depot, 0)->spare;
			second = wf_desk_of(depot, 0)->note;
			stride = wf_depot_buffer(depot, second) - wf_depot_buffer(depot, first);
			last = size;
		}
		good &= words <= stride && (!wf_depot_base(size) || 5 * stride <= 6 * words);
	}
	return good;
}

static bool result(bool passed, const char *what, const char *more)
{
	printf("%s depots: %s%s\n", passed ? "ok" : "not ok", what, more);
	return passed;
}

/* A call that follows a link to a freed shelf meets a null pointer. */
static void on_fault(int signal)
{
	static const char line[] = "not ok depots: it crashed\n";

	_exit(1 + (write(STDOUT_FILENO, line, sizeof(line) - 1) < 0));
}

int main(void)
{
	const struct play *play;
	bool passed = true;

	setlinebuf(stdout);
	signal(SIGSEGV, on_fault);
	signal(SIGABRT, on_fault);
	for (play = plays; play < plays + ARRAY_SIZE(plays); play++) {
		passed &= result(is_safe(play, false, false), play->name, " uses no freed buffer");
		passed &= result(is_safe(play, true, false), play->name, " that RCU ignores, too");
	}
	is_safe(plays, false, true);
	passed &= result(scene.used_freed, "a worker that does not wait is caught", "");
	passed &= result(churn(), "crowds are charged what they hold, and give it all back", "");
	passed &= result(overflow(), "a crowd that fills a depot gets another", "");
	passed &= result(spares_are_charged(), "the batches that CPUs keep are charged", "");
	passed &= result(!undercharged, "each new batch and depot is charged in advance", "");
	passed &= result(backlog_is_deferred(), "the last destroy frees no backlog", "");
	passed &= result(sizes_fit(), "each snapshot has a size of buffer", "");
	return !passed;
}
