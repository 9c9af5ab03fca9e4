// SPDX-License-Identifier: GPL-2.0
/*
 * The f-array: components at the leaves of a tree, and in each node an LL/SC
 * variable that holds a function of its children.
 *
 * After Jayanti, "f-Arrays: Implementation and Applications", figure 4; figure
 * 1 is the tree of one node.  A read is a read of the root.  A change is made
 * to the leaf and then carried up, as refresh.h describes.
 *
 * This file has the operations.  aggregate.c builds balanced trees, and
 * function.c trees of the user's own shape, both out of nodes.c.
 */
#include <linux/err.h>
#include <linux/export.h>

#include "aggregate.h"
#include "component.h"
#include "function.h"

/**
 * wf_farray_destroy() - free an f-array that nobody is using
 * @array: the array, or NULL or an ERR_PTR()
 *
 * Context: May sleep.  If it was created with flags that do not, that of free_percpu().
 */
void wf_farray_destroy(struct wf_farray *array)
{
	if (!IS_ERR_OR_NULL(array))
		wf_nodes_free(array);
}
EXPORT_SYMBOL_GPL(wf_farray_destroy);

/* Begin a change to component @i.  Returns as wf_enter(). */
static __always_inline int enter(const struct wf_farray *array, unsigned int i)
{
	return unlikely(i >= array->components.count) ? -EINVAL : wf_enter();
}

static __always_inline void propagate_and_leave(struct wf_farray *array, unsigned int i,
						unsigned int me)
{
	if (array->has_functions)
		wf_formula_propagate(array, i, me);
	else
		wf_balanced_propagate(array, i, me);
	wf_leave(me);
}

/* The whole of a change that the hardware can make in one step. */
static __always_inline int apply(struct wf_farray *array, unsigned int i, enum wf_change change,
				 s64 value, s64 expected, s64 *old)
{
	struct wf_pair *component;
	int err, me = enter(array, i);

	if (me < 0)
		return me;
	component = &array->components.pair[i];
	err = wf_component_change(&component->value, change, value, expected, old);
	wf_fetch_yield(component, me);
	propagate_and_leave(array, i, me);
	return err;
}

/* One that changes nothing still climbs, for the same reason as a compare-and-swap that fails. */
static __always_inline int fetch(struct wf_farray *array, unsigned int i, enum wf_fetch kind,
				 s64 value, s64 *old)
{
	int me = enter(array, i);
	s64 found;

	if (me < 0)
		return me;
	found = wf_fetch(&array->components.pair[i], kind, value, array->fetch_tries, me);
	if (old)
		*old = found;
	propagate_and_leave(array, i, me);
	return 0;
}

/**
 * wf_farray_write() - set one component
 * @array: the array
 * @i: which component
 * @value: its new value
 *
 * Context: Any.
 * Return: 0, -EINVAL if @i is out of range, or -EBUSY if nested too deeply.
 */
int wf_farray_write(struct wf_farray *array, unsigned int i, s64 value)
{
	return apply(array, i, WF_WRITE, value, 0, NULL);
}
EXPORT_SYMBOL_GPL(wf_farray_write);

/**
 * wf_farray_fetch_add() - add to one component
 * @array: the array
 * @i: which component
 * @delta: what to add; the component wraps.  Add 0 to read it.
 * @old: set to the value before, unless NULL
 *
 * Context: Any.
 * Return: As wf_farray_write().
 */
int wf_farray_fetch_add(struct wf_farray *array, unsigned int i, s64 delta, s64 *old)
{
	return apply(array, i, WF_FETCH_ADD, delta, 0, old);
}
EXPORT_SYMBOL_GPL(wf_farray_fetch_add);

/**
 * wf_farray_fetch_max() - raise one component to a value, unless it is that high already
 * @array: the array
 * @i: which component
 * @value: the value, which is compared as a signed number
 * @old: set to the value before, unless NULL
 *
 * On a machine with no 16-byte swap this is only lock-free: it tries again each time that another
 * caller changes the same component.
 *
 * Context: Any.
 * Return: As wf_farray_write().
 */
int wf_farray_fetch_max(struct wf_farray *array, unsigned int i, s64 value, s64 *old)
{
	return fetch(array, i, WF_FETCH_MAX, value, old);
}
EXPORT_SYMBOL_GPL(wf_farray_fetch_max);

/**
 * wf_farray_fetch_min() - lower one component to a value, unless it is that low already
 * @array: the array
 * @i: which component
 * @value: the value, which is compared as a signed number
 * @old: set to the value before, unless NULL
 *
 * Its progress is that of wf_farray_fetch_max().
 *
 * Context: Any.
 * Return: As wf_farray_write().
 */
int wf_farray_fetch_min(struct wf_farray *array, unsigned int i, s64 value, s64 *old)
{
	return fetch(array, i, WF_FETCH_MIN, value, old);
}
EXPORT_SYMBOL_GPL(wf_farray_fetch_min);

/**
 * wf_farray_xchg() - exchange one component
 * @array: the array
 * @i: which component
 * @value: its new value
 * @old: set to the value before, unless NULL
 *
 * Context: Any.
 * Return: As wf_farray_write().
 */
int wf_farray_xchg(struct wf_farray *array, unsigned int i, s64 value, s64 *old)
{
	return apply(array, i, WF_XCHG, value, 0, old);
}
EXPORT_SYMBOL_GPL(wf_farray_xchg);

/**
 * wf_farray_cas() - compare and swap one component
 * @array: the array
 * @i: which component
 * @expected: the value that it must have
 * @desired: its new value
 * @old: set to the value found, also with -EAGAIN, unless NULL
 *
 * Context: Any.
 * Return: As wf_farray_write(), or -EAGAIN if the component was not @expected.
 */
int wf_farray_cas(struct wf_farray *array, unsigned int i, s64 expected, s64 desired, s64 *old)
{
	return apply(array, i, WF_CAS, desired, expected, old);
}
EXPORT_SYMBOL_GPL(wf_farray_cas);

static noinline int read_any(struct wf_farray *array, void *out, size_t size)
{
	u64 small[WF_NODE_SMALL], *value = small;
	int me;

	me = wf_enter();
	if (me < 0)
		return me;
	if (array->nodes.words > WF_NODE_SMALL)
		value = wf_nodes_scratch(array, me);
	if (array->pairs)
		*value = wf_pair_value(&array->pairs[array->root]);
	else
		wf_wide_read(&array->nodes, array->root, me, value, wf_words_for(size));
	if (likely(size == sizeof(u64)))
		memcpy(out, value, sizeof(u64));
	else
		memcpy(out, value, size);
	wf_leave(me);
	return 0;
}

/**
 * wf_farray_read() - read the function of all components as they stood at one moment
 * @array: the array
 * @out: set to the result; it need not be aligned
 * @size: of the result, as the aggregate or the outermost function gives it
 *
 * Context: Any.
 * Return: 0, -EINVAL if @size is any other, or -EBUSY if nested too deeply.
 */
int wf_farray_read(struct wf_farray *array, void *out, size_t size)
{
	u64 value;

	if (unlikely(size != array->size))
		return -EINVAL;
	if (!array->pairs || size != sizeof(value) || wf_too_deep())
		return read_any(array, out, size);
	value = wf_pair_value(&array->pairs[array->root]);
	memcpy(out, &value, sizeof(value));
	return 0;
}
EXPORT_SYMBOL_GPL(wf_farray_read);
