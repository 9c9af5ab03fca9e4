// SPDX-License-Identifier: GPL-2.0
/* The stages that a tracer of every function sees.  It does not ask that RCU be watching. */
#include <linux/ftrace.h>
#include <linux/module.h>
#include <linux/rcupdate.h>

#include "stages.h"

/* A visit takes as long as hundreds of functions, so a stage makes one in so many calls. */
static const unsigned int periods[STAGES] = {
	[TRACED_ONLINE] = 4096, [TRACED_OFFLINE] = 64, [TRACED_UNWATCHED] = 64,
};

static DEFINE_PER_CPU(unsigned int[STAGES], calls);
/* The locks and ndelay() are traced too. */
static DEFINE_PER_CPU(bool, inside);

static enum stage stage_here(void)
{
	if (!cpu_online(raw_smp_processor_id()))
		return TRACED_OFFLINE;
	return rcu_is_watching() ? TRACED_ONLINE : TRACED_UNWATCHED;
}

static void callback(unsigned long ip, unsigned long parent, struct ftrace_ops *ops,
		     struct ftrace_regs *regs)
{
	enum stage stage;

	preempt_disable_notrace();
	if (!this_cpu_xchg(inside, true)) {
		stage = stage_here();
		if (is_armed(stage) && !(this_cpu_inc_return(calls[stage]) % periods[stage]))
			visit(stage);
		this_cpu_write(inside, false);
	}
	preempt_enable_notrace();
}

static int set_tracing(const char *text, const struct kernel_param *param)
{
	static struct ftrace_ops ops = { .func = callback };
	static bool tracing;
	bool wanted;
	int err;

	if (kstrtobool(text, &wanted) || wanted == tracing)
		return -EINVAL;
	err = wanted ? register_ftrace_function(&ops) : unregister_ftrace_function(&ops);
	if (err)
		return err;
	tracing = wanted;
	if (tracing)
		__module_get(THIS_MODULE);
	else
		module_put(THIS_MODULE);
	return 0;
}

module_param_call(tracing, set_tracing, NULL, NULL, 0200);
MODULE_PARM_DESC(tracing, "Trace every function, or stop");
