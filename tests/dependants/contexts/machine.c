// SPDX-License-Identifier: GPL-2.0
/*
 * The stages of the machine's suspend, and of its end.  So that one boot has all of the final
 * stages, an armed shutdown ends in a panic.  The audit of those goes to the console.
 */
#include <linux/panic_notifier.h>
#include <linux/reboot.h>
#include <linux/suspend.h>
#include <linux/syscore_ops.h>

#include "stages.h"

/* The Kbuild file finds out which interface the kernel has. */
#ifdef HAS_STRUCT_SYSCORE
#define SYSCORE_ARGUMENTS	void *unused
#else
#define SYSCORE_ARGUMENTS	void
#define register_syscore	register_syscore_ops
#define unregister_syscore	unregister_syscore_ops
#endif

static int on_sleep(struct notifier_block *block, unsigned long event, void *unused)
{
	if (event == PM_SUSPEND_PREPARE)
		visit(SLEEP_NOTIFIED);
	if (event == PM_POST_SUSPEND)
		visit(SLEEP_ENDED);
	return NOTIFY_DONE;
}

static int on_suspend(SYSCORE_ARGUMENTS)
{
	EXPECT(irqs_disabled() && num_online_cpus() == 1);
	visit(SLEEP_SUSPENDING);
	return 0;
}

static void on_resume(SYSCORE_ARGUMENTS)
{
	EXPECT(irqs_disabled() && num_online_cpus() == 1);
	visit(SLEEP_RESUMING);
}

static int on_reboot(struct notifier_block *block, unsigned long event, void *unused)
{
	visit(FINAL_REBOOT);
	return NOTIFY_DONE;
}

static void on_shutdown(SYSCORE_ARGUMENTS)
{
	visit(FINAL_SHUTDOWN);
	if (is_armed(FINAL_PANIC))
		panic("the last stage");
}

static int on_panic(struct notifier_block *block, unsigned long event, void *unused)
{
	char text[256];

	if (is_armed(FINAL_PANIC)) {
		visit(FINAL_PANIC);
		audit(text, sizeof(text));
		pr_emerg("stages: %s", text);
	}
	return NOTIFY_DONE;
}

static struct notifier_block sleep_block = { .notifier_call = on_sleep };
static struct notifier_block reboot_block = { .notifier_call = on_reboot };
static struct notifier_block panic_block = { .notifier_call = on_panic };
static struct syscore_ops core_ops = {
	.suspend = on_suspend, .resume = on_resume, .shutdown = on_shutdown,
};

#ifdef HAS_STRUCT_SYSCORE
static struct syscore core = { .ops = &core_ops };
#else
#define core	core_ops
#endif

void machine_register(void)
{
	register_pm_notifier(&sleep_block);
	register_reboot_notifier(&reboot_block);
	atomic_notifier_chain_register(&panic_notifier_list, &panic_block);
	register_syscore(&core);
}

void machine_unregister(void)
{
	unregister_syscore(&core);
	atomic_notifier_chain_unregister(&panic_notifier_list, &panic_block);
	unregister_reboot_notifier(&reboot_block);
	unregister_pm_notifier(&sleep_block);
}
