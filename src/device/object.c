// SPDX-License-Identifier: GPL-2.0
/* Creating, finding and destroying a file's objects, within its memory cap. */
#include <linux/bitmap.h>
#include <linux/cpumask.h>
#include <linux/kernel.h>
#include <linux/log2.h>
#include <linux/moduleparam.h>
#include <linux/nospec.h>
#include <linux/rcupdate.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "object.h"

static unsigned long file_bytes_max = SZ_256M;
module_param(file_bytes_max, ulong, 0644);
MODULE_PARM_DESC(file_bytes_max, "Memory for the objects of one open /dev/waitfree, in bytes");

static const struct wf_type *const types[] = {
	[WF_TYPE_LLSC]		= &wf_type_llsc,
	[WF_TYPE_LLSC_WIDE]	= &wf_type_llsc_wide,
	[WF_TYPE_COUNTER]	= &wf_type_counter,
	[WF_TYPE_FARRAY]	= &wf_type_farray,
	[WF_TYPE_FORMULA]	= &wf_type_formula,
	[WF_TYPE_SNAPSHOT]	= &wf_type_snapshot,
	[WF_TYPE_PQ]		= &wf_type_pq,
	[WF_TYPE_RENAMING]	= &wf_type_renaming,
	[WF_TYPE_SPINLOCK]	= &wf_type_spinlock,
};

static int charge(struct wf_file *file, unsigned long bytes)
{
	unsigned long max = READ_ONCE(file_bytes_max);
	int err = -ENOSPC;

	spin_lock(&file->lock);
	if (file->bytes <= max && bytes <= max - file->bytes) {
		file->bytes += bytes;
		file->count++;
		err = 0;
	}
	spin_unlock(&file->lock);
	return err;
}

static void uncharge(struct wf_file *file, unsigned long bytes)
{
	spin_lock(&file->lock);
	file->bytes -= bytes;
	file->count--;
	spin_unlock(&file->lock);
}

/* The object, its links and its claims are one allocation, of this size. */
static size_t object_size(const struct wf_object *object)
{
	size_t size = sizeof(*object);

	if (object->type->has & WF_HAS_LINKS)
		size += WF_IOC_LINKS * sizeof(*object->links);
	if (object->type->has & WF_HAS_CLAIMS)
		size += BITS_TO_LONGS(object->indices) * sizeof(long);
	return roundup_pow_of_two(size);
}

static struct wf_object *object_create(struct wf_file *file, const struct wf_type *type,
				       const struct wf_spec *spec)
{
	struct wf_object plan = { .file = file, .type = type }, *object;
	long err = type->plan(&plan, spec);
	void *tail;

	if (err < 0)
		return ERR_PTR(err);
	plan.bytes = err + object_size(&plan);
	err = charge(file, plan.bytes);
	if (err)
		return ERR_PTR(err);

	err = -ENOMEM;
	object = kvzalloc(object_size(&plan), WF_DEVICE_GFP);
	if (!object)
		goto uncharge;
	*object = plan;
	kref_init(&object->ref);
	tail = object + 1;
	if (type->has & WF_HAS_LINKS) {
		object->links = tail;
		tail = object->links + WF_IOC_LINKS;
	}
	if (type->has & WF_HAS_CLAIMS)
		object->claimed = tail;

	object->impl = type->create(spec);
	if (!IS_ERR(object->impl))
		return object;
	err = PTR_ERR(object->impl);
	kvfree(object);
uncharge:
	uncharge(file, plan.bytes);
	return ERR_PTR(err);
}

static void object_free(struct kref *ref)
{
	struct wf_object *object = container_of(ref, struct wf_object, ref);

	object->type->destroy(object->impl);
	uncharge(object->file, object->bytes);
	kvfree_rcu(object, rcu);
}

struct wf_object *wf_object_get(struct wf_file *file, u32 handle)
{
	struct wf_object *object;

	rcu_read_lock();
	object = xa_load(&file->objects, handle);
	if (object && !kref_get_unless_zero(&object->ref))
		object = NULL;
	rcu_read_unlock();
	return object;
}

void wf_object_put(struct wf_object *object)
{
	kref_put(&object->ref, object_free);
}

/* Returns NULL if @args are malformed. */
static const struct wf_type *type_of(const struct wf_ioc_create *args)
{
	const struct wf_type *type;

	if (args->type >= ARRAY_SIZE(types) ||
	    memchr_inv(args->reserved, 0, sizeof(args->reserved)))
		return NULL;
	type = types[array_index_nospec(args->type, ARRAY_SIZE(types))];
	if (!type ||
	    (args->variant && !(type->has & WF_HAS_VARIANT)) ||
	    (args->size && !(type->has & WF_HAS_SIZE)) ||
	    (args->initial && !(type->has & WF_HAS_INITIAL)) ||
	    (args->terms && !(type->has & WF_HAS_TERMS)))
		return NULL;
	return type;
}

/* Other threads can find @object only once the caller has been told its handle. */
static int publish(struct wf_file *file, struct wf_object *object, struct wf_ioc_create *args,
		   struct wf_ioc_create __user *user)
{
	/* Handles go round, so that a stale one is refused and not misdirected. */
	int err = xa_alloc_cyclic(&file->objects, &args->handle, NULL, xa_limit_31b,
				  &file->next_handle, WF_DEVICE_GFP);

	if (err < 0)
		return err;
	args->words = object->words;
	if (copy_to_user(user, args, sizeof(*args)))
		err = -EFAULT;
	else
		err = xa_err(xa_store(&file->objects, args->handle, object, WF_DEVICE_GFP));
	if (err)
		xa_release(&file->objects, args->handle);
	return err;
}

long wf_ioctl_create(struct wf_file *file, struct wf_ioc_create __user *user)
{
	const struct wf_type *type;
	struct wf_object *object;
	struct wf_spec spec = {};
	int err;

	if (copy_from_user(&spec.args, user, sizeof(spec.args)))
		return -EFAULT;
	type = type_of(&spec.args);
	if (!type)
		return -EINVAL;
	if (type->has & WF_HAS_TERMS) {
		spec.terms = wf_terms_from_user(u64_to_user_ptr(spec.args.terms), spec.args.size);
		if (IS_ERR(spec.terms))
			return PTR_ERR(spec.terms);
	}
	object = object_create(file, type, &spec);
	kfree(spec.terms);
	if (IS_ERR(object))
		return PTR_ERR(object);

	err = publish(file, object, &spec.args, user);
	if (err)
		wf_object_put(object);
	return err;
}

long wf_ioctl_destroy(struct wf_file *file, struct wf_ioc_destroy __user *user)
{
	struct wf_ioc_destroy args;
	struct wf_object *object;

	if (copy_from_user(&args, user, sizeof(args)))
		return -EFAULT;
	if (args.reserved)
		return -EINVAL;

	/* A bare erase would also take a handle that publish() has only reserved. */
	xa_lock(&file->objects);
	object = xa_load(&file->objects, args.handle);
	if (object)
		__xa_erase(&file->objects, args.handle);
	xa_unlock(&file->objects);
	if (!object)
		return -ENOENT;
	wf_object_put(object);
	return 0;
}

long wf_ioctl_info(struct wf_file *file, struct wf_ioc_info __user *user)
{
	struct wf_ioc_info info = { .cpus = nr_cpu_ids, .bytes_max = READ_ONCE(file_bytes_max) };

	spin_lock(&file->lock);
	info.objects = file->count;
	info.bytes = file->bytes;
	spin_unlock(&file->lock);
	return copy_to_user(user, &info, sizeof(info)) ? -EFAULT : 0;
}
