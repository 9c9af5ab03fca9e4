// SPDX-License-Identifier: GPL-2.0
/*
 * Running a batch of operations.
 *
 * An operation cannot be undone, so everything that can go wrong with the
 * request is found first: the batch is copied in and checked, and the caller's
 * memory is shown to be writable, before any of it runs.  Operations stay done
 * after an error only if the caller is killed, or unmaps that memory meanwhile.
 */
#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/nospec.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "file.h"

struct batch {
	struct wf_ioc_batch args;
	struct wf_ioc_op *ops;
	u64 *data;
	struct wf_entry **entries;	/* of each operation, with a reference */
	unsigned int found;		/* how many of those there are */
};

static int check_op(const struct wf_object *object, struct wf_ioc_op *op, unsigned int words)
{
	unsigned int uses, indices, offsets = 1;

	if (op->code >= WF_NR_CODES || op->reserved)
		return -EINVAL;
	op->code = array_index_nospec(op->code, WF_NR_CODES);
	uses = object->type->uses[op->code];
	if (!uses || (op->value && !(uses & WF_VALUE)) || (op->expected && !(uses & WF_EXPECTED)))
		return -EINVAL;

	indices = uses & WF_INDEX ? object->indices : 1;
	if (uses & WF_DATA)
		offsets = object->words <= words ? words - object->words + 1 : 0;
	if (op->index >= indices || op->data >= offsets)
		return -EINVAL;
	op->index = array_index_nospec(op->index, indices);
	op->data = array_index_nospec(op->data, offsets);
	return 0;
}

/* Find and check each operation's object.  Leaves args.refused at the first bad one. */
static int check(struct wf_file *file, struct batch *batch)
{
	for (; batch->args.refused < batch->args.count; batch->args.refused++) {
		struct wf_ioc_op *op = &batch->ops[batch->args.refused];
		struct wf_entry *entry = wf_entry_get(file, op->handle);
		int err;

		if (!entry)
			return -ENOENT;
		batch->entries[batch->found++] = entry;
		err = check_op(&entry->object, op, batch->args.words);
		if (err)
			return err;
		cond_resched();
	}
	return 0;
}

/* An id and a link take one caller at a time, which user space cannot be trusted with. */
static int run_op(struct wf_entry *entry, struct wf_ioc_op *op, u64 *data)
{
	struct wf_object *object = &entry->object;
	unsigned int uses = object->type->uses[op->code], next = op->index, end = next;
	int status = -EBUSY;

	if (uses & WF_EVERY_INDEX)
		end = object->indices;
	else if (entry->claimed && (uses & WF_INDEX))
		end++;
	while (next < end && !test_and_set_bit_lock(next, entry->claimed))
		next++;
	if (next == end)
		status = object->type->run(object, op, data);
	while (next-- > op->index)
		clear_bit_unlock(next, entry->claimed);
	return status;
}

static u64 stamp(const struct batch *batch)
{
	u64 now;

	if (!(batch->args.flags & WF_BATCH_STAMP))
		return 0;
	/* With the one below, pairs with other stamps: time order is memory order. */
	smp_mb();
	now = ktime_get_ns();
	/* See above. */
	smp_mb();
	return now;
}

static int run(struct batch *batch)
{
	unsigned int i;

	for (i = 0; i < batch->args.count; i++) {
		struct wf_ioc_op *op = &batch->ops[i];

		if (fatal_signal_pending(current))
			return -EINTR;
		op->result = 0;
		op->start = stamp(batch);
		op->status = run_op(batch->entries[i], op, batch->data + op->data);
		op->end = stamp(batch);
		cond_resched();
	}
	return 0;
}

static int copy_in(struct batch *batch)
{
	size_t ops = batch->args.count * sizeof(*batch->ops);
	size_t data = batch->args.words * sizeof(*batch->data);

	batch->ops = kvmalloc(ops + data + batch->args.count * sizeof(void *), WF_DEVICE_GFP);
	if (!batch->ops)
		return -ENOMEM;
	batch->data = (void *)batch->ops + ops;
	batch->entries = (void *)batch->data + data;
	if (copy_from_user(batch->ops, u64_to_user_ptr(batch->args.ops), ops) ||
	    copy_from_user(batch->data, u64_to_user_ptr(batch->args.data), data))
		return -EFAULT;
	return 0;
}

static int copy_out(const struct batch *batch)
{
	if (copy_to_user(u64_to_user_ptr(batch->args.ops), batch->ops,
			 batch->args.count * sizeof(*batch->ops)) ||
	    copy_to_user(u64_to_user_ptr(batch->args.data), batch->data,
			 batch->args.words * sizeof(*batch->data)))
		return -EFAULT;
	return 0;
}

long wf_ioctl_batch(struct wf_file *file, struct wf_ioc_batch __user *user)
{
	struct batch batch = {};
	int err;

	if (copy_from_user(&batch.args, user, sizeof(batch.args)))
		return -EFAULT;
	if (batch.args.flags & ~WF_BATCH_STAMP || batch.args.reserved[0] || batch.args.reserved[1])
		return -EINVAL;
	if (batch.args.count > WF_IOC_OPS_MAX || batch.args.words > WF_IOC_DATA_MAX)
		return -E2BIG;

	err = copy_in(&batch);
	if (err)
		goto out;
	batch.args.refused = 0;
	err = check(file, &batch);
	if (put_user(batch.args.refused, &user->refused))
		err = -EFAULT;
	if (!err)
		err = copy_out(&batch) ?: run(&batch) ?: copy_out(&batch);
out:
	while (batch.found--) {
		wf_entry_put(batch.entries[batch.found]);
		cond_resched();
	}
	kvfree(batch.ops);
	return err;
}
