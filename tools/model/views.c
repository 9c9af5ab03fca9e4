// SPDX-License-Identifier: GPL-2.0
/*
 * The objects that give views.  Each thread is an id, and no two puts have one value.
 *
 * The two plain snapshots are linearizable.  The rest are held against properties I
 * to V of Stupp's thesis.  There a view is, for each id, how many of that thread's
 * calls it has seen.
 */
#include "adaptive_bounds.h"
#include "type.h"

/* Calls by each id of an immediate snapshot, after which it must refuse. */
#define CAPACITY	10

struct view {
	const struct wf_ioc_op *op;
	unsigned int thread, index;
	unsigned int seen[MODEL_THREADS];
};

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	unsigned int type = subject->create.type, choice = random_below(&picker->random, 7);

	call->op.index = picker->thread;
	if (type == WF_TYPE_IMMEDIATE)
		call->op.code = WF_OP_UPSCAN;
	else if (choice < 3)
		call->op.code = WF_OP_READ;
	else
		call->op.code = choice < 5 || type == WF_TYPE_ADAPTIVE_SNAPSHOT ? WF_OP_WRITE :
										  WF_OP_DELETE;
	if (type != WF_TYPE_ACTIVE_SET && call->op.code != WF_OP_READ &&
	    call->op.code != WF_OP_DELETE)
		call->op.value = picker_unique(picker);
}

/* Set @value for each id to its value plus 1, or to 0.  False if the view is not in order. */
static bool unpack(const struct call *call, __u64 *value)
{
	__u64 id = 0;
	int i;

	for (i = 0; i < call->op.status; i++, id++) {
		if (i == MODEL_THREADS || call->data[2 * i] < id ||
		    call->data[2 * i] >= MODEL_THREADS)
			return false;
		id = call->data[2 * i];
		value[id] = call->data[2 * i + 1] + 1;
	}
	return call->op.status >= 0;
}

static __u64 written_by(const struct wf_ioc_op *op)
{
	return op->code == WF_OP_DELETE ? 0 : op->value + 1;
}

static bool step(const struct subject *subject, __u64 *state, const struct call *call,
		 unsigned int threads)
{
	__u64 value[MODEL_THREADS] = {};
	unsigned int id;

	if (call->op.code != WF_OP_READ) {
		state[call->op.index] = written_by(&call->op);
		return !call->op.status;
	}
	if (!unpack(call, value))
		return false;
	for (id = 0; id < MODEL_THREADS; id++)
		if (value[id] != state[id])
			return false;
	return true;
}

/*
 * Properties I and II.  Raise @view's count for thread @t to the least that explains
 * @value: one with every write that ended before the view began.
 */
static bool explain(const struct history *history, struct view *view, unsigned int t, __u64 value)
{
	unsigned int i, *seen = &view->seen[t];
	__u64 present = 0;

	for (i = 0; t < history->threads && i < history->count[t]; i++) {
		const struct wf_ioc_op *op = &history->calls[t][i].op;
		bool needed = i < *seen || op->end < view->op->start ||
			      (t == view->thread && i < view->index);

		if (!op_changes(op))
			continue;
		if ((!needed && present == value) || op->start > view->op->end)
			break;
		present = written_by(op);
		*seen = i + 1 > *seen ? i + 1 : *seen;
	}
	return present == value;
}

static bool includes(const struct view *a, const struct view *b)
{
	unsigned int t;

	for (t = 0; t < MODEL_THREADS; t++)
		if (a->seen[t] < b->seen[t])
			return false;
	return true;
}

/* Properties IV and V, and what makes a snapshot proximate. */
static const char *check_pair(const struct subject *subject, const struct view *a,
			      const struct view *b)
{
	unsigned int t;

	if (a->seen[a->thread] != a->index + 1)
		return "a view lacks its caller's own value";
	if (!includes(a, b) && !includes(b, a))
		return "of two views, neither contains the other";
	if (b->seen[a->thread] <= a->index)
		return NULL;
	if (subject->create.variant == WF_KIND_IMMEDIATE && !includes(b, a))
		return "a view has a caller's value, but not all that the caller saw";
	for (t = 0; t < MODEL_THREADS; t++)
		if (a->seen[t] > b->seen[t] + 1)
			return "a view has two puts by one id that came after its own";
	return NULL;
}

static int by_end(const void *a, const void *b)
{
	__u64 left = ((struct view *)a)->op->end, right = ((struct view *)b)->op->end;

	return (left > right) - (left < right);
}

static const char *find_views(const struct history *history, struct view *views,
			      unsigned int *count)
{
	unsigned int t, i;

	for (t = 0; t < history->threads; t++) {
		for (i = 0; i < history->count[t]; i++) {
			const struct wf_ioc_op *op = &history->calls[t][i].op;
			bool spent = op->code == WF_OP_UPSCAN && i >= CAPACITY;

			if (spent ? op->status != -ENOSPC : op->status < 0)
				return "a call was refused, or one past the capacity was not";
			if (!spent && (op->code == WF_OP_READ || op->code == WF_OP_UPSCAN))
				views[(*count)++] = (struct view){ op, t, i };
		}
	}
	qsort(views, *count, sizeof(*views), by_end);
	return NULL;
}

