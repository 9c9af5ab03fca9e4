// SPDX-License-Identifier: GPL-2.0
/* Creating, finding and destroying a file's objects, within its memory cap. */
#include <linux/bitmap.h>
#include <linux/cpumask.h>
#include <linux/kernel.h>
#include <linux/log2.h>
#include <linux/moduleparam.h>
#include <linux/rcupdate.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <waitfree/name.h>

#include "../core/memory.h"
#include "../core/pages.h"
#include "../core/slim.h"
#include "file.h"
#include "objects/farray.h"
#include "types.h"

static unsigned long file_bytes_max = SZ_256M;
module_param(file_bytes_max, ulong, 0644);
MODULE_PARM_DESC(file_bytes_max, "Memory for the objects of one open /dev/waitfree, in bytes");

/* A handle's share of its table, and the owners of the entry and of the object's block. */
#define ENTRY_OVERHEAD	(sizeof(struct xa_node) / XA_CHUNK_SIZE + 2 * WF_OWNER_BYTES)

#define HAS_DEPOTS	(IS_ENABLED(CONFIG_WAITFREE_PERCPU) || IS_ENABLED(CONFIG_WAITFREE_FARRAY))
#define NO_DEPOT	WF_DEPOT_SIZES

static unsigned int depot_size(const struct wf_object *object)
{
	return HAS_DEPOTS && object->slim_words ? wf_slim_depot_size(object->slim_words) : NO_DEPOT;
}

/* The part of the footprint of @object that only the first of its size takes. */
static long depot_base(const struct wf_object *object)
{
	return HAS_DEPOTS && object->slim_words ? wf_depot_base(depot_size(object)) : 0;
}

/*
 * What the objects of @file hold.  Of those that it counts, one with a buffer of size @coming
 * has yet to be made.  A depot's overhead changes as anyone's objects come and go, so it is
 * worked out each time.  The caller holds the file's lock.
 */
static u64 held(const struct wf_file *file, unsigned int coming)
{
	u64 bytes = file->bytes;
	unsigned int size;

	for (size = 0; HAS_DEPOTS && size < WF_DEPOT_SIZES; size++)
		if (file->in_depots[size])
			bytes += wf_depot_overhead(size, file->in_depots[size], size == coming);
	return bytes;
}

/* Count @entry in its file, or with a @sign of -1 out.  The caller holds the file's lock. */
static void count_entry(const struct wf_entry *entry, int sign)
{
	unsigned int size = depot_size(&entry->object);
	struct wf_file *file = entry->file;

	file->count += sign;
	file->bytes += sign * entry->bytes;
	if (size != NO_DEPOT)
		file->in_depots[size] += sign;
}

static int charge(const struct wf_entry *entry)
{
	struct wf_file *file = entry->file;
	bool fits;

	spin_lock(&file->lock);
	count_entry(entry, 1);
	/* The first test is for a sum that has wrapped. */
	fits = file->bytes >= entry->bytes &&
	       held(file, depot_size(&entry->object)) <= READ_ONCE(file_bytes_max);
	if (!fits)
		count_entry(entry, -1);
	spin_unlock(&file->lock);
	return fits ? 0 : -ENOSPC;
}

static void uncharge(const struct wf_entry *entry)
{
	spin_lock(&entry->file->lock);
	count_entry(entry, -1);
	spin_unlock(&entry->file->lock);
}

/* What @file would be charged for @object beside the entry's own bytes. */
static long first_use(struct wf_file *file, const struct wf_object *object)
{
	long base = depot_base(object);

	spin_lock(&file->lock);
	if (base && file->in_depots[depot_size(object)])
		base = 0;
	spin_unlock(&file->lock);
	return base;
}

