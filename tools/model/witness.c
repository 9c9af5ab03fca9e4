// SPDX-License-Identifier: GPL-2.0
/*
 * Showing a person why a history is wrong.
 *
 * It is cut down only in ways that could not make a right history wrong: by
 * ending it early, and by dropping calls that changed nothing.
 */
#include <string.h>

#include "history.h"
#include "vocabulary.h"
#include "witness.h"

/* Calls in a timeline; earlier ones are only counted. */
#define SHOWN	16

struct row {
	const struct call *call;
	unsigned int thread;
};

static int by_start(const void *a, const void *b)
{
	const struct row *left = a, *right = b;

	return (left->call->op.start > right->call->op.start) -
	       (left->call->op.start < right->call->op.start);
}

/* Time is shown by rank: a column for each start and end. */
static unsigned int column(const struct row *row, unsigned int rows, __u64 time)
{
	unsigned int before = 0;

	while (rows--)
		before += (row[rows].call->op.start < time) + (row[rows].call->op.end < time);
	return before;
}

void history_print(FILE *out, const struct history *history)
{
	unsigned int rows = history_calls(history), t, i, x;
	struct row *all, *row;

	all = allocate(rows, sizeof(*all));
	row = all;
	for (t = 0; t < history->threads; t++)
		for (i = 0; i < history->count[t]; i++)
			*row++ = (struct row){ &history->calls[t][i], t };
	qsort(all, rows, sizeof(*all), by_start);

	if (history->subject->residents)
		fprintf(out, "  (%u calls set the scene)\n", history->subject->residents);
	if (rows > SHOWN) {
		fprintf(out, "  (%u earlier calls)\n", rows - SHOWN);
		rows = SHOWN;
	}
	row -= rows;
	for (i = 0; i < rows; i++) {
		unsigned int start = column(row, rows, row[i].call->op.start);
		unsigned int end = column(row, rows, row[i].call->op.end);

		fprintf(out, "  thread %-2u ", row[i].thread);
		for (x = 0; x < 2 * rows; x++)
			fputc(x < start || x > end ? ' ' : x == start ? '[' : x == end ? ']' : '-',
			      out);
		fputs("  ", out);
		print_call(out, history->subject, row[i].call);
		fputc('\n', out);
	}
	free(all);
}

/* Keep what had started by @time, and set @needed to what had ended. */
static struct history until(const struct history *history, __u64 time, unsigned int *needed)
{
	struct history part = *history;
	unsigned int t, i;

	for (t = 0; t < history->threads; t++) {
		part.count[t] = 0;
		needed[t] = 0;
		for (i = 0; i < history->count[t]; i++) {
			part.count[t] += history->calls[t][i].op.start <= time;
			needed[t] += history->calls[t][i].op.end <= time;
		}
	}
	return part;
}

/* Whether the calls that had ended by @time can have no order, whatever follows. */
static bool wrong_by(const struct history *history, __u64 time)
{
	unsigned int needed[MODEL_THREADS];

	until(history, time, needed);
	return history_check(history, needed) == NOT_LINEARIZABLE;
}

static struct history copy(const struct history *history)
{
	struct history twin = *history;
	unsigned int t;

	for (t = 0; t < twin.threads; t++) {
		twin.calls[t] = allocate(twin.count[t], sizeof(struct call));
		memcpy(twin.calls[t], history->calls[t], twin.count[t] * sizeof(struct call));
	}
	return twin;
}

static void discard(struct history *history)
{
	unsigned int t;

	for (t = 0; t < history->threads; t++)
		free(history->calls[t]);
}

/* Drop those of calls @from to @to - 1 of thread @t that did nothing, if it stays wrong. */
static void try_without(struct history *history, __u64 time, unsigned int t, unsigned int from,
			unsigned int to)
{
	struct history less = copy(history);
	unsigned int u, i;

	while (to-- > from) {
		struct call *call = &less.calls[t][to];

		/* A load-linked changes what its thread's later calls may return. */
		if (op_changes(&call->op) || call->op.code == WF_OP_LL)
			continue;
		memmove(call, call + 1, (--less.count[t] - to) * sizeof(*call));
		for (u = 0; u < less.threads; u++)
			for (i = 0; i < less.count[u]; i++)
				less.calls[u][i].after[t] -= less.calls[u][i].after[t] > to;
	}
	if (less.count[t] < history->count[t] && wrong_by(&less, time)) {
		discard(history);
		*history = less;
	} else {
		discard(&less);
	}
}

/* Print the least of a history that is not linearizable that still shows it. */
void history_print_witness(FILE *out, const struct history *history)
{
	unsigned int needed[MODEL_THREADS], t, i;
	__u64 right = 0, wrong = ~0ULL;
	struct history part;

	while (wrong - right > 1) {
		__u64 middle = right + (wrong - right) / 2;

		*(wrong_by(history, middle) ? &wrong : &right) = middle;
	}
	part = until(history, wrong, needed);
	part = copy(&part);
	for (t = 0; t < part.threads; t++) {
		i = part.count[t];
		for (; i && i + SHOWN > needed[t]; i--)
			try_without(&part, wrong, t, i - 1, i);
		try_without(&part, wrong, t, 0, i);
	}
	history_print(out, &part);
	discard(&part);
}
