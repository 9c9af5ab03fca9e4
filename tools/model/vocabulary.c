// SPDX-License-Identifier: GPL-2.0
/* Operations and their results, as words. */
#include <string.h>

#include "model.h"

const struct verb verbs[] = {
	{ "read", WF_TYPE_LLSC, WF_OP_READ, "", "r" },
	{ "ll", WF_TYPE_LLSC, WF_OP_LL, "i", "r" },
	{ "sc", WF_TYPE_LLSC, WF_OP_SC, "iv", "" },
	{ "vl", WF_TYPE_LLSC, WF_OP_VL, "i", "r" },
	{ "read", WF_TYPE_LLSC_WIDE, WF_OP_READ, "", "w" },
	{ "ll", WF_TYPE_LLSC_WIDE, WF_OP_LL, "i", "w" },
	{ "sc", WF_TYPE_LLSC_WIDE, WF_OP_SC, "iw", "" },
	{ "vl", WF_TYPE_LLSC_WIDE, WF_OP_VL, "i", "r" },
	{ "read", WF_TYPE_COUNTER, WF_OP_READ, "", "r" },
	{ "add", WF_TYPE_COUNTER, WF_OP_ADD, "d", "" },
	{ "read", WF_TYPE_SHARDED_COUNTER, WF_OP_READ, "", "r" },
	{ "add", WF_TYPE_SHARDED_COUNTER, WF_OP_ADD, "d", "" },
	{ "read", WF_TYPE_FARRAY, WF_OP_READ, "", "w" },
	{ "write", WF_TYPE_FARRAY, WF_OP_WRITE, "iv", "" },
	{ "fetch_add", WF_TYPE_FARRAY, WF_OP_FETCH_ADD, "id", "r" },
	{ "xchg", WF_TYPE_FARRAY, WF_OP_XCHG, "iv", "r" },
	{ "cas", WF_TYPE_FARRAY, WF_OP_CAS, "iev", "r" },
	{ "read", WF_TYPE_FORMULA, WF_OP_READ, "", "w" },
	{ "write", WF_TYPE_FORMULA, WF_OP_WRITE, "iv", "" },
	{ "fetch_add", WF_TYPE_FORMULA, WF_OP_FETCH_ADD, "id", "r" },
	{ "xchg", WF_TYPE_FORMULA, WF_OP_XCHG, "iv", "r" },
	{ "cas", WF_TYPE_FORMULA, WF_OP_CAS, "iev", "r" },
	{ "scan", WF_TYPE_SNAPSHOT, WF_OP_READ, "", "w" },
	{ "read", WF_TYPE_SNAPSHOT, WF_OP_READ, "", "w" },
	{ "write", WF_TYPE_SNAPSHOT, WF_OP_WRITE, "iv", "" },
	{ "fetch_add", WF_TYPE_SNAPSHOT, WF_OP_FETCH_ADD, "id", "r" },
	{ "xchg", WF_TYPE_SNAPSHOT, WF_OP_XCHG, "iv", "r" },
	{ "cas", WF_TYPE_SNAPSHOT, WF_OP_CAS, "iev", "r" },
	{ "insert", WF_TYPE_PQ, WF_OP_INSERT, "iv", "" },
	{ "update", WF_TYPE_PQ, WF_OP_UPDATE, "iv", "" },
	{ "delete", WF_TYPE_PQ, WF_OP_DELETE, "i", "" },
	{ "findmin", WF_TYPE_PQ, WF_OP_FINDMIN, "", "sr" },
	{ "acquire", WF_TYPE_RENAMING, WF_OP_ACQUIRE, "", "s" },
	{ "release", WF_TYPE_RENAMING, WF_OP_RELEASE, "i", "" },
	{ "push", WF_TYPE_HEAP, WF_OP_PUSH, "w", "" },
	{ "pop", WF_TYPE_HEAP, WF_OP_POP, "", "w" },
	{ "peek", WF_TYPE_HEAP, WF_OP_READ, "", "w" },
	{ "acquire", WF_TYPE_SPLITTER, WF_OP_ACQUIRE, "i", "s" },
	{ "release", WF_TYPE_SPLITTER, WF_OP_RELEASE, "i", "" },
	{ "acquire", WF_TYPE_RENAME, WF_OP_ACQUIRE, "i", "s" },
	{ "release", WF_TYPE_RENAME, WF_OP_RELEASE, "i", "" },
	{ "put", WF_TYPE_GATHER, WF_OP_WRITE, "iv", "" },
	{ "clear", WF_TYPE_GATHER, WF_OP_DELETE, "i", "" },
	{ "read", WF_TYPE_GATHER, WF_OP_READ, "i", "V" },
	{ "join", WF_TYPE_ACTIVE_SET, WF_OP_WRITE, "i", "" },
	{ "leave", WF_TYPE_ACTIVE_SET, WF_OP_DELETE, "i", "" },
	{ "read", WF_TYPE_ACTIVE_SET, WF_OP_READ, "i", "V" },
	{ "put", WF_TYPE_COLLECT, WF_OP_WRITE, "iv", "" },
	{ "clear", WF_TYPE_COLLECT, WF_OP_DELETE, "i", "" },
	{ "read", WF_TYPE_COLLECT, WF_OP_READ, "i", "V" },
	{ "put", WF_TYPE_CONTENT_SNAPSHOT, WF_OP_WRITE, "iv", "" },
	{ "clear", WF_TYPE_CONTENT_SNAPSHOT, WF_OP_DELETE, "i", "" },
	{ "scan", WF_TYPE_CONTENT_SNAPSHOT, WF_OP_READ, "i", "V" },
	{ "put", WF_TYPE_ADAPTIVE_SNAPSHOT, WF_OP_WRITE, "iv", "" },
	{ "scan", WF_TYPE_ADAPTIVE_SNAPSHOT, WF_OP_READ, "i", "V" },
	{ "upscan", WF_TYPE_IMMEDIATE, WF_OP_UPSCAN, "iv", "V" },
	{ "reset", WF_TYPE_IMMEDIATE, WF_OP_RESET, "", "" },
	{ "read", WF_TYPE_MULTI, WF_OP_READ, "I", "O" },
	{ "cas", WF_TYPE_MULTI, WF_OP_CAS, "C", "" },
	{ "fetch_add", WF_TYPE_MULTI, WF_OP_FETCH_ADD, "A", "O" },
	{ "take", WF_TYPE_MULTI, WF_OP_ACQUIRE, "eI", "" },
	{ "give", WF_TYPE_MULTI, WF_OP_RELEASE, "eI", "" },
	{ "lock", WF_TYPE_SPINLOCK, WF_OP_LOCK, "dfp", "r" },
	{ "trylock", WF_TYPE_SPINLOCK, WF_OP_TRYLOCK, "d", "r" },
	{}
};