/* The entry, its links and its claims are one allocation, of this size. */
static size_t entry_size(const struct wf_object *object)
{
	size_t size = sizeof(struct wf_entry);

	if (object->type->has & WF_HAS_LINKS)
		size += WF_IOC_LINKS * sizeof(*object->links);
	if (object->type->has & WF_HAS_CLAIMS)
		size += BITS_TO_LONGS(object->indices) * sizeof(long);
	return roundup_pow_of_two(size);
}

/* Shape @object, which has its type.  Returns the bytes of its entry, or an errno. */
static long entry_plan(struct wf_object *object, const struct wf_spec *spec)
{
	long bytes = object->type->plan(object, spec);

	return bytes < 0 ? bytes : bytes - depot_base(object) + entry_size(object) + ENTRY_OVERHEAD;
}

static struct wf_entry *entry_create(struct wf_file *file, const struct wf_type *type,
				     const struct wf_spec *spec)
{
	struct wf_entry plan = { .file = file, .type = spec->args.type, .object.type = type };
	struct wf_entry *entry;
	long needed, err = entry_plan(&plan.object, spec);
	void *tail;

	if (err < 0)
		return ERR_PTR(err);
	plan.bytes = err;
	needed = plan.bytes + first_use(file, &plan.object);
	err = charge(&plan);
	if (err)
		return ERR_PTR(err);

	err = -ENOMEM;
	/* Small objects too, or enough of them would drain the machine. */
	if (!wf_has_room(needed, WF_DEVICE_GFP))
		goto uncharge;
	entry = kvzalloc(entry_size(&plan.object), WF_DEVICE_GFP);
	if (!entry)
		goto uncharge;
	*entry = plan;
	kref_init(&entry->ref);
	tail = entry + 1;
	if (type->has & WF_HAS_LINKS) {
		entry->object.links = tail;
		tail = entry->object.links + WF_IOC_LINKS;
	}
	if (type->has & WF_HAS_CLAIMS)
		entry->claimed = tail;

	entry->object.impl = type->create(spec);
	if (!IS_ERR(entry->object.impl))
		return entry;
	err = PTR_ERR(entry->object.impl);
	kvfree(entry);
uncharge:
	uncharge(&plan);
	return ERR_PTR(err);
}

static void entry_free(struct kref *ref)
{
	struct wf_entry *entry = container_of(ref, struct wf_entry, ref);

	if (IS_ENABLED(CONFIG_WAITFREE_NAME))
		wf_name_destroy(entry->name);
	entry->object.type->destroy(entry->object.impl);
	uncharge(entry);
	kvfree_rcu(entry, rcu);
}

struct wf_entry *wf_entry_get(struct wf_file *file, u32 handle)
{
	struct wf_entry *entry;

	rcu_read_lock();
	entry = xa_load(&file->entries, handle);
	if (entry && !kref_get_unless_zero(&entry->ref))
		entry = NULL;
	rcu_read_unlock();
	return entry;
}

void wf_entry_put(struct wf_entry *entry)
{
	kref_put(&entry->ref, entry_free);
}

/* Returns an ERR_PTR(), or terms for kfree().  Their shape is not checked here. */
static struct wf_term *terms_from_user(const struct wf_ioc_term __user *from, unsigned int count)
{
	struct wf_term *terms;
	unsigned int i;

	if (!count || count > WF_IOC_TERMS_MAX)
		return ERR_PTR(count ? -E2BIG : -EINVAL);
	terms = kcalloc(count, sizeof(*terms), WF_DEVICE_GFP);
	if (!terms)
		return ERR_PTR(-ENOMEM);

	for (i = 0; i < count; i++) {
		struct wf_ioc_term term;
		int err = -EFAULT;

		if (!copy_from_user(&term, &from[i], sizeof(term)))
			err = wf_term_convert(&terms[i], term);
		if (err) {
			kfree(terms);
			return ERR_PTR(err);
		}
	}
	return terms;
}

