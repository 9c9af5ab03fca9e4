/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The kfuncs, for BPF programs.  Include this after <bpf/bpf_helpers.h>, which itself comes
 * after "vmlinux.h" or <linux/bpf.h>.
 *
 * An object is found by its name, which gives an id for the other calls.  Each returns a
 * negative errno if it fails: -EIDRM if the id's name is gone, -EINVAL if the object is of
 * another kind or an index or size is bad, -EPERM if its owner lets programs only read it, and
 * otherwise what the module's call of the same name gives.  Sizes are in bytes, and words must
 * be aligned.  A name, the arrays of an add, and the values of a store of up to 16 words may be
 * constants.  Other memory must be writable: on the stack, or in a map.
 */
#ifndef _UAPI_LINUX_WAITFREE_BPF_H
#define _UAPI_LINUX_WAITFREE_BPF_H

/* A program already has the types, and those of "vmlinux.h" clash with <linux/types.h>. */
#ifdef __bpf__
#define __wf_kfunc	__ksym
#else
#include <linux/types.h>
#define __wf_kfunc
#endif

/* An id above 0, -ENOENT or -ENAMETOOLONG.  It looks at each name.  @name needs no NUL. */
int bpf_wf_find(const char *name, __u32 name__sz) __wf_kfunc;

int bpf_wf_percpu_counter_add(int id, __s64 delta) __wf_kfunc;
/* -EDQUOT if the limit refuses it. */
int bpf_wf_percpu_counter_limited_add(int id, __s64 limit, __s64 amount) __wf_kfunc;
int bpf_wf_percpu_counter_sum(int id, __s64 *sum) __wf_kfunc;

int bpf_wf_percpu_snapshot_add(int id, const __u32 *index, __u32 index__sz, const __s64 *delta,
			       __u32 delta__sz) __wf_kfunc;
int bpf_wf_percpu_snapshot_scan(int id, __s64 *values, __u32 values__sz) __wf_kfunc;

int bpf_wf_snapshot_write(int id, __u32 i, __u64 value) __wf_kfunc;
int bpf_wf_snapshot_fetch_add(int id, __u32 i, __u64 delta, __u64 *old) __wf_kfunc;
int bpf_wf_snapshot_store(int id, const __u64 *values, __u32 values__sz) __wf_kfunc;
int bpf_wf_snapshot_scan(int id, __u64 *values, __u32 values__sz) __wf_kfunc;

/* A change gives -EBUSY if another caller is using entry @i. */
int bpf_wf_pq_insert(int id, __u32 i, __u64 key) __wf_kfunc;
int bpf_wf_pq_update(int id, __u32 i, __u64 key) __wf_kfunc;
int bpf_wf_pq_delete(int id, __u32 i) __wf_kfunc;
int bpf_wf_pq_findmin(int id, __u64 *key) __wf_kfunc;

/* The most that the macros below copy. */
#define __WF_NAME_SIZE		64
#define __WF_ADD_WORDS		8
#define __WF_STORE_WORDS	16

/*
 * The verifier demands writable memory even for a kfunc's const arguments, and so refuses string
 * literals and tables in .rodata.  The macros below copy such arguments to the program's stack.
 * A call with the kfunc's name in parentheses does without the copy, and without its stack.
 */
#ifdef __bpf__

/* Keep a variable size in one register, so that the verifier learns from each test of it. */
static __always_inline __u64 __wf_pin(__u64 size)
{
	if (!__builtin_constant_p(size))
		asm volatile("" : "+r"(size));
	return size;
}

/*
 * Copy @size bytes to an array of @count elements of @width bytes, with no loop for the verifier
 * to follow.  Returns @size, or if @from is NULL then 0, which each kfunc refuses.
 */
static __always_inline __u64 __wf_copy(void *to, unsigned int count, unsigned int width,
				       const void *from, __u64 size)
{
	unsigned int i;

	if (!from)
		return 0;
	/* The compiler must not use what it knows of a constant, since the loader may change it. */
	asm("" : "+r"(from));
#pragma unroll
	for (i = 0; i < count; i++) {
		if (i * width >= size)
			continue;
		if (width == sizeof(__u64))
			((__u64 *)to)[i] = ((const __u64 *)from)[i];
		else if (width == sizeof(__u32))
			((__u32 *)to)[i] = ((const __u32 *)from)[i];
		else
			((char *)to)[i] = ((const char *)from)[i];
	}
	return size;
}

static __always_inline int __wf_find(const char *name, __u64 name__sz)
{
	__u64 size = __wf_pin(name__sz);
	char copy[__WF_NAME_SIZE];

	if (size > sizeof(copy))
		size = sizeof(copy);
	return bpf_wf_find(copy, __wf_copy(copy, __WF_NAME_SIZE, sizeof(*copy), name, size));
}

static __always_inline int __wf_percpu_snapshot_add(int id, const __u32 *index, __u64 index__sz,
						    const __s64 *delta, __u64 delta__sz)
{
	__u32 indices[__WF_ADD_WORDS];
	__s64 deltas[__WF_ADD_WORDS];

	index__sz = __wf_pin(index__sz);
	delta__sz = __wf_pin(delta__sz);
	if (index__sz > sizeof(indices) || delta__sz > sizeof(deltas))
		return bpf_wf_percpu_snapshot_add(id, index, index__sz, delta, delta__sz);
	index__sz = __wf_copy(indices, __WF_ADD_WORDS, sizeof(*indices), index, index__sz);
	delta__sz = __wf_copy(deltas, __WF_ADD_WORDS, sizeof(*deltas), delta, delta__sz);
	return bpf_wf_percpu_snapshot_add(id, indices, index__sz, deltas, delta__sz);
}

static __always_inline int __wf_snapshot_store(int id, const __u64 *values, __u64 values__sz)
{
	__u64 copy[__WF_STORE_WORDS], size = __wf_pin(values__sz);

	if (size > sizeof(copy))
		return bpf_wf_snapshot_store(id, values, size);
	size = __wf_copy(copy, __WF_STORE_WORDS, sizeof(*copy), values, size);
	return bpf_wf_snapshot_store(id, copy, size);
}

/* These name no arguments, as a compound literal may have commas. */
#define bpf_wf_find(...)		__wf_find(__VA_ARGS__)
#define bpf_wf_percpu_snapshot_add(...)	__wf_percpu_snapshot_add(__VA_ARGS__)
#define bpf_wf_snapshot_store(...)	__wf_snapshot_store(__VA_ARGS__)

#endif /* __bpf__ */

#endif /* _UAPI_LINUX_WAITFREE_BPF_H */
