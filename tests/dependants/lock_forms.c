// SPDX-License-Identifier: GPL-2.0
/*
 * Every CPU takes the locks in each of their forms, and the results go to the kernel's log.
 * The forms are made of the kernel's macros, which differ between releases and on PREEMPT_RT,
 * and the stock kernels have no KUnit.
 */
#include <linux/delay.h>
#include <linux/jiffies.h>
#include <linux/module.h>
#include <linux/sched.h>
#include <linux/workqueue.h>
#include <waitfree/priolock.h>
#include <waitfree/spinlock.h>

#define EACH_MS		30

enum mask { PLAIN, BH, IRQ };

static DEFINE_WF_PRIOLOCK(prio);
static struct wf_spinlock *spin;
static DEFINE_PER_CPU(struct work_struct, works);
static void (*pass)(void);
static atomic_t holders, passages, faults;

static bool masked(enum mask mask)
{
	return !!softirq_count() == (mask == BH) && !!irqs_disabled() == (mask == IRQ);
}

static void hold(enum mask mask)
{
	if (atomic_inc_return(&holders) != 1 || preemptible() || !masked(mask))
		atomic_inc(&faults);
	udelay(2);
	atomic_dec(&holders);
	atomic_inc(&passages);
}

static void give_prio(unsigned long flags)
{
	wf_priolock_unlock_irqrestore(&prio, flags);
}

static void give_spin(unsigned long flags)
{
	wf_spin_unlock_irqrestore(spin, flags);
}

#define priority	((u8)(50 * raw_smp_processor_id()))

#define FORM(name, mask, taken, give)			\
static void name(void)					\
{							\
	unsigned long __maybe_unused flags;		\
							\
	if (taken) {					\
		hold(mask);				\
		give;					\
	}						\
}

FORM(prio_plain, PLAIN, (wf_priolock_lock(&prio, priority), 1), wf_priolock_unlock(&prio))
FORM(prio_bh, BH, (wf_priolock_lock_bh(&prio, priority), 1), wf_priolock_unlock_bh(&prio))
FORM(prio_irq, IRQ, (wf_priolock_lock_irq(&prio, priority), 1), wf_priolock_unlock_irq(&prio))
FORM(prio_irqsave, IRQ, (wf_priolock_lock_irqsave(&prio, priority, flags), 1), give_prio(flags))
FORM(try_plain, PLAIN, wf_priolock_trylock(&prio), wf_priolock_unlock(&prio))
FORM(try_bh, BH, wf_priolock_trylock_bh(&prio), wf_priolock_unlock_bh(&prio))
FORM(try_irq, IRQ, wf_priolock_trylock_irq(&prio), wf_priolock_unlock_irq(&prio))
FORM(try_irqsave, IRQ, wf_priolock_trylock_irqsave(&prio, flags), give_prio(flags))
FORM(spin_plain, PLAIN, (wf_spin_lock(spin), 1), wf_spin_unlock(spin))
FORM(spin_bh, BH, (wf_spin_lock_bh(spin), 1), wf_spin_unlock_bh(spin))
FORM(spin_irqsave, IRQ, (wf_spin_lock_irqsave(spin, flags), 1), give_spin(flags))

#ifdef DEFINE_LOCK_GUARD_1
#define GUARDED(name, mask, class, ...)			\
static void name(void)					\
{							\
	guard(class)(__VA_ARGS__);			\
	hold(mask);					\
}

GUARDED(guard_plain, PLAIN, wf_priolock, &prio, priority)
GUARDED(guard_bh, BH, wf_priolock_bh, &prio, priority)
GUARDED(guard_irq, IRQ, wf_priolock_irq, &prio)
GUARDED(guard_irqsave, IRQ, wf_priolock_irqsave, &prio, priority)
GUARDED(guard_spin, IRQ, wf_spinlock_irqsave, spin)

static void guard_scoped(void)
{
	scoped_guard(wf_priolock_irqsave, &prio, priority)
		hold(IRQ);
}
#endif

/* The control: it masks nothing, and says that it does. */
FORM(unmasked, IRQ, (wf_priolock_lock(&prio, 0), 1), wf_priolock_unlock(&prio))

static void (*const forms[])(void) = {
	prio_plain, prio_bh, prio_irq, prio_irqsave, try_plain, try_bh, try_irq, try_irqsave,
	spin_plain, spin_bh, spin_irqsave,
#ifdef DEFINE_LOCK_GUARD_1
	guard_plain, guard_bh, guard_irq, guard_irqsave, guard_spin, guard_scoped,
#endif
};

static void compete(struct work_struct *work)
{
	unsigned long end = jiffies + msecs_to_jiffies(EACH_MS);

	do {
		pass();
		if (preempt_count() || !masked(PLAIN))
			atomic_inc(&faults);
		cond_resched();
	} while (time_before(jiffies, end));
}

static bool sound(void (*form)(void))
{
	unsigned int cpu;

	pass = form;
	atomic_set(&passages, 0);
	atomic_set(&faults, 0);
	for_each_online_cpu(cpu) {
		INIT_WORK(per_cpu_ptr(&works, cpu), compete);
		queue_work_on(cpu, system_long_wq, per_cpu_ptr(&works, cpu));
	}
	for_each_online_cpu(cpu)
		flush_work(per_cpu_ptr(&works, cpu));
	return atomic_read(&passages) && !atomic_read(&faults) && !wf_priolock_is_locked(&prio);
}

static int __init lock_forms_init(void)
{
	unsigned int i;

	spin = wf_spinlock_create(WF_SPINLOCK_DEFAULT, GFP_KERNEL);
	if (IS_ERR(spin))
		return PTR_ERR(spin);
	for (i = 0; i < ARRAY_SIZE(forms); i++)
		pr_info("lock_forms: %s %ps\n", sound(forms[i]) ? "ok" : "not ok", forms[i]);
	pr_info("lock_forms: %s the control is caught\n", sound(unmasked) ? "not ok" : "ok");
	wf_spinlock_destroy(spin);
	return 0;
}
module_init(lock_forms_init);

static void __exit lock_forms_exit(void)
{
}
module_exit(lock_forms_exit);

MODULE_DESCRIPTION("Takes waitfree's locks in every form");
MODULE_LICENSE("GPL");
