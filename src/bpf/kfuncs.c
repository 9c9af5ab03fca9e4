// SPDX-License-Identifier: GPL-2.0
/*
 * The objects for BPF programs.
 *
 * The verifier vouches for a program's memory, and for nothing in it: another CPU may be
 * changing a map, so whatever is used as an index is copied first.  Each call finds its object
 * and uses it in one section of private/grace.h, so the object cannot be freed meanwhile, even on
 * a CPU that RCU has ceased to wait for.
 *
 * A program also chooses what the CPU predicts.  The objects' own checks of an index do not stop
 * speculation, so each index is checked and clamped here.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/bitops.h>
#include <linux/bpf.h>
#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <linux/capability.h>
#include <linux/module.h>
#include <linux/nospec.h>
#include <uapi/linux/waitfree_bpf.h>
#include <waitfree/percpu_counter.h>
#include <waitfree/percpu_snapshot.h>
#include <waitfree/pq.h>
#include <waitfree/private/grace.h>
#include <waitfree/snapshot.h>

#include "../name/name.h"
#include "kfuncs.h"

#ifndef __bpf_kfunc
#define __bpf_kfunc		__used
#endif
#ifndef BTF_KFUNCS_START
#define BTF_KFUNCS_START	BTF_SET8_START
#define BTF_KFUNCS_END		BTF_SET8_END
#endif

static_assert(__WF_NAME_SIZE == WF_IOC_NAME_SIZE);
static_assert(__WF_ADD_WORDS == WF_PERCPU_SNAPSHOT_ADD_MAX);

enum use { READS, CHANGES };

/* Begin a call, and set *@name.  Whether or not that fails, end() must follow. */
static int begin(int id, enum wf_ioc_type type, enum use use, const struct wf_name **name)
{
	const struct wf_name *found;
	unsigned long mask;

	wf_section_begin();
	found = wf_name_by_id(id);
	if (!found)
		return -EIDRM;
	/* Even in speculation, *@name is NULL unless it has this id and this type. */
	mask = array_index_mask_nospec((u32)(found->id ^ id) | (found->type ^ type), 1);
	*name = (const struct wf_name *)((unsigned long)found & mask);
	if (!*name)
		return -EINVAL;
	return use == CHANGES && !(found->flags & WF_NAME_BPF_WRITE) ? -EPERM : 0;
}

static int end(int result)
{
	/* The answer cannot change inside a section. */
	wf_section_end(!wf_rcu_sees_caller());
	return result;
}

/* A program's memory need not be aligned.  Passes on @result. */
static int give(int result, void *to, u64 value)
{
	if (result >= 0 && to)
		memcpy(to, &value, sizeof(value));
	return result;
}

/* Whether *@i is below @count.  If so, it is also made so in speculation. */
static int check_index(u32 *i, u32 count)
{
	if (*i >= count)
		return -EINVAL;
	*i = array_index_nospec(*i, count);
	return 0;
}

/* Whether @size bytes at @values are just a whole value. */
static int check_value(const struct wf_name *name, const void *values, u32 size)
{
	if (!values || !IS_ALIGNED((unsigned long)values, sizeof(long)))
		return -EINVAL;
	return size == name->words * sizeof(u64) ? 0 : -EINVAL;
}

__bpf_kfunc int bpf_wf_find(const char *name, u32 name__sz)
{
	size_t length = name ? strnlen(name, min_t(u32, name__sz, WF_IOC_NAME_SIZE)) : 0;
	char text[WF_IOC_NAME_SIZE] = "";
	const struct wf_name *found;

	if (length >= sizeof(text))
		return -ENAMETOOLONG;
	memcpy(text, name, array_index_nospec(length, sizeof(text)));
	wf_section_begin();
	found = wf_name_by_text(text);
	return end(found ? found->id : -ENOENT);
}

__bpf_kfunc int bpf_wf_percpu_counter_add(int id, s64 delta)
{
	const struct wf_name *name;
	int err = begin(id, WF_TYPE_PERCPU_COUNTER, CHANGES, &name);

	if (!err)
		wf_percpu_counter_add(name->object, delta);
	return end(err);
}

