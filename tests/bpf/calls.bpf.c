// SPDX-License-Identifier: GPL-2.0
/* Each kfunc with good and bad arguments.  A program returns whether all was as expected. */
#include <linux/bpf.h>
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
#define FIND(text)		({ char __name[] = text; bpf_wf_find(__name, sizeof(__name)); })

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

/* The checks must be able to fail. */
SEC("syscall")
int control(struct outcome *outcome)
{
	return EXPECT(FIND("pq"), -ENOENT);
}

char LICENSE[] SEC("license") = "GPL";
