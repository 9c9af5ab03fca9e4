// SPDX-License-Identifier: GPL-2.0
/* One lattice agreement by itself.  The sieve around it hides most of what it could get wrong. */
#include "../../src/adaptive/lattice.h"
#include "../../tools/model/adaptive_bounds.h"
#include "object.h"

struct agreement {
	struct wf_lattice shape;
	struct wf_agreement with[MODEL_THREADS];
};

static void *create(const struct wf_spec *spec)
{
	struct agreement *all = kvzalloc(sizeof(*all), GFP_KERNEL);
	unsigned int id, ids = spec->args.size;
	atomic64_t *words, *notes;

	all->shape = wf_lattice_of(ids);
	words = kvcalloc(all->shape.words, sizeof(*words), GFP_KERNEL);
	notes = kvcalloc(ids * all->shape.note_words, sizeof(*notes), GFP_KERNEL);
	for (id = 0; id < ids; id++)
		all->with[id] = (struct wf_agreement){ &all->shape, words, notes, 1, id };
	return all;
}

/* The status is the set.  An id agrees once, and then repeats itself. */
static int run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_agreement *with = &((struct agreement *)object->impl)->with[op->index];

	if (!wf_set_size(&with->known))
		wf_lattice_agree(with);
	return with->known.word[0];
}

const struct wf_type agreement_type = { .create = create, .run = run };

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	call->op.code = WF_OP_ACQUIRE;
	call->op.index = picker->thread;
}

static const char *fault(const struct history *history)
{
	unsigned int t, u, ours, theirs;

	for (t = 0; t < history->threads; t++) {
		if (!history->count[t])
			continue;
		ours = history->calls[t]->op.status;
		if (!(ours & BIT(t)))
			return "a set lacks its own id";
		for (u = 0; u < t; u++) {
			theirs = history->count[u] ? history->calls[u]->op.status : 0;
			if ((ours & ~theirs) && (theirs & ~ours))
				return "of two sets, neither contains the other";
		}
	}
	return NULL;
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int ids)
{
	return agreement_steps(&(struct crowd){ ids, ids, .words = true });
}

const struct subject agreement_subject = {
	"lattice_agreement", { WF_TYPE_RENAME, .size = MODEL_THREADS }, .reads_and_writes = true,
	.any_depth = true, .most_calls = 1, .pick = pick, .fault = fault, .bound = bound
};