const char *const lock_forms[] = { "plain", "bh", "irq", "irqsave" };

const struct verb *verb_find(enum wf_ioc_type type, enum wf_ioc_code code)
{
	const struct verb *verb = verbs;

	while (verb->name && (verb->type != type || verb->code != code))
		verb++;
	return verb;
}

bool type_is_signed(enum wf_ioc_type type)
{
	return type == WF_TYPE_COUNTER || type == WF_TYPE_FARRAY || type == WF_TYPE_FORMULA ||
	       type == WF_TYPE_SPINLOCK || type == WF_TYPE_SHARDED_COUNTER;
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

/* Whether a finished operation changed what others can see of its object. */
bool op_changes(const struct wf_ioc_op *op)
{
	return op->status >= 0 && op->code != WF_OP_READ && op->code != WF_OP_LL &&
	       op->code != WF_OP_VL && op->code != WF_OP_FINDMIN;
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
	if (*verb->gives == 'w') {
		for (i = 0; i < create->words; i++)
			print_numbers(out, word_is_signed(create, i), &data[i], 1,
				      i ? separator : "", "");
		return;
	}
	for (what = verb->gives; *what; what++)
		print_numbers(out, type_is_signed(verb->type), *what == 'r' ? &op->result : &status,
			      1, what == verb->gives ? "" : separator, "");
}

static void print_list(FILE *out, char what, const struct call *call)
{
	const struct wf_ioc_multi *words = (const void *)call->data;
	unsigned int i;

	for (i = 0; i < call->op.value; i++) {
		fprintf(out, " %llu", words->index[i]);
		if (what == 'C')
			fprintf(out, " %llu", words->old[i]);
		if (what != 'I')
			fprintf(out, " %llu", words->value[i]);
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
			print_list(out, *what, call);
		else if (*what == 'w')
			print_numbers(out, false, call->data, subject->create.words, " ", " ");
		else
			print_numbers(out, *what == 'd' || type_is_signed(verb->type),
				      *what == 'e' ? &op->expected : &op->value, 1, " ", "");
	}
	fprintf(out, ": %s%s", status_name(op->status), verb_gave(verb, op) ? " " : "");
	print_results(out, verb, op, call->data, &subject->create, " ");
}