static const char *check_view(const struct history *history, struct view *views, struct view *view)
{
	unsigned int t, type = history->subject->create.type;
	bool monotonic = type == WF_TYPE_COLLECT || type == WF_TYPE_IMMEDIATE;
	__u64 value[MODEL_THREADS] = {};

	/* Property III. */
	for (; monotonic && views->op->end < view->op->start; views++)
		for (t = 0; t < MODEL_THREADS; t++)
			if (views->seen[t] > view->seen[t])
				view->seen[t] = views->seen[t];
	if (!unpack(&history->calls[view->thread][view->index], value))
		return "a view is not in order";
	for (t = 0; t < MODEL_THREADS; t++)
		if (!explain(history, view, t, value[t]))
			return "a view has a value that is too old, or was never put";
	return NULL;
}

static const char *fault(const struct history *history)
{
	struct view *views = allocate(history_calls(history), sizeof(*views));
	unsigned int count = 0, i, j;
	const char *found = find_views(history, views, &count);

	for (i = 0; i < count && !found; i++)
		found = check_view(history, views, &views[i]);
	for (i = 0; i < count && history->subject->create.type == WF_TYPE_IMMEDIATE; i++)
		for (j = 0; j < count && !found; j++)
			found = check_pair(history->subject, &views[i], &views[j]);
	free(views);
	return found;
}

#define VIEWS(name, type, calls, ...) {							\
	name, { type, .size = MODEL_THREADS, .words = 2 * MODEL_THREADS },		\
	.reads_and_writes = true, .any_depth = true, .most_calls = calls, .pick = pick,	\
	.bound = all_active_bound, __VA_ARGS__						\
}

#define UPSCANS(name, kind) \
	VIEWS(name, WF_TYPE_IMMEDIATE, 6 * CAPACITY, .create.variant = (kind), \
	      .create.capacity = CAPACITY, .fault = fault)

static const struct subject subjects[] = {
	VIEWS("gather", WF_TYPE_GATHER, 200, .fault = fault),
	VIEWS("active_set", WF_TYPE_ACTIVE_SET, 200, .fault = fault),
	VIEWS("collect", WF_TYPE_COLLECT, 200, .fault = fault),
	VIEWS("snapshot_content", WF_TYPE_CONTENT_SNAPSHOT, 100, .step = step),
	VIEWS("snapshot_adaptive", WF_TYPE_ADAPTIVE_SNAPSHOT, 100, .step = step),
	UPSCANS("snapshot_proximate", WF_KIND_PROXIMATE),
	UPSCANS("snapshot_immediate", WF_KIND_IMMEDIATE),
	{}
};

static const char *const immediate_kinds[] = { "immediate", "proximate" };

static const struct verb gather_verbs[] = {
	{ "put", WF_OP_WRITE, "iv", "" },
	{ "clear", WF_OP_DELETE, "i", "" },
	{ "read", WF_OP_READ, "i", "V" },
	{}
};

const struct model_type gather_model = {
	.example = { WF_TYPE_GATHER, .size = 2 },
	.shape = "s",
	.verbs = gather_verbs,
	.subjects = subjects,
};

static const struct verb active_set_verbs[] = {
	{ "join", WF_OP_WRITE, "i", "" },
	{ "leave", WF_OP_DELETE, "i", "" },
	{ "read", WF_OP_READ, "i", "V" },
	{}
};

const struct model_type active_set_model = {
	.example = { WF_TYPE_ACTIVE_SET, .size = 2 },
	.shape = "s",
	.verbs = active_set_verbs,
	.subjects = subjects,
};

const struct model_type collect_model = {
	.example = { WF_TYPE_COLLECT, .size = 2 },
	.shape = "s",
	.verbs = gather_verbs,
	.subjects = subjects,
};

static const struct verb content_snapshot_verbs[] = {
	{ "put", WF_OP_WRITE, "iv", "" },
	{ "clear", WF_OP_DELETE, "i", "" },
	{ "scan", WF_OP_READ, "i", "V" },
	{}
};

const struct model_type content_snapshot_model = {
	.example = { WF_TYPE_CONTENT_SNAPSHOT, .size = 2 },
	.shape = "s",
	.verbs = content_snapshot_verbs,
	.subjects = subjects,
};

static const struct verb adaptive_snapshot_verbs[] = {
	{ "put", WF_OP_WRITE, "iv", "" },
	{ "scan", WF_OP_READ, "i", "V" },
	{}
};

const struct model_type adaptive_snapshot_model = {
	.example = { WF_TYPE_ADAPTIVE_SNAPSHOT, .size = 2 },
	.shape = "s",
	.verbs = adaptive_snapshot_verbs,
	.subjects = subjects,
};

static const struct verb immediate_verbs[] = {
	{ "upscan", WF_OP_UPSCAN, "iv", "V" },
	{ "reset", WF_OP_RESET, "", "" },
	{}
};

const struct model_type immediate_model = {
	.example = { WF_TYPE_IMMEDIATE, .size = 2, .capacity = 2 },
	.shape = "snV",
	.variants = immediate_kinds,
	.nr_variants = ARRAY_SIZE(immediate_kinds),
	.verbs = immediate_verbs,
	.subjects = subjects,
};
