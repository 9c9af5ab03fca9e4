// SPDX-License-Identifier: GPL-2.0
/*
 * The objects from loads and stores on a large machine, with every id calling at once.
 * Those that are refused call again together, until each has been served.
 */
#include "../check/fiber.h"
#include "../../tools/model/adaptive_bounds.h"
#include "scale.h"

#define IDS_MAX		1020
#define BYTES_MAX	(256L << 20)

/* The manual's figures, which are not taken from the code so that they test it. */
#define GROUP		32
#define ROOM(ids)	((ids) <= 256 ? 64U : 32U)

static const struct large {
	const char *name;
	struct wf_ioc_create create;
	unsigned int open;	/* if set, the most ids that may all be active at once */
} objects[] = {
	{ "splitter", { WF_TYPE_SPLITTER } },
	{ "rename_linear", { WF_TYPE_RENAME, WF_KIND_LINEAR } },
	{ "rename_grid", { WF_TYPE_RENAME, WF_KIND_GRID }, 183 },
	{ "rename_sieve", { WF_TYPE_RENAME, WF_KIND_SIEVE }, 104 },
	{ "gather", { WF_TYPE_GATHER } },
	{ "active_set", { WF_TYPE_ACTIVE_SET } },
	{ "collect", { WF_TYPE_COLLECT } },
	{ "snapshot_content", { WF_TYPE_CONTENT_SNAPSHOT }, 153 },
	{ "snapshot_adaptive", { WF_TYPE_ADAPTIVE_SNAPSHOT }, 153 },
	{ "snapshot_proximate", { WF_TYPE_IMMEDIATE, WF_KIND_PROXIMATE, .capacity = 2 }, 153 },
	{ "snapshot_immediate", { WF_TYPE_IMMEDIATE, WF_KIND_IMMEDIATE, .capacity = 2 }, 153 },
};

static struct {
	struct wf_ioc_create create;
	struct wf_object *object;
	u64 random, steps;
	bool wrong;
	/* The ids that have yet to be served, and the fibers of those that are still calling. */
	unsigned int left, waiting[IDS_MAX];
	unsigned int running, fibers[IDS_MAX], turn;
	int status[IDS_MAX];
	/* For each id, how many puts had ended once its own had, or 0. */
	unsigned int puts, put[IDS_MAX];
	u64 view[IDS_MAX][2 * IDS_MAX];
} crowd;

static bool gives_names(void)
{
	return crowd.create.type == WF_TYPE_SPLITTER || crowd.create.type == WF_TYPE_RENAME;
}

static u64 value_of(unsigned int id)
{
	return crowd.create.type == WF_TYPE_ACTIVE_SET ? 0 : mix(id + 1);
}

static int call(__u32 code, unsigned int id)
{
	struct wf_ioc_op op = { .code = code, .index = id, .value = value_of(id) };

	object_call(crowd.object, &op, crowd.view[id]);
	return op.status;
}

static __u32 first_code(void)
{
	if (gives_names())
		return WF_OP_ACQUIRE;
	return crowd.create.type == WF_TYPE_IMMEDIATE ? WF_OP_UPSCAN : WF_OP_WRITE;
}

/* The view of @me has @count items, which must be in order and include the first @puts. */
static void check_view(unsigned int me, int count, unsigned int puts)
{
	const u64 *item = crowd.view[me];
	unsigned int id;

	for (id = 0; id < crowd.create.size; id++) {
		if (count > 0 && item[0] == id) {
			crowd.wrong |= item[1] != value_of(id);
			item += 2;
			count--;
		} else {
			crowd.wrong |= id == me || (crowd.put[id] && crowd.put[id] <= puts);
		}
	}
	crowd.wrong |= count != 0;
}

static u64 step(const struct step *step)
{
	if (step->site->access == FENCE)
		return 0;
	crowd.steps++;
	if (crowd.running > 1 && !random_below(&crowd.random, 4)) {
		crowd.turn = (crowd.turn + 1) % crowd.running;
		fiber_switch(crowd.fibers[crowd.turn]);
	}
	return host_apply(step);
}

static unsigned int run_caller(unsigned int fiber)
{
	unsigned int id = crowd.waiting[fiber], puts = crowd.puts;
	int count = call(first_code(), id);

	crowd.status[fiber] = count;
	if (count >= 0 && !gives_names()) {
		crowd.put[id] = ++crowd.puts;
		if (first_code() == WF_OP_WRITE) {
			puts = crowd.puts;
			count = call(WF_OP_READ, id);
		}
		check_view(id, count, puts);
	}
	crowd.fibers[crowd.turn] = crowd.fibers[--crowd.running];
	if (!crowd.running)
		return NO_FIBER;
	crowd.turn %= crowd.running;
	return crowd.fibers[crowd.turn];
}

