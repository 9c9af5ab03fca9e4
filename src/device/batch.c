// SPDX-License-Identifier: GPL-2.0
/*
 * Running a batch of operations.
 *
 * An operation cannot be undone, so everything that can go wrong with the
 * request is found first: the batch is copied in and checked, and the caller's
 * memory is shown to be writable, before any of it runs.  Operations stay done
 * after an error only if the caller is killed, or unmaps that memory meanwhile.
 *
 * A batch can last for minutes, so it gives way to a signal or the freezer.  It
 * hands back its results so far, notes its place in the caller's reserved words, and
 * has the system call restarted whatever the handler's flags.  The note has the file's
 * ticket in it, so that a caller's stray bits there are still refused.
 */
#include <linux/bitops.h>
#include <linux/jiffies.h>
#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/nospec.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "../core/memory.h"
#include "batch.h"

/* A batch runs for this long before it gives way, so that no stream of signals can stall it. */
#define SLICE_MS	10

/* The reserved words of a batch that has given way. */
enum { PLACE, TICKET };

struct batch {
	struct wf_ioc_batch args;
	struct wf_ioc_op *ops;
	u64 *data;
	struct wf_entry **entries;	/* of each operation, with a reference, or NULL */
	unsigned int next;		/* the first operation that has not run */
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
	u32 *i = &batch->args.refused;

	for (*i = batch->next; *i < batch->args.count; ++*i) {
		struct wf_entry *entry = wf_entry_get(file, batch->ops[*i].handle);
		int err;

		batch->entries[*i] = entry;
		if (entry)
			err = check_op(&entry->object, &batch->ops[*i], batch->args.words);
		else	/* Once some have run, it is too late to refuse the batch. */
			err = batch->next ? 0 : -ENOENT;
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
	unsigned long end = jiffies + msecs_to_jiffies(SLICE_MS);

	for (; batch->next < batch->args.count; batch->next++) {
		struct wf_entry *entry = batch->entries[batch->next];
		struct wf_ioc_op *op = &batch->ops[batch->next];

		if (fatal_signal_pending(current))
			return -EINTR;
		op->result = 0;
		op->start = stamp(batch);
		op->status = entry ? run_op(entry, op, batch->data + op->data) : -EIDRM;
		op->end = stamp(batch);
		cond_resched();
		if (signal_pending(current) && time_after(jiffies, end)) {
			batch->next++;
			break;
		}
	}
	return 0;
}

static int copy_in(struct batch *batch)
{
	size_t ops = batch->args.count * sizeof(*batch->ops);
	size_t data = batch->args.words * sizeof(*batch->data);
	size_t entries = batch->args.count * sizeof(*batch->entries);
	void *block = wf_alloc(wf_footprint(ops + data + entries), WF_DEVICE_GFP);

	if (IS_ERR(block))
		return PTR_ERR(block);
	batch->ops = block;
	batch->data = block + ops;
	batch->entries = block + ops + data;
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

static int find_place(const struct wf_file *file, struct batch *batch)
{
	const u64 *note = batch->args.reserved;

	if (!note[PLACE] && !note[TICKET])
		return 0;
	if (note[TICKET] != file->ticket || note[PLACE] >= batch->args.count)
		return -EINVAL;
	batch->next = array_index_nospec((u32)note[PLACE], batch->args.count);
	return 0;
}

/* Leave the note for a restart, or take it away. */
static int keep_place(const struct wf_file *file, const struct batch *batch, bool restart,
		      struct wf_ioc_batch __user *user)
{
	u64 note[] = { [PLACE] = restart ? batch->next : 0, [TICKET] = restart ? file->ticket : 0 };

	if (!restart && !batch->args.reserved[TICKET])
		return 0;
	return copy_to_user(user->reserved, note, sizeof(note)) ? -EFAULT : 0;
}

static int check_and_run(struct wf_file *file, struct batch *batch,
			 struct wf_ioc_batch __user *user)
{
	int err = check(file, batch);

	if (put_user(batch->args.refused, &user->refused))
		return -EFAULT;
	return err ?: copy_out(batch) ?: run(batch) ?: copy_out(batch);
}

long wf_ioctl_batch(struct wf_file *file, struct wf_ioc_batch __user *user)
{
	struct batch batch = {};
	unsigned int i;
	bool restart;
	int err;

	if (copy_from_user(&batch.args, user, sizeof(batch.args)))
		return -EFAULT;
	if (batch.args.flags & ~WF_BATCH_STAMP || find_place(file, &batch))
		return -EINVAL;
	if (batch.args.count > WF_IOC_OPS_MAX || batch.args.words > WF_IOC_DATA_MAX)
		return -E2BIG;

	err = copy_in(&batch) ?: check_and_run(file, &batch, user);
	for (i = 0; batch.entries && i < batch.args.count; i++) {
		if (batch.entries[i])
			wf_entry_put(batch.entries[i]);
		cond_resched();
	}
	kvfree(batch.ops);

	/* The note stays, so that a caller who tries again repeats nothing. */
	if (err == -ENOMEM)
		return err;
	restart = !err && batch.next < batch.args.count;
	return keep_place(file, &batch, restart, user) ?: restart ? -ERESTARTNOINTR : err;
}
