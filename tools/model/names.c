// SPDX-License-Identifier: GPL-2.0
/*
 * The splitter and the renamings from reads and writes.  They have no sequential
 * model, so a history is held against the properties that Stupp's thesis states.
 * Each thread is an id, and acquires and releases by turns.  If the object has room for
 * only some of them, create.callers says how many.
 */
#include "adaptive_bounds.h"
#include "type.h"

/* Algorithm 3 has no bound.  Its rivals here soon stop, so a call this long is in a livelock. */
#define LIVELOCK_STEPS	100000

enum { STOP, RIGHT, DOWN };

/* An acquire, and the release after it.  The id is active all through both. */
struct stay {
	const struct wf_ioc_op *acquire;
	unsigned int thread;
	bool holds;
	__u64 held_until, active_until;
};

struct stays {
	const struct subject *subject;
	struct stay *stay;
	unsigned int count;
};

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	call->op.code = picker->drawn % 2 ? WF_OP_RELEASE : WF_OP_ACQUIRE;
	call->op.index = picker->thread;
}

static bool is_splitter(const struct subject *subject)
{
	return subject->create.type == WF_TYPE_SPLITTER;
}

static int by_start(const void *a, const void *b)
{
	__u64 left = ((struct stay *)a)->acquire->start, right = ((struct stay *)b)->acquire->start;

	return (left > right) - (left < right);
}

static const char *find_stays(const struct history *history, struct stays *stays)
{
	unsigned int t, i;

	for (t = 0; t < history->threads; t++) {
		for (i = 0; i < history->count[t]; i += 2) {
			const struct wf_ioc_op *acquire = &history->calls[t][i].op;
			const struct wf_ioc_op *release = &history->calls[t][i + 1].op;
			bool busy = acquire->status == -EBUSY && history->subject->create.callers;
			bool holds = !busy &&
				     (!is_splitter(stays->subject) || acquire->status == STOP);
			bool released = i + 1 < history->count[t];

			if ((acquire->status < 0 && !busy) ||
			    (released && release->status != (holds ? 0 : -ENOENT)))
				return "a call was refused, or a release was not";
			stays->stay[stays->count++] = (struct stay){
				acquire, t, holds, released ? release->start : -1ULL,
				!holds ? acquire->end : released ? release->end : -1ULL,
			};
		}
	}
	qsort(stays->stay, stays->count, sizeof(*stays->stay), by_start);
	return NULL;
}

/* The ids that are active at some time from @from to @to. */
static unsigned int active_in(const struct stays *stays, __u64 from, __u64 to)
{
	unsigned int i, threads = 0;

	for (i = 0; i < stays->count && stays->stay[i].acquire->start <= to; i++)
		if (stays->stay[i].active_until >= from)
			threads |= 1U << stays->stay[i].thread;
	return __builtin_popcount(threads);
}

/* The most that are active at one moment of @call. */
static unsigned int point_contention(const struct stays *stays, const struct wf_ioc_op *call)
{
	unsigned int i, most = 0;

	for (i = 0; i < stays->count && stays->stay[i].acquire->start <= call->end; i++) {
		__u64 start = stays->stay[i].acquire->start;
		unsigned int active = start >= call->start ? active_in(stays, start, start) : 0;

		most = active > most ? active : most;
	}
	return most;
}

/* The k of @call. */
static unsigned int contention(const struct stays *stays, const struct wf_ioc_op *call)
{
	if (stays->subject->create.variant == WF_KIND_SIEVE)
		return point_contention(stays, call);
	return active_in(stays, call->start, call->end);
}

/* What a status must be below, among @k ids. */
static int limit_of(const struct stays *stays, int k)
{
	if (is_splitter(stays->subject))
		return k == 1 ? STOP + 1 : DOWN + 1;
	if (stays->subject->create.variant == WF_KIND_LINEAR)
		return 2 * k - 1;
	if (stays->subject->create.variant == WF_KIND_GRID)
		return (2 * k - 1) * (2 * k - 1);
	return k * (2 * k - 1);
}

static const char *check_names(const struct stays *stays)
{
	const struct stay *a, *b, *end = stays->stay + stays->count;

	for (a = stays->stay; a < end; a++) {
		unsigned int k = contention(stays, a->acquire);

		if (a->acquire->status == -EBUSY && k <= stays->subject->create.callers)
			return "a call was refused though there was room";
		if (a->acquire->status >= limit_of(stays, k))
			return "a result is past the bound for the contention that its call met";
		for (b = a + 1; b < end && b->acquire->start < a->held_until; b++)
			if (a->holds && a->acquire->status == b->acquire->status &&
			    a->acquire->end < b->held_until && b->acquire->end < a->held_until)
				return "two ids held one name, or the splitter, at once";
	}
	return NULL;
}

static const char *check_busy_periods(const struct stays *stays)
{
	unsigned int i, seen = 0;
	__u64 until = 0;

	for (i = 0; i < stays->count; i++) {
		seen |= 1U << stays->stay[i].acquire->status;
		until = stays->stay[i].active_until > until ? stays->stay[i].active_until : until;
		if (i + 1 < stays->count && stays->stay[i + 1].acquire->start <= until)
			continue;
		if (seen == 1U << RIGHT || seen == 1U << DOWN)
			return "all callers of a busy period were sent one way";
		seen = 0;
	}
	return NULL;
}

static const char *fault(const struct history *history)
{
	struct stays stays = {
		history->subject, allocate(history_calls(history), sizeof(struct stay))
	};
	const char *found = find_stays(history, &stays) ?: check_names(&stays);

	if (!found && is_splitter(history->subject))
		found = check_busy_periods(&stays);
	free(stays.stay);
	return found;
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int ids)
{
	return subject->lock_free ? LIVELOCK_STEPS : all_active_bound(subject, code, ids);
}

#define NAMES(name, type, variant, ...) {						\
	name, { type, variant, MODEL_THREADS }, .reads_and_writes = true, .any_depth = true, \
	.most_calls = 200, .pick = pick, .fault = fault, .bound = bound, __VA_ARGS__	\
}

static const struct subject subjects[] = {
	NAMES("splitter", WF_TYPE_SPLITTER, 0),
	NAMES("rename_linear", WF_TYPE_RENAME, WF_KIND_LINEAR, .lock_free = true),
	NAMES("rename_grid", WF_TYPE_RENAME, WF_KIND_GRID),
	NAMES("rename_sieve", WF_TYPE_RENAME, WF_KIND_SIEVE),
	{}
};

static const char *const rename_kinds[] = { "linear", "grid", "sieve" };

static const struct verb verbs[] = {
	{ "acquire", WF_OP_ACQUIRE, "i", "s" },
	{ "release", WF_OP_RELEASE, "i", "" },
	{}
};

const struct model_type splitter_model = {
	.example = { WF_TYPE_SPLITTER, .size = 2 },
	.shape = "s",
	.verbs = verbs,
	.subjects = subjects,
};

const struct model_type rename_model = {
	.example = { WF_TYPE_RENAME, .size = 2 },
	.shape = "vs",
	.variants = rename_kinds,
	.nr_variants = ARRAY_SIZE(rename_kinds),
	.verbs = verbs,
	.subjects = subjects,
};
