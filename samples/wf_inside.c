// SPDX-License-Identifier: GPL-2.0
/*
 * List the CPUs that are inside a function:
 *
 *	insmod wf_inside.ko function=update_process_times
 *	cat /sys/module/wf_inside/parameters/cpus
 *
 * A list costs in proportion to the CPUs that are inside, not to those that exist.
 * The function must return on the CPU that called it.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/kprobes.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/sysfs.h>
#include <waitfree/active_set.h>

static char function[KSYM_NAME_LEN] = "update_process_times";
module_param_string(function, function, sizeof(function), 0444);
MODULE_PARM_DESC(function, "The function to watch");

/*
 * Each CPU is an id, since kprobes runs one handler at a time on it.  The reader is
 * one more, since the parameters' lock admits one at a time.
 */
static struct wf_active_set *inside;
static DEFINE_PER_CPU(unsigned int, depth);

static int on_entry(struct kretprobe_instance *instance, struct pt_regs *regs)
{
	if (__this_cpu_inc_return(depth) == 1)
		WARN_ON_ONCE(wf_active_set_join(inside, smp_processor_id()));
	return 0;
}

static int on_return(struct kretprobe_instance *instance, struct pt_regs *regs)
{
	if (__this_cpu_read(depth) && !__this_cpu_dec_return(depth))
		WARN_ON_ONCE(wf_active_set_leave(inside, smp_processor_id()));
	return 0;
}

static struct kretprobe probe = {
	.kp.symbol_name = function,
	.entry_handler = on_entry,
	.handler = on_return,
};

static int list_cpus(char *text, const struct kernel_param *param)
{
	unsigned int *cpus = kcalloc(nr_cpu_ids + 1, sizeof(*cpus), GFP_KERNEL);
	int i, count, length = 0;

	if (!cpus)
		return -ENOMEM;
	count = inside ? wf_active_set_get(inside, nr_cpu_ids, cpus) : 0;
	for (i = 0; i < count; i++)
		length += sysfs_emit_at(text, length, "%s%u", i ? " " : "", cpus[i]);
	kfree(cpus);
	return length + sysfs_emit_at(text, length, "\n");
}

static int refuse(const char *text, const struct kernel_param *param)
{
	return -EPERM;
}

static const struct kernel_param_ops cpus_ops = { .set = refuse, .get = list_cpus };
module_param_cb(cpus, &cpus_ops, NULL, 0444);
MODULE_PARM_DESC(cpus, "The CPUs that are inside it");

/* The parameter can be read before this module has started, and after it has stopped. */
static struct wf_active_set *replace_set(struct wf_active_set *set)
{
	kernel_param_lock(THIS_MODULE);
	swap(inside, set);
	kernel_param_unlock(THIS_MODULE);
	return set;
}

static int __init wf_inside_init(void)
{
	struct wf_active_set *set = wf_active_set_create(nr_cpu_ids + 1, GFP_KERNEL);
	int err;

	if (IS_ERR(set)) {
		pr_err("cannot make a set for %u CPUs: %pe\n", nr_cpu_ids, set);
		return PTR_ERR(set);
	}
	replace_set(set);
	err = register_kretprobe(&probe);
	if (err) {
		pr_err("cannot probe that function: %pe\n", ERR_PTR(err));
		wf_active_set_destroy(replace_set(NULL));
	}
	return err;
}
module_init(wf_inside_init);

static void __exit wf_inside_exit(void)
{
	unregister_kretprobe(&probe);
	wf_active_set_destroy(replace_set(NULL));
}
module_exit(wf_inside_exit);

MODULE_DESCRIPTION("List the CPUs inside a function, with wf_active_set");
MODULE_LICENSE("GPL");
