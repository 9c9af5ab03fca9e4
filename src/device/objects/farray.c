// SPDX-License-Identifier: GPL-2.0
/*
 * F-arrays behind the device.  It runs no code from user space, so it reaches
 * the calls for a user's own functions with a few of its own.
 */
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/nospec.h>

#include "farray.h"

static void lift_negatives(void *result, unsigned int i, s64 value)
{
	*(u64 *)result = value < 0;
}

static void combine_negatives(void *result, const void *next)
{
	*(u64 *)result += *(const u64 *)next;
}

static const struct wf_aggregate negatives = { sizeof(u64), lift_negatives, combine_negatives };

static const struct wf_aggregate *const aggregates[] = {
	[WF_AGGREGATE_SUM]	 = &wf_aggregate_sum,
	[WF_AGGREGATE_MIN]	 = &wf_aggregate_min,
	[WF_AGGREGATE_MAX]	 = &wf_aggregate_max,
	[WF_AGGREGATE_PRODUCT]	 = &wf_aggregate_product,
	[WF_AGGREGATE_STATS]	 = &wf_aggregate_stats,
	[WF_AGGREGATE_SORTED]	 = &wf_aggregate_sorted,
	[WF_AGGREGATE_NEGATIVES] = &negatives,
};

static s64 total_divide(s64 a, s64 b)
{
	if (b == 0 || b == -1)
		return (u64)a * b;
	return div64_s64(a, b);
}

#define DEFINE_FOLD(name, step)							\
static void fold_##name(void *result, const void *args, unsigned int count)	\
{										\
	const s64 *arg = args;							\
	s64 a = *arg;								\
										\
	while (--count) {							\
		s64 b = *++arg;							\
										\
		a = (step);							\
	}									\
	*(s64 *)result = a;							\
}

DEFINE_FOLD(add, (u64)a + b)
DEFINE_FOLD(subtract, (u64)a - b)
DEFINE_FOLD(multiply, (u64)a * b)
DEFINE_FOLD(divide, total_divide(a, b))
DEFINE_FOLD(min, min(a, b))
DEFINE_FOLD(max, max(a, b))

static const struct wf_function functions[] = {
	[WF_FUNCTION_ADD]	= { sizeof(s64), fold_add },
	[WF_FUNCTION_SUBTRACT]	= { sizeof(s64), fold_subtract },
	[WF_FUNCTION_MULTIPLY]	= { sizeof(s64), fold_multiply },
	[WF_FUNCTION_DIVIDE]	= { sizeof(s64), fold_divide },
	[WF_FUNCTION_MIN]	= { sizeof(s64), fold_min },
	[WF_FUNCTION_MAX]	= { sizeof(s64), fold_max },
};

static void apply_spread(void *result, const void *args, unsigned int count)
{
	u64 least, greatest;

	fold_min(&least, args, count);
	fold_max(&greatest, args, count);
	*(u64 *)result = greatest - least;
}

static const struct wf_function spread = { sizeof(u64), apply_spread };

int wf_term_convert(struct wf_term *to, struct wf_ioc_term from)
{
	if (from.function >= ARRAY_SIZE(functions))
		return -EINVAL;
	from.function = array_index_nospec(from.function, ARRAY_SIZE(functions));
	to->f = from.function == WF_FUNCTION_COMPONENT ? NULL : &functions[from.function];
	to->arity = from.arity;
	return 0;
}

static const struct wf_aggregate *aggregate_of(const struct wf_spec *spec)
{
	if (spec->args.variant >= ARRAY_SIZE(aggregates))
		return NULL;
	return aggregates[array_index_nospec(spec->args.variant, ARRAY_SIZE(aggregates))];
}

static long farray_plan(struct wf_object *object, const struct wf_spec *spec)
{
	const struct wf_aggregate *f = aggregate_of(spec);

	object->indices = spec->args.size;
	object->words = f ? f->size / sizeof(u64) : 1;
	if (spec->args.variant == WF_AGGREGATE_SPREAD)
		return wf_farray_footprint_flat(&spread, spec->args.size);
	return wf_farray_footprint(f, spec->args.size);
}

static void *farray_create(const struct wf_spec *spec)
{
	const struct wf_ioc_create *args = &spec->args;

	if (args->variant == WF_AGGREGATE_SPREAD)
		return wf_farray_create_flat(&spread, args->size, args->initial, WF_DEVICE_GFP);
	return wf_farray_create(aggregate_of(spec), args->size, args->initial, WF_DEVICE_GFP);
}

static long formula_plan(struct wf_object *object, const struct wf_spec *spec)
{
	unsigned int i;

	for (i = 0; i < spec->args.size; i++)
		object->indices += !spec->terms[i].f;
	object->words = 1;
	return wf_farray_footprint_tree(spec->terms, spec->args.size);
}

static void *formula_create(const struct wf_spec *spec)
{
	return wf_farray_create_tree(spec->terms, spec->args.size, spec->args.initial,
				     WF_DEVICE_GFP);
}

static void farray_destroy(void *impl)
{
	wf_farray_destroy(impl);
}

static int farray_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_farray *array = object->impl;
	s64 *old = (s64 *)&op->result;

	switch (op->code) {
	case WF_OP_WRITE:
		return wf_farray_write(array, op->index, op->value);
	case WF_OP_FETCH_ADD:
		return wf_farray_fetch_add(array, op->index, op->value, old);
	case WF_OP_FETCH_MAX:
		return wf_farray_fetch_max(array, op->index, op->value, old);
	case WF_OP_FETCH_MIN:
		return wf_farray_fetch_min(array, op->index, op->value, old);
	case WF_OP_XCHG:
		return wf_farray_xchg(array, op->index, op->value, old);
	case WF_OP_CAS:
		return wf_farray_cas(array, op->index, op->expected, op->value, old);
	default:
		return wf_farray_read(array, data, object->words * sizeof(u64));
	}
}

#define FARRAY_USES	WF_COMPONENT_USES([WF_OP_FETCH_MAX] = WF_INDEX | WF_VALUE, \
					  [WF_OP_FETCH_MIN] = WF_INDEX | WF_VALUE)

WF_DEFINE_TYPE(farray) = {
	.has = WF_HAS_VARIANT | WF_HAS_SIZE | WF_HAS_INITIAL,
	.uses = FARRAY_USES,
	.plan = farray_plan,
	.create = farray_create,
	.destroy = farray_destroy,
	.run = farray_run,
};

WF_DEFINE_TYPE(formula) = {
	.has = WF_HAS_SIZE | WF_HAS_INITIAL | WF_HAS_TERMS,
	.uses = FARRAY_USES,
	.plan = formula_plan,
	.create = formula_create,
	.destroy = farray_destroy,
	.run = farray_run,
};
