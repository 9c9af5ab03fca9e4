// SPDX-License-Identifier: GPL-2.0
/* Each kfunc with good and bad arguments.  A program returns whether all was as expected. */
#ifdef AFTER_VMLINUX
#include "vmlinux.h"
#else
#include <linux/bpf.h>
#endif
#include <linux/errno.h>
#include <bpf/bpf_helpers.h>
#include <linux/waitfree_bpf.h>

#include "calls.h"

static int expect(struct outcome *outcome, int line, __s64 got, __s64 expected)
{
	if (got != expected && !outcome->line) {
		outcome->line = line;
		outcome->got = got;
	}
	return !outcome->line;
}

#define EXPECT(got, expected)	expect(outcome, __LINE__, got, expected)
#define FIND(text)		bpf_wf_find(text, sizeof(text))

/* The loader writes a name here before the section becomes read-only. */
const char chosen[2 * __WF_NAME_SIZE] SEC(".rodata.chosen") = "nothing";

/* The compiler does not know this value, and the verifier knows only the bounds put on it. */
__u32 two = 2;

/* Any CPU can read these while a scan fills them. */
__u64 shared[SHARED_WORDS];
__u64 secrets[SHARED_WORDS];

struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, __u64[2]);
} empty SEC(".maps");

SEC("syscall")
int names(struct outcome *outcome)
{
	char endless[80], unended[2] = { 'p', 'q' };

	__builtin_memset(endless, 'x', sizeof(endless));
	EXPECT(FIND("nothing"), -ENOENT);
	EXPECT(FIND(""), -ENOENT);
	EXPECT(bpf_wf_find(endless, sizeof(endless)), -ENAMETOOLONG);
	EXPECT(bpf_wf_find(unended, sizeof(unended)), FIND("pq"));
	EXPECT(bpf_wf_percpu_counter_add(0, 1), -EIDRM);
	EXPECT(bpf_wf_percpu_counter_add(-ENOENT, 1), -EIDRM);
	return EXPECT(bpf_wf_percpu_counter_add(FIND("pq"), 1), -EINVAL);
}

SEC("syscall")
int counter(struct outcome *outcome)
{
	int id = FIND("counter");
	__s64 sum = 0;

	EXPECT(bpf_wf_percpu_counter_add(id, -2), 0);
	EXPECT(bpf_wf_percpu_counter_limited_add(id, 5, 7), 0);
	EXPECT(bpf_wf_percpu_counter_limited_add(id, 5, 1), -EDQUOT);
	EXPECT(bpf_wf_percpu_counter_sum(id, &sum), 0);
	return EXPECT(sum, 5);
}

SEC("syscall")
int totals(struct outcome *outcome)
{
	__s64 delta[9] = { 3, -4 }, values[3] = {};
	__u32 index[9] = { 0, 1, 2 };
	int id = FIND("totals");

	EXPECT(bpf_wf_percpu_snapshot_add(id, index, 8, delta, 16), 0);
	EXPECT(bpf_wf_percpu_snapshot_add(id, index, 12, delta, 24), -EINVAL);
	EXPECT(bpf_wf_percpu_snapshot_add(id, index, 8, delta, 8), -EINVAL);
	EXPECT(bpf_wf_percpu_snapshot_add(id, index, 5, delta, 8), -EINVAL);
	EXPECT(bpf_wf_percpu_snapshot_add(id, index, 0, delta, 0), -EINVAL);
	EXPECT(bpf_wf_percpu_snapshot_add(id, index, 36, delta, 72), -EINVAL);
	EXPECT(bpf_wf_percpu_snapshot_scan(id, values, 8), -EINVAL);
	EXPECT(bpf_wf_percpu_snapshot_scan(id, values, 24), -EINVAL);
	EXPECT(values[0], 0);
	EXPECT(bpf_wf_percpu_snapshot_scan(id, values, 16), 0);
	EXPECT(values[0], 3);
	return EXPECT(values[1], -4);
}

