// SPDX-License-Identifier: GPL-2.0
/* The public one-word LL/SC variable.  The algorithm is in pair.h, or else in word.h. */
#include <linux/cache.h>
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/llsc.h>
#include <waitfree/private/participant.h>

#include "memory.h"
#include "pair.h"
#include "word.h"

#define SLOTS_SIZE	(WF_NESTING_MAX * sizeof(struct wf_slot))

struct wf_llsc {
	struct wf_pair pair;	/* a tagged variable uses only the tag */
	bool is_tagged;
};

struct tagged {
	struct wf_llsc var;
	struct wf_slot __percpu *slots ____cacheline_aligned;	/* one for each depth */
};

static __always_inline struct wf_slot __percpu *slots_of(struct wf_llsc *var)
{
	return container_of(var, struct tagged, var)->slots;
}

static __always_inline struct wf_slot *slot_of(struct wf_llsc *var, unsigned int participant)
{
	return per_cpu_ptr(slots_of(var), wf_cpu_of(participant)) + wf_depth_of(participant);
}

static __always_inline u64 load(struct wf_llsc *var, u64 link)
{
	return wf_word_load(slot_of(var, wf_word_owner(link)), link);
}

static __always_inline int store(struct wf_llsc *var, const struct wf_link *link, u64 value,
				 unsigned int depth)
{
	unsigned int me = wf_enter_at(depth);
	struct wf_slot *slot = raw_cpu_ptr(slots_of(var)) + depth;

	if (!wf_word_store(&var->pair.tag, link->tag, slot, wf_word_last(slot), me, value)) {
		wf_leave(me);
		return -EAGAIN;
	}
	wf_leave(me);
	return 0;
}

static noinline int store_nested(struct wf_llsc *var, const struct wf_link *link, u64 value)
{
	return store(var, link, value, wf_nesting());
}

static noinline int store_tagged(struct wf_llsc *var, const struct wf_link *link, u64 value)
{
	if (unlikely(wf_nesting()))
		return store_nested(var, link, value);
	return store(var, link, value, 0);
}

static u64 apart(void)
{
	return wf_use_pairs() ? 0 : wf_percpu_footprint(SLOTS_SIZE);
}

/**
 * wf_llsc_footprint() - the memory that wf_llsc_create() takes
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding.
 */
long wf_llsc_footprint(void)
{
	return wf_footprint(wf_use_pairs() ? sizeof(struct wf_llsc) : sizeof(struct tagged)) +
	       apart();
}
EXPORT_SYMBOL_GPL(wf_llsc_footprint);

/**
 * wf_llsc_create() - create a one-word variable
 * @initial: its first value
 * @gfp: allocation flags, which past %WF_ATOMIC_BYTES_MAX must allow blocking
 *
 * Context: Any that @gfp suits.
 * Return: The variable, or an ERR_PTR() of -EINVAL or -ENOMEM.
 */
struct wf_llsc *wf_llsc_create(u64 initial, gfp_t gfp)
{
	struct wf_llsc *var = wf_alloc_less(wf_llsc_footprint(), apart(), gfp);

	if (IS_ERR(var))
		return var;
	if (wf_use_pairs()) {
		atomic64_set(&var->pair.value, initial);
		return var;
	}
	var->is_tagged = true;
	container_of(var, struct tagged, var)->slots = wf_percpu_alloc(SLOTS_SIZE, gfp);
	if (!slots_of(var)) {
		wf_llsc_destroy(var);
		return ERR_PTR(-ENOMEM);
	}
	atomic64_set(&slot_of(var, 0)->value[0], initial);
	return var;
}
EXPORT_SYMBOL_GPL(wf_llsc_create);

/**
 * wf_llsc_destroy() - free a variable that nobody is using
 * @var: the variable, or NULL or an ERR_PTR()
 *
 * Context: May sleep.  If it was created with flags that do not, that of free_percpu().
 */
void wf_llsc_destroy(struct wf_llsc *var)
{
	if (IS_ERR_OR_NULL(var))
		return;
	if (var->is_tagged)
		free_percpu(slots_of(var));
	kvfree(var);
}
EXPORT_SYMBOL_GPL(wf_llsc_destroy);

/**
 * wf_ll() - load-linked
 * @var: the variable
 * @link: set for a later wf_sc() or wf_vl()
 *
 * Context: Any, at any nesting depth.
 * Return: The value.
 */
u64 wf_ll(struct wf_llsc *var, struct wf_link *link)
{
	link->var = var;
	if (likely(!var->is_tagged))
		return wf_pair_load(&var->pair, &link->tag);
	link->tag = wf_tag_link(&var->pair.tag);
	return load(var, link->tag);
}
EXPORT_SYMBOL_GPL(wf_ll);

/**
 * wf_sc() - store-conditional
 * @var: the variable
 * @link: from wf_ll()
 * @value: the new value
 *
 * Context: Any.
 * Return: 0, -EAGAIN if anyone has stored since @link was set, -EINVAL if
 * @link is not to @var, or -EBUSY if nested too deeply.
 */
int wf_sc(struct wf_llsc *var, struct wf_link *link, u64 value)
{
	if (unlikely(link->var != var))
		return -EINVAL;
	if (wf_too_deep())
		return wf_refuse();
	if (unlikely(var->is_tagged))
		return store_tagged(var, link, value);
	/* While the link is good, this is the value that it was loaded with. */
	return wf_pair_store(&var->pair, link->tag, atomic64_read(&var->pair.value), WF_TAG_STEP, 0,
			     value) ? 0 : -EAGAIN;
}
EXPORT_SYMBOL_GPL(wf_sc);

/**
 * wf_vl() - validate a link
 * @var: the variable
 * @link: from wf_ll()
 *
 * Like read_seqretry(), it comes after the caller's earlier loads.
 *
 * Context: Any, at any nesting depth.
 * Return: True if @link is to @var and nobody has stored since it was set.
 */
bool wf_vl(struct wf_llsc *var, struct wf_link *link)
{
	return link->var == var && wf_tag_valid(&var->pair.tag, link->tag);
}
EXPORT_SYMBOL_GPL(wf_vl);

/**
 * wf_llsc_read() - read without linking
 * @var: the variable
 *
 * Context: Any, at any nesting depth.
 * Return: The value.
 */
u64 wf_llsc_read(struct wf_llsc *var)
{
	if (likely(!var->is_tagged))
		return wf_pair_value(&var->pair);
	return load(var, wf_tag_link(&var->pair.tag));
}
EXPORT_SYMBOL_GPL(wf_llsc_read);
