// SPDX-License-Identifier: GPL-2.0
/*
 * A user of every name in <linux/percpu_counter.h>, for scripts/percpu_counter.cocci
 * to convert.  It logs each result, and the log must be the same afterwards.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/mman.h>
#include <linux/module.h>
#include <linux/sched.h>
#include <wrap/ops.h>

#include "user.h"

#define show(value)	pr_info("%s gives %lld\n", __func__, (s64)(value))
#define take(counter)	percpu_counter_dec(counter)

static struct percpu_counter total;
static struct volume volume = { .parent = &total };

static void show_count(struct percpu_counter *counter)
{
	show(percpu_counter_sum(counter));
	show(__percpu_counter_sum(counter));
	show(percpu_counter_sum_positive(counter));
	/* Only this CPU has added, so the rough reads are then exact. */
	percpu_counter_sync(counter);
	show(percpu_counter_read(counter));
	show(percpu_counter_read_positive(counter));
}

static void add(struct volume *v)
{
	percpu_counter_add(&v->blocks, 1000);
	percpu_counter_sub(&v->blocks, 200);
	percpu_counter_inc(&v->blocks);
	show_count(&v->blocks);

	percpu_counter_add_local(&v->kinds[0], 40);
	percpu_counter_sub_local(&v->kinds[1], 50);
	percpu_counter_add_batch(&v->kinds[2], 60, PERCPU_COUNTER_LOCAL_BATCH);
	for (int kind = 0; kind < KINDS; kind++)
		show_count(&v->kinds[kind]);

	percpu_counter_set(v->parent, -8);
	take(v->parent);
	show_count(v->parent);
}

static void compare(void)
{
	show(percpu_counter_batch);
	percpu_counter_set(&total, 0);
	percpu_counter_inc(&total);
	for (s64 bound = 0; bound <= 2; bound++) {
		show(percpu_counter_compare(&total, bound));
		show(__percpu_counter_compare(&total, bound, percpu_counter_batch));
	}
}

/* These calls must stay the kernel's. */
static void read_foreign(void)
{
	show(percpu_counter_sum(&current->mm->rss_stat[MM_FILEPAGES]) > 0);	/* kernel's */
	show(__percpu_counter_sum(current->mm->rss_stat + MM_ANONPAGES) > 0);	/* kernel's */
}

/* The kernel does not export what this needs, so it is only compiled. */
static bool __maybe_unused charge(void)
{
	s64 limit = percpu_counter_read(&vm_committed_as);	/* kernel's */

	return percpu_counter_limited_add(&total, limit, 1) ||
	       __percpu_counter_limited_add(&total, limit, 1, 2);
}

static int __init user_init(void)
{
	static struct lock_class_key key;
	int err;

	show(percpu_counter_initialized(&total));
	err = percpu_counter_init(&volume.blocks, 5, GFP_KERNEL);
	err = err ?: percpu_counter_init_many(volume.kinds, 6, GFP_KERNEL, KINDS);
	err = err ?: __percpu_counter_init_many(&total, 7, GFP_KERNEL, 1, &key);
	if (!err) {
		show(percpu_counter_initialized(&total));
		migrate_disable();
		show_count(&total);
		add(&volume);
		compare();
		migrate_enable();
		read_foreign();
	}
	percpu_counter_destroy(&total);
	percpu_counter_destroy_many(volume.kinds, KINDS);
	percpu_counter_destroy(&volume.blocks);
	show(percpu_counter_initialized(&total));
	show(percpu_counter_initialized(&volume.kinds[KINDS - 1]));
	return err ?: show_wrapped();
}
module_init(user_init);

MODULE_DESCRIPTION("A user of percpu_counter");
MODULE_LICENSE("GPL");