SEC("syscall")
int snapshot(struct outcome *outcome)
{
	__u64 values[2] = { 10, 20 }, old = 0;
	int id = FIND("snapshot");

	EXPECT(bpf_wf_snapshot_store(id, values, 16), 0);
	EXPECT(bpf_wf_snapshot_store(id, values, 8), -EINVAL);
	EXPECT(bpf_wf_snapshot_write(id, 0, 11), 0);
	EXPECT(bpf_wf_snapshot_write(id, 2, 1), -EINVAL);
	EXPECT(bpf_wf_snapshot_fetch_add(id, 1, 2, &old), 0);
	EXPECT(old, 20);
	EXPECT(bpf_wf_snapshot_fetch_add(id, ~0U, 2, &old), -EINVAL);
	EXPECT(bpf_wf_snapshot_scan(id, values, 8), -EINVAL);
	EXPECT(bpf_wf_snapshot_scan(id, values, 16), 0);
	EXPECT(values[0], 11);
	return EXPECT(values[1], 22);
}

SEC("syscall")
int pq(struct outcome *outcome)
{
	int id = FIND("pq");
	__u64 key = 0;

	EXPECT(bpf_wf_pq_findmin(id, &key), -ENOENT);
	EXPECT(bpf_wf_pq_insert(id, 1, 50), 0);
	EXPECT(bpf_wf_pq_insert(id, 1, 50), -EEXIST);
	EXPECT(bpf_wf_pq_insert(id, PQ_IDS, 50), -EINVAL);
	EXPECT(bpf_wf_pq_delete(id, ~0U), -EINVAL);
	EXPECT(bpf_wf_pq_insert(id, 2, 60), 0);
	EXPECT(bpf_wf_pq_update(id, 2, 40), 0);
	EXPECT(bpf_wf_pq_findmin(id, &key), 2);
	EXPECT(key, 40);
	EXPECT(bpf_wf_pq_delete(id, 2), 0);
	return EXPECT(bpf_wf_pq_delete(id, 1), 0);
}

/* Arguments in .rodata, which the verifier lets no kfunc have.  This runs after the four above. */
SEC("syscall")
int constants(struct outcome *outcome)
{
	static const __u32 index[8] = { 1, 0, 1, 1, 1, 1, 1, 1 };
	static const __s64 delta[8] = { 10, 20, 1, 2, 3, 4, 5, 6 };
	static const __u64 stored[16] = { 7, 8, [15] = 9 };
	int totals = FIND("totals"), sixteen = FIND("sixteen");
	__u64 values[16] = {};

	EXPECT(bpf_wf_find("counter", 8) > 0, 1);
	EXPECT(bpf_wf_find("pqr", 2), FIND("pq"));
	EXPECT(bpf_wf_find(chosen, sizeof(chosen)), FIND("pq"));
	EXPECT(FIND(LONGEST_NAME) > 0, 1);
	EXPECT(FIND(LONGEST_NAME "x"), -ENAMETOOLONG);

	EXPECT(bpf_wf_percpu_snapshot_add(totals, index, sizeof(index), delta, sizeof(delta)), 0);
	EXPECT(bpf_wf_percpu_snapshot_add(totals, index, 8, (__s64[]){ 100, 200 }, 16), 0);
	EXPECT(bpf_wf_percpu_snapshot_scan(totals, (__s64 *)values, 16), 0);
	EXPECT(values[0], 3 + 20 + 200);
	EXPECT(values[1], -4 + 31 + 100);

	EXPECT(bpf_wf_snapshot_store(sixteen, stored, sizeof(stored)), 0);
	EXPECT(bpf_wf_snapshot_scan(sixteen, values, sizeof(values)), 0);
	EXPECT(values[0], 7);
	return EXPECT(values[15], 9);
}

