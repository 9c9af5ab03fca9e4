/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The kfuncs, for BPF programs.  Include this after <bpf/bpf_helpers.h>.
 *
 * An object is found by its name, which gives an id for the other calls.  Each returns a
 * negative errno if it fails: -EIDRM if the id's name is gone, -EINVAL if the object is of
 * another kind or an index or size is bad, -EPERM if its owner lets programs only read it, and
 * otherwise what the module's call of the same name gives.  Sizes are in bytes, and all memory
 * must be writable: on the stack, or in a map.  That of a scan or a store must be aligned.
 */
#ifndef _UAPI_LINUX_WAITFREE_BPF_H
#define _UAPI_LINUX_WAITFREE_BPF_H

#include <linux/types.h>

#ifdef __bpf__
#define __wf_kfunc	__ksym
#else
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

#endif /* _UAPI_LINUX_WAITFREE_BPF_H */
