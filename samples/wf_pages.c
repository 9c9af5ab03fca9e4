// SPDX-License-Identifier: GPL-2.0
/*
 * Count pages allocated less pages freed, from the page allocator's tracepoints,
 * in three ways.  Load it, do some work, and unload it to see the counts.
 *
 * The probes run in whatever context allocates, on all CPUs at once.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/percpu_counter.h>
#include <linux/string.h>
#include <linux/tracepoint.h>
#include <waitfree/percpu_counter.h>

static DEFINE_WF_PERCPU_COUNTER(pages);
static struct percpu_counter pages_percpu;
static atomic64_t pages_in_nmi;	/* what percpu_counter cannot be given */
static atomic64_t pages_atomic;
static atomic64_t events;

static void count(s64 delta)
{
	wf_percpu_counter_add(&pages, delta);
	/* This one takes a lock, which an NMI may have interrupted. */
	if (in_nmi())
		atomic64_add(delta, &pages_in_nmi);
	else
		percpu_counter_add(&pages_percpu, delta);
	atomic64_add(delta, &pages_atomic);
	atomic64_inc(&events);
}

static void on_alloc(void *data, struct page *page, unsigned int order, gfp_t gfp, int type)
{
	if (page)
		count(1LL << order);
}

static void on_free(void *data, struct page *page, unsigned int order)
{
	count(-(1LL << order));
}

static struct hook {
	const char *name;
	void *probe;
	struct tracepoint *tracepoint;
} hooks[] = {
	{ "mm_page_alloc", on_alloc },
	{ "mm_page_free", on_free },
};

/* These tracepoints are not exported, so they are found by name. */
static void find_hook(struct tracepoint *tracepoint, void *unused)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(hooks); i++)
		if (!strcmp(tracepoint->name, hooks[i].name))
			hooks[i].tracepoint = tracepoint;
}

static void unhook(unsigned int hooked)
{
	while (hooked--)
		tracepoint_probe_unregister(hooks[hooked].tracepoint, hooks[hooked].probe, NULL);
	tracepoint_synchronize_unregister();
}

static int hook_all(void)
{
	unsigned int i;

	for_each_kernel_tracepoint(find_hook, NULL);
	for (i = 0; i < ARRAY_SIZE(hooks); i++) {
		int err = -ENOENT;

		if (hooks[i].tracepoint)
			err = tracepoint_probe_register(hooks[i].tracepoint, hooks[i].probe, NULL);
		if (err) {
			pr_err("cannot hook %s: %pe\n", hooks[i].name, ERR_PTR(err));
			unhook(i);
			return err;
		}
	}
	return 0;
}

static int __init wf_pages_init(void)
{
	int err = percpu_counter_init(&pages_percpu, 0, GFP_KERNEL) ?: hook_all();

	if (err) {
		percpu_counter_destroy(&pages_percpu);
		wf_percpu_counter_destroy(&pages);
	}
	return err;
}
module_init(wf_pages_init);

static void __exit wf_pages_exit(void)
{
	unhook(ARRAY_SIZE(hooks));
	percpu_counter_add(&pages_percpu, atomic64_read(&pages_in_nmi));
	pr_info("events=%lld atomic64=%lld wf_read=%lld wf_counter=%lld percpu_read=%lld percpu_sum=%lld\n",
		atomic64_read(&events), atomic64_read(&pages_atomic),
		wf_percpu_counter_read(&pages), wf_percpu_counter_sum(&pages),
		percpu_counter_read(&pages_percpu), percpu_counter_sum(&pages_percpu));
	percpu_counter_destroy(&pages_percpu);
	wf_percpu_counter_destroy(&pages);
}
module_exit(wf_pages_exit);

MODULE_DESCRIPTION("Count the page allocator's pages with wf_percpu_counter and its peers");
MODULE_LICENSE("GPL");