/* Sizes that are known only when the program runs, and a pointer that may be NULL. */
SEC("syscall")
int variables(struct outcome *outcome)
{
	static const __u32 index[3] = { 0, 1, 2 };
	static const __s64 delta[3] = { -223, -127, 1 };
	static const __u64 stored[3] = { 5, 6, 7 };
	int totals = FIND("totals"), snapshot = FIND("snapshot");
	__u64 values[2] = { 1, 1 };

	EXPECT(bpf_wf_find("pqr", two % 4), FIND("pq"));
	EXPECT(bpf_wf_find(chosen, two % sizeof(chosen)), FIND("pq"));
	EXPECT(bpf_wf_percpu_snapshot_add(totals, index, two % 4 * 4, delta, two % 4 * 8), 0);
	EXPECT(bpf_wf_percpu_snapshot_scan(totals, (__s64 *)values, 16), 0);
	EXPECT(values[0] | values[1], 0);

	EXPECT(bpf_wf_snapshot_store(snapshot, stored, two % 4 * 8), 0);
	EXPECT(bpf_wf_snapshot_scan(snapshot, values, 16), 0);
	EXPECT(values[1], 6);
	EXPECT(bpf_wf_snapshot_store(snapshot, shared, two % SHARED_WORDS * 8), 0);
	EXPECT(bpf_wf_snapshot_scan(snapshot, values, 16), 0);
	EXPECT(values[1], shared[1]);
	return EXPECT(bpf_wf_snapshot_store(snapshot, bpf_map_lookup_elem(&empty, &two), 16),
		      -EINVAL);
}

/* The sample network device has named its totals, but not for us to change. */
SEC("syscall")
int read_only(struct outcome *outcome)
{
	__s64 values[2] = {};
	int id = FIND("wf0");
	__u32 index = 0;

	EXPECT(bpf_wf_percpu_snapshot_add(id, &index, 4, values, 8), -EPERM);
	return EXPECT(bpf_wf_percpu_snapshot_scan(id, values, 16), 0);
}

/* Several threads run this while the loader destroys and makes "fleeting". */
SEC("syscall")
int race(struct outcome *outcome)
{
	int err = bpf_wf_snapshot_write(outcome->id, 0, 1), queue = FIND("pq");

	if (EXPECT(err && err != -EIDRM, 0) && err)
		outcome->id = FIND("fleeting");
	err = bpf_wf_pq_insert(queue, 0, 1) ?: bpf_wf_pq_update(queue, 0, 2);
	EXPECT(err && err != -EBUSY && err != -EEXIST && err != -ENOENT, 0);
	err = bpf_wf_pq_delete(queue, 0);
	return EXPECT(err && err != -EBUSY && err != -ENOENT, 0);
}

/* Two snapshots of one size trade buffers, so each store of a secret reuses one of "public". */
SEC("syscall")
int store_both(struct outcome *outcome)
{
	int public = FIND("public"), secret = FIND("secret"), i;

	for (i = 0; i < SHARED_WORDS; i++)
		secrets[i] = SECRET;
	for (i = 0; i < ROUNDS; i++)
		if (bpf_wf_snapshot_fetch_add(public, 0, 1, &(__u64){ 0 }) ||
		    bpf_wf_snapshot_store(secret, secrets, sizeof(secrets)))
			break;
	return EXPECT(i, ROUNDS);
}

SEC("syscall")
int scan_to_map(struct outcome *outcome)
{
	int public = FIND("public"), i;

	for (i = 0; i < ROUNDS; i++)
		if (bpf_wf_snapshot_scan(public, shared, sizeof(shared)))
			break;
	return EXPECT(i, ROUNDS);
}

SEC("syscall")
int watch_map(struct outcome *outcome)
{
	int i;

	for (i = 0; i < 16 * ROUNDS && shared[SHARED_WORDS - 1] != SECRET; i++)
		asm volatile("" ::: "memory");
	return EXPECT(i, 16 * ROUNDS);
}

/* The checks must be able to fail. */
SEC("syscall")
int control(struct outcome *outcome)
{
	return EXPECT(FIND("pq"), -ENOENT);
}

char LICENSE[] SEC("license") = "GPL";
