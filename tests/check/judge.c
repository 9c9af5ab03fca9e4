// SPDX-License-Identifier: GPL-2.0
/* Was the execution that has just ended right? */
#include "run.h"

static const char not_linearizable[] = "no order of the calls explains their results";

/* Move on from call *@i of thread *@t to the first that exists.  False if none does. */
static bool find_call(unsigned int *t, unsigned int *i)
{
	for (; *t < run.history.threads && *i >= run.history.count[*t]; ++*t)
		*i = 0;
	return *t < run.history.threads;
}

/* Whether an event of thread @t happens before another, of any thread. */
static bool happens_before(unsigned int t, const struct clock *first, const struct clock *second)
{
	unsigned int cpu = run.plan.cpu_of[t];

	return first->seen[cpu] <= second->seen[cpu];
}

/* On weak memory a call follows only those whose return happens before its start. */
static void order_by_clocks(void)
{
	unsigned int t, i, u;

	for (t = 0, i = 0; find_call(&t, &i); i++) {
		for (u = 0; u < run.history.threads; u++) {
			unsigned int *after = &run.thread[t].calls[i].after[u];

			while (*after < run.history.count[u] &&
			       happens_before(u, &run.thread[u].end[*after],
					      &run.thread[t].start[i]))
				++*after;
		}
	}
}

/* The component or name that a change is to. */
static unsigned int place_of(const struct wf_ioc_op *op)
{
	if (op->code == WF_OP_ACQUIRE)
		return op->status;
	return run.plan.subject->blocks ? 0 : op->index;
}

/*
 * Nobody acquires a change that another thread's plain write has buried, nor
 * one that a read cannot tell from an earlier change to the same value.
 */
static bool may_be_hidden(unsigned int owner, const struct wf_ioc_op *change)
{
	bool written = false, shared = false;
	unsigned int t, i;

	for (t = 0, i = 0; find_call(&t, &i); i++) {
		const struct wf_ioc_op *op = &run.thread[t].calls[i].op;

		if (op_changes(op) && (op->index == change->index || op->code == WF_OP_STORE)) {
			if (run.plan.subject->shows && t == owner && op < change &&
			    op->value == change->value)
				return true;
			written |= op->code == WF_OP_WRITE || op->code == WF_OP_STORE;
			shared |= t != owner;
		}
	}
	return written && shared;
}

/*
 * Whether a reset can take effect between call @i of thread @t and call @j of thread @u, so that
 * the second sees nothing of the first.  A subject with shows() tells that from the values.
 */
static bool may_be_cleared(unsigned int t, unsigned int i, unsigned int u, unsigned int j)
{
	const struct thread *thread = run.thread;
	unsigned int r, k;

	if (run.plan.subject->shows)
		return false;
	for (r = 0, k = 0; find_call(&r, &k); k++)
		if (thread[r].calls[k].op.code == WF_OP_RESET &&
		    !(r == t && k <= i) && !(r == u && k >= j) &&
		    !happens_before(r, &thread[r].end[k], &thread[t].start[i]) &&
		    !happens_before(u, &thread[u].end[j], &thread[r].start[k]))
			return true;
	return false;
}

/* Whether @op, if it takes effect after @change, reads what that did. */
static bool observes(const struct wf_ioc_op *op, const struct wf_ioc_op *change)
{
	if (run.plan.subject->shows && !run.plan.subject->shows(op, change))
		return false;
	if (op_changes(op))
		return *verb_find(run.plan.subject->create.type, op->code)->gives &&
		       place_of(op) == place_of(change);
	return op->code == WF_OP_READ || op->code == WF_OP_LL || op->code == WF_OP_VL ||
	       op->code == WF_OP_FINDMIN;
}

/*
 * A change is a release and a read an acquire.  So unless the start of a change
 * happens before the end of a read, the read must take effect first.
 */
static void order_by_acquires(void)
{
	unsigned int t, i, u, j;

	for (t = 0, i = 0; find_call(&t, &i); i++) {
		struct call *change = &run.thread[t].calls[i];

		if (!op_changes(&change->op) || may_be_hidden(t, &change->op))
			continue;
		for (u = 0, j = 0; find_call(&u, &j); j++)
			if (u != t && run.thread[u].stepped[j] &&
			    observes(&run.thread[u].calls[j].op, &change->op) &&
			    !may_be_cleared(t, i, u, j) &&
			    !happens_before(t, &run.thread[t].start[i], &run.thread[u].end[j]))
				change->after[u] = max(change->after[u], j + 1);
	}
}

static const char *unless_linearizable(const char *fault)
{
	enum verdict verdict = history_check(&run.history, NULL);

	if (verdict == UNDECIDED)
		return "the history is too hard to check";
	return verdict == LINEARIZABLE ? NULL : fault;
}

const char *judge(void)
{
	const char *fault;

	if (run.fault)
		return run.fault;
	/* Such an object has a fence at each end of a call, so the schedule's order is real. */
	if (run.plan.subject->fault)
		return run.plan.subject->fault(&run.history);
	if (!run.backend->stamp) {
		history_order_by_stamps(&run.history);
		return unless_linearizable(not_linearizable);
	}
	order_by_clocks();
	fault = unless_linearizable(not_linearizable);
	if (fault || run.plan.fenced)
		return fault;
	order_by_acquires();
	return unless_linearizable("a call saw a change without seeing what came before it");
}

void judge_explain(FILE *out, const char *fault)
{
	unsigned int t;

	fprintf(out, "  %s\n  %u of %u CPUs", fault, run.plan.cpus, run.plan.possible);
	for (t = run.plan.cpus; t < run.plan.threads; t++)
		fprintf(out, "; thread %u interrupts %u", t, run.plan.cpu_of[t]);
	for (t = 0; run.plan.lock.target && t < run.plan.cpus; t++)
		fprintf(out, "%s%u", t ? ", " : ", namely ", run.plan.id[t]);
	if (run.plan.lock.target)
		fprintf(out, "; %s%s", run.plan.lock.bare ? "bare" : "behind a word",
			run.plan.lock.nests ? "; two locks" : "");
	if (run.plan.subject->pair_bound)
		fputs(host_has_cmpxchg128 ? "; pairs" : "; tagged words", out);
	if (run.plan.stranded)
		fprintf(out, "; %u callers stranded", run.plan.stranded);
	if (run.backend->stamp && !run.plan.fenced)
		fputs("; no fences, so an earlier call need not have been seen", out);
	fputc('\n', out);

	/* The passages before a lock's fault say little, and can be thousands. */
	if (fault == not_linearizable)
		history_print_witness(out, &run.history);
	else if (!run.plan.lock.target)
		history_print(out, &run.history);
	for (t = 0; t < run.plan.threads; t++) {
		const struct wf_ioc_op *op = &run.thread[t].calls[run.history.count[t]].op;
		const struct thread *thread = &run.thread[t];

		if (thread->in_call && thread->steps)
			fprintf(out, "  thread %-2u is %u steps into %s, at %s:%d\n", t,
				thread->steps,
				verb_find(run.plan.subject->create.type, op->code)->name,
				thread->site->file, thread->site->line);
	}
}
