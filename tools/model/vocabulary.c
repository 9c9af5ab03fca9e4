// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "types.h"
#include "vocabulary.h"

const char *const lock_forms[] = { "plain", "bh", "irq", "irqsave" };

/* Returns a verb with no name if the type has none for @code. */
const struct verb *verb_find(enum wf_ioc_type type, enum wf_ioc_code code)
{
	const struct verb *verb = all_types[type].model->verbs;

	while (verb->name && verb->code != code)
		verb++;
	return verb;
}

bool type_is_signed(enum wf_ioc_type type)
{
	return all_types[type].model->is_signed;
}

/* Components are signed, but not all that is computed from them. */
static bool word_is_signed(const struct wf_ioc_create *create, unsigned int word)
{
	if (create->type == WF_TYPE_FARRAY && create->variant == WF_AGGREGATE_SPREAD)
		return false;
	if (create->type == WF_TYPE_FARRAY && create->variant == WF_AGGREGATE_STATS)
		return word == 1;
	return type_is_signed(create->type);
}

const char *status_name(int status)
{
	return status >= 0 ? "ok" : strerrorname_np(-status) ?: "error";
}

static void print_numbers(FILE *out, bool is_signed, const __u64 *number, unsigned int count,
			  const char *first, const char *separator)
{
	unsigned int i;

	for (i = 0; i < count; i++)
		fprintf(out, is_signed ? "%s%lld" : "%s%llu", i ? separator : first, number[i]);
}

/* Whether a finished operation gave any numbers.  A failed compare-and-swap does. */
bool verb_gave(const struct verb *verb, const struct wf_ioc_op *op)
{
	if (*verb->gives == 'V')
		return op->status > 0;
	return *verb->gives && (op->status >= 0 || op->code == WF_OP_CAS);
}

void print_results(FILE *out, const struct verb *verb, const struct wf_ioc_op *op,
		   const __u64 *data, const struct wf_ioc_create *create, const char *separator)
{
	__u64 status = op->status;
	const char *what;
	unsigned int i;

	if (!verb_gave(verb, op))
		return;
	if (*verb->gives == 'V') {
		print_numbers(out, false, data, 2 * op->status, "", separator);
		return;
	}
	if (*verb->gives == 'O') {
		print_numbers(out, false, data + WF_IOC_MULTI_MAX, op->value, "", separator);
		return;
	}
	if (*verb->gives == 'w' || *verb->gives == 'T') {
		for (i = 0; i < (*verb->gives == 'T' ? create->size : create->words); i++)
			print_numbers(out, word_is_signed(create, i), &data[i], 1,
				      i ? separator : "", "");
		return;
	}
	for (what = verb->gives; *what; what++)
		print_numbers(out, type_is_signed(create->type),
			      *what == 'r' ? &op->result : &status, 1,
			      what == verb->gives ? "" : separator, "");
}

static void print_list(FILE *out, char what, bool is_signed, const struct call *call)
{
	const struct wf_ioc_multi *words = (const void *)call->data;
	unsigned int i;

	for (i = 0; i < call->op.value; i++) {
		fprintf(out, " %llu", words->index[i]);
		if (what == 'C')
			fprintf(out, " %llu", words->old[i]);
		if (what != 'I')
			print_numbers(out, is_signed, &words->value[i], 1, " ", "");
	}
}

void print_call(FILE *out, const struct subject *subject, const struct call *call)
{
	const struct verb *verb = verb_find(subject->create.type, call->op.code);
	const struct wf_ioc_op *op = &call->op;
	const char *what;

	fputs(verb->name, out);
	for (what = verb->takes; *what; what++) {
		if (*what == 'i')
			fprintf(out, " %u", op->index);
		else if (*what == 'f')
			fprintf(out, " %s", lock_forms[op->index % WF_LOCK_FORMS]);
		else if (*what == 'p')
			fprintf(out, " %u", op->index / WF_LOCK_FORMS);
		else if (strchr("IAC", *what))
			print_list(out, *what, type_is_signed(subject->create.type), call);
		else if (*what == 'w')
			print_numbers(out, false, call->data, subject->create.words, " ", " ");
		else
			print_numbers(out, *what == 'd' || type_is_signed(subject->create.type),
				      strchr("el", *what) ? &op->expected : &op->value, 1, " ", "");
	}
	fprintf(out, ": %s%s", status_name(op->status), verb_gave(verb, op) ? " " : "");
	print_results(out, verb, op, call->data, &subject->create, " ");
}