/* Other threads can find @entry only once the caller has been told its handle. */
static int publish(struct wf_file *file, struct wf_entry *entry, struct wf_ioc_create *args,
		   struct wf_ioc_create __user *user)
{
	/* Handles go round, so that a stale one is refused and not misdirected. */
	int err = xa_alloc_cyclic(&file->entries, &args->handle, NULL, xa_limit_31b,
				  &file->next_handle, WF_DEVICE_GFP);

	if (err < 0)
		return err;
	args->words = entry->object.words;
	if (copy_to_user(user, args, sizeof(*args)))
		err = -EFAULT;
	else
		err = xa_err(xa_store(&file->entries, args->handle, entry, WF_DEVICE_GFP));
	if (err)
		xa_release(&file->entries, args->handle);
	return err;
}

/* Returns the type or an ERR_PTR().  On success the terms of @spec are for kfree(). */
static const struct wf_type *spec_from_user(struct wf_spec *spec, struct wf_ioc_create __user *user)
{
	const struct wf_type *type;

	if (copy_from_user(&spec->args, user, sizeof(spec->args)))
		return ERR_PTR(-EFAULT);
	type = wf_type_of(&spec->args);
	if (IS_ERR(type))
		return type;
	spec->terms = NULL;
	if (IS_ENABLED(CONFIG_WAITFREE_FARRAY) && (type->has & WF_HAS_TERMS))
		spec->terms = terms_from_user(u64_to_user_ptr(spec->args.terms), spec->args.size);
	return IS_ERR(spec->terms) ? ERR_CAST(spec->terms) : type;
}

long wf_ioctl_footprint(struct wf_file *file, struct wf_ioc_footprint __user *user)
{
	struct wf_spec spec;
	struct wf_object object = { .type = spec_from_user(&spec, &user->create) };
	long bytes;

	if (IS_ERR(object.type))
		return PTR_ERR(object.type);
	bytes = entry_plan(&object, &spec);
	kfree(spec.terms);
	if (bytes < 0)
		return bytes;
	bytes += first_use(file, &object);
	return put_user((u64)bytes, &user->bytes);
}

long wf_ioctl_create(struct wf_file *file, struct wf_ioc_create __user *user)
{
	struct wf_spec spec;
	const struct wf_type *type = spec_from_user(&spec, user);
	struct wf_entry *entry;
	int err;

	if (IS_ERR(type))
		return PTR_ERR(type);
	/* A file is charged for one new depot or batch, so it may be making only one. */
	entry = ERR_PTR(-EINTR);
	if (!mutex_lock_killable(&file->creating)) {
		entry = entry_create(file, type, &spec);
		mutex_unlock(&file->creating);
	}
	kfree(spec.terms);
	if (IS_ERR(entry))
		return PTR_ERR(entry);

	err = publish(file, entry, &spec.args, user);
	if (err)
		wf_entry_put(entry);
	return err;
}

long wf_ioctl_destroy(struct wf_file *file, struct wf_ioc_destroy __user *user)
{
	struct wf_ioc_destroy args;
	struct wf_entry *entry;

	if (copy_from_user(&args, user, sizeof(args)))
		return -EFAULT;
	if (args.reserved)
		return -EINVAL;

	/* A bare erase would also take a handle that publish() has only reserved. */
	xa_lock(&file->entries);
	entry = xa_load(&file->entries, args.handle);
	if (entry)
		__xa_erase(&file->entries, args.handle);
	xa_unlock(&file->entries);
	if (!entry)
		return -ENOENT;
	wf_entry_put(entry);
	return 0;
}

long wf_ioctl_info(struct wf_file *file, struct wf_ioc_info __user *user)
{
	struct wf_ioc_info info = { .cpus = nr_cpu_ids, .bytes_max = READ_ONCE(file_bytes_max) };

	spin_lock(&file->lock);
	info.objects = file->count;
	info.bytes = held(file, NO_DEPOT);
	spin_unlock(&file->lock);
	return copy_to_user(user, &info, sizeof(info)) ? -EFAULT : 0;
}