__bpf_kfunc int bpf_wf_percpu_counter_limited_add(int id, s64 limit, s64 amount)
{
	const struct wf_name *name;
	int err = begin(id, WF_TYPE_PERCPU_COUNTER, CHANGES, &name);

	if (!err && !wf_percpu_counter_limited_add(name->object, limit, amount))
		err = -EDQUOT;
	return end(err);
}

__bpf_kfunc int bpf_wf_percpu_counter_sum(int id, s64 *sum)
{
	const struct wf_name *name;
	int err = begin(id, WF_TYPE_PERCPU_COUNTER, READS, &name);

	return end(err ?: give(0, sum, wf_percpu_counter_sum(name->object)));
}

__bpf_kfunc int bpf_wf_percpu_snapshot_add(int id, const u32 *index, u32 index__sz,
					   const s64 *delta, u32 delta__sz)
{
	u32 indices[WF_PERCPU_SNAPSHOT_ADD_MAX] = {}, j, k = index__sz / sizeof(*index);
	s64 deltas[WF_PERCPU_SNAPSHOT_ADD_MAX];
	const struct wf_name *name;
	int err;

	if (!index || !delta || check_index(&k, ARRAY_SIZE(indices) + 1) ||
	    index__sz != k * sizeof(*index) || delta__sz != k * sizeof(*delta))
		return -EINVAL;
	memcpy(indices, index, k * sizeof(*index));
	memcpy(deltas, delta, k * sizeof(*delta));
	err = begin(id, WF_TYPE_PERCPU_SNAPSHOT, CHANGES, &name);
	if (err)
		return end(err);
	/* A loop could be left early in speculation.  The indices past @k are 0. */
#pragma GCC unroll 8
	for (j = 0; j < ARRAY_SIZE(indices); j++) {
		err = indices[j] < name->words ? err : -EINVAL;
		indices[j] = array_index_nospec(indices[j], name->words);
	}
	return end(err ?: wf_percpu_snapshot_add(name->object, k, indices, deltas));
}

__bpf_kfunc int bpf_wf_percpu_snapshot_scan(int id, s64 *values, u32 values__sz)
{
	const struct wf_name *name;

	return end(begin(id, WF_TYPE_PERCPU_SNAPSHOT, READS, &name) ?:
		   check_value(name, values, values__sz) ?:
		   wf_percpu_snapshot_scan(name->object, values));
}

__bpf_kfunc int bpf_wf_snapshot_write(int id, u32 i, u64 value)
{
	const struct wf_name *name;

	return end(begin(id, WF_TYPE_SNAPSHOT, CHANGES, &name) ?: check_index(&i, name->words) ?:
		   wf_snapshot_write(name->object, i, value));
}

__bpf_kfunc int bpf_wf_snapshot_fetch_add(int id, u32 i, u64 delta, u64 *old)
{
	const struct wf_name *name;
	u64 value = 0;
	int err = begin(id, WF_TYPE_SNAPSHOT, CHANGES, &name) ?: check_index(&i, name->words) ?:
		  wf_snapshot_fetch_add(name->object, i, delta, &value);

	return end(give(err, old, value));
}

__bpf_kfunc int bpf_wf_snapshot_store(int id, const u64 *values, u32 values__sz)
{
	const struct wf_name *name;

	return end(begin(id, WF_TYPE_SNAPSHOT, CHANGES, &name) ?:
		   check_value(name, values, values__sz) ?:
		   wf_snapshot_store(name->object, values));
}

__bpf_kfunc int bpf_wf_snapshot_scan(int id, u64 *values, u32 values__sz)
{
	const struct wf_name *name;

	return end(begin(id, WF_TYPE_SNAPSHOT, READS, &name) ?:
		   check_value(name, values, values__sz) ?:
		   wf_snapshot_scan(name->object, values));
}