/* No two have one name, or the splitter.  They give it back. */
static void check_names(void)
{
	unsigned int i, j;

	for (i = 0; i < crowd.left; i++) {
		int name = crowd.status[i];
		bool holds = crowd.create.type == WF_TYPE_SPLITTER ? !name : name >= 0;

		for (j = 0; holds && j < i; j++)
			crowd.wrong |= crowd.status[j] == name;
		crowd.wrong |= call(WF_OP_RELEASE, crowd.waiting[i]) != (holds ? 0 : -ENOENT);
	}
}

/* All who are left call at once.  Returns how many were served. */
static unsigned int run_wave(void)
{
	unsigned int i, callers = crowd.left;

	for (i = 0; i < callers; i++)
		crowd.fibers[i] = i;
	crowd.running = callers;
	crowd.turn = 0;
	fibers_run(callers, run_caller);
	if (gives_names())
		check_names();
	for (i = 0, crowd.left = 0; i < callers; i++) {
		if (crowd.status[i] == -EBUSY)
			crowd.waiting[crowd.left++] = crowd.waiting[i];
		else
			crowd.wrong |= crowd.status[i] < 0;
	}
	return callers - crowd.left;
}

static long footprint(const struct large *what, unsigned int ids)
{
	struct wf_spec spec = { what->create };

	spec.args.size = ids;
	return wf_type_of(&spec.args)->plan(&(struct wf_object){}, &spec);
}

static void begin(const struct large *what, unsigned int ids)
{
	static const struct hooks hooks = { step };

	crowd.create = what->create;
	crowd.create.size = ids;
	host_hooks = NULL;
	crowd.object = object_create(&crowd.create, NULL, NULL, ids);
	host_hooks = &hooks;
	crowd.random = 1;
	crowd.steps = 0;
	crowd.wrong = false;
	crowd.puts = 0;
	for (crowd.left = 0; crowd.left < ids; crowd.left++) {
		crowd.waiting[crowd.left] = crowd.left;
		crowd.put[crowd.left] = 0;
	}
}

static void run_size(const struct large *what, unsigned int ids)
{
	bool grid = what->create.type == WF_TYPE_RENAME && what->create.variant == WF_KIND_GRID;
	struct crowd alone = { 1, ids, GROUP, what->open && !grid, true };
	unsigned int room = what->open ? ROOM(ids) : ids;
	char claim[80];

	/* The last id has the farthest to climb. */
	begin(what, ids);
	crowd.wrong = call(first_code(), ids - 1) < 0;
	snprintf(claim, sizeof(claim), "for %u ids keeps to its bound when alone", ids);
	result(!crowd.wrong && crowd.steps <= adaptive_bound(&crowd.create, first_code(), &alone),
	       what->name, claim, crowd.steps);
	if (gives_names())
		call(WF_OP_RELEASE, ids - 1);

	while (crowd.left && !crowd.wrong) {
		unsigned int callers = crowd.left, served = run_wave();

		/* A grid promises nothing to a crowd but that someone gets through. */
		crowd.wrong |= grid && callers > room ? !served : served != min(callers, room);
	}
	snprintf(claim, sizeof(claim), "serves each of %u ids that call at once, with room for",
		 ids);
	result(!crowd.wrong, what->name, claim, room);
}

static void check_footprints(const struct large *what)
{
	static const unsigned int sizes[] = { 200, 255, 256, 257, IDS_MAX };
	unsigned long most = 0;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sizes); i++)
		most = max_t(unsigned long, most, footprint(what, sizes[i]));
	result(most <= BYTES_MAX, what->name, "takes at most 256 MiB for 200 to 1,020 ids",
	       most >> 20);
	/* Memory falls just where the limit on callers sets in. */
	if (what->open)
		result(footprint(what, what->open) > footprint(what, what->open + 1), what->name,
		       "has room for all of its ids up to", what->open);
}

void run_many_ids(unsigned int most_cpus)
{
	const struct large *what;

	for (what = objects; what < objects + ARRAY_SIZE(objects); what++) {
		check_footprints(what);
		run_size(what, 256);
		if (most_cpus >= IDS_MAX)
			run_size(what, IDS_MAX);
	}
}