/* An id of a queue takes one caller at a time, which programs cannot be trusted to see to. */
static int change_pq(int id, enum wf_ioc_code code, u32 i, u64 key)
{
	const struct wf_name *name;
	int err = begin(id, WF_TYPE_PQ, CHANGES, &name) ?: check_index(&i, name->ids);

	if (err || test_and_set_bit_lock(i, name->claimed))
		return end(err ?: -EBUSY);
	if (code == WF_OP_INSERT)
		err = wf_pq_insert(name->object, i, key);
	else if (code == WF_OP_UPDATE)
		err = wf_pq_update(name->object, i, key);
	else
		err = wf_pq_delete(name->object, i);
	clear_bit_unlock(i, name->claimed);
	return end(err);
}

__bpf_kfunc int bpf_wf_pq_insert(int id, u32 i, u64 key)
{
	return change_pq(id, WF_OP_INSERT, i, key);
}

__bpf_kfunc int bpf_wf_pq_update(int id, u32 i, u64 key)
{
	return change_pq(id, WF_OP_UPDATE, i, key);
}

__bpf_kfunc int bpf_wf_pq_delete(int id, u32 i)
{
	return change_pq(id, WF_OP_DELETE, i, 0);
}

__bpf_kfunc int bpf_wf_pq_findmin(int id, u64 *key)
{
	const struct wf_name *name;
	u64 value = 0;
	int first = begin(id, WF_TYPE_PQ, READS, &name) ?: wf_pq_findmin(name->object, &value);

	return end(give(first, key, value));
}

BTF_KFUNCS_START(kfunc_ids)
BTF_ID_FLAGS(func, bpf_wf_find)
BTF_ID_FLAGS(func, bpf_wf_percpu_counter_add)
BTF_ID_FLAGS(func, bpf_wf_percpu_counter_limited_add)
BTF_ID_FLAGS(func, bpf_wf_percpu_counter_sum)
BTF_ID_FLAGS(func, bpf_wf_percpu_snapshot_add)
BTF_ID_FLAGS(func, bpf_wf_percpu_snapshot_scan)
BTF_ID_FLAGS(func, bpf_wf_snapshot_write)
BTF_ID_FLAGS(func, bpf_wf_snapshot_fetch_add)
BTF_ID_FLAGS(func, bpf_wf_snapshot_store)
BTF_ID_FLAGS(func, bpf_wf_snapshot_scan)
BTF_ID_FLAGS(func, bpf_wf_pq_insert)
BTF_ID_FLAGS(func, bpf_wf_pq_update)
BTF_ID_FLAGS(func, bpf_wf_pq_delete)
BTF_ID_FLAGS(func, bpf_wf_pq_findmin)
BTF_KFUNCS_END(kfunc_ids)

/* Kfuncs for every type of program came with this flag.  A failed attempt drops other sets. */
#ifdef KF_RCU
#define PROGRAMS	BPF_PROG_TYPE_UNSPEC
#else
#define PROGRAMS	BPF_PROG_TYPE_TRACING
#endif

#ifdef WF_HAS_KFUNC_FILTER
/*
 * To call a module's kfuncs a loader must open the module's BTF, which takes CAP_SYS_ADMIN.  The
 * kernel's own BTF needs no opening, so built in they would serve any holder of CAP_BPF or of a
 * BPF token.  Names belong to no namespace, so the capability must be of the initial one.
 *
 * The verifier runs this in the loader's task, for each kfunc of the same BTF.  A module's has only
 * ours, under ids that the kernel may have renumbered.  Built in, the others must be let through.
 */
static int refuse_unprivileged(const struct bpf_prog *prog, u32 kfunc_id)
{
	if (!__is_defined(MODULE) && !btf_id_set8_contains(&kfunc_ids, kfunc_id))
		return 0;
	return capable(CAP_SYS_ADMIN) ? 0 : -EACCES;
}
#endif

/* The rest of the module works without. */
void wf_kfuncs_register(void)
{
	static const struct btf_kfunc_id_set set = {
		.owner = THIS_MODULE,
		.set = &kfunc_ids,
#ifdef WF_HAS_KFUNC_FILTER
		.filter = refuse_unprivileged,
#endif
	};
	int err = register_btf_kfunc_id_set(PROGRAMS, &set);

	if (err)
		pr_notice("BPF programs cannot call the objects: error %d\n", err);
}
