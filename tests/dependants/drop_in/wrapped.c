// SPDX-License-Identifier: GPL-2.0
/* The ways in which modules outside the kernel's tree wrap a counter, and reach inside one. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/backing-dev.h>
#include <linux/quota.h>
#include <linux/slab.h>
#include <net/tcp.h>
#include <wrap/bare.h>
#include <wrap/ops.h>
#include <wrap/pool.h>
#include <wrap/tally.h>

#define show(value)	pr_info("%s gives %lld\n", __func__, (s64)(value))

struct percpu_counter pools_made ____cacheline_aligned_in_smp;
static raw_tally_t defined;

struct cache {
	tally_t hits;
	tally_t misses;
};

static void through_a_layer(struct cache *cache)
{
	show(tally_is_ready(&cache->hits));
	show(tally_init(&cache->hits, 3));
	show(tally_init(&cache->misses, 0));
	show(tally_is_ready(&cache->hits));
	tally_add(&cache->hits, 1000);
	tally_up(cache->hits);
	tally_move(&cache->hits, &cache->misses, 4);
	percpu_counter_add_batch(&cache->misses, 1, TALLY_LOCAL);
	show(tally_take(&cache->misses));
	show(tally_value(&cache->misses));
	show(tally_value(&cache->hits));
	tally_fini(&cache->hits);
	tally_fini(&cache->misses);
}

static struct percpu_counter *by_id(struct pool *pool, int id)
{
	return id ? &pool->writes : &pool->reads;
}

static int id_of(struct percpu_counter *reads)
{
	return container_of(reads, struct pool, reads)->id;
}

typedef void (*visit_fn)(struct percpu_counter *counter);

static void visit_counters(struct pool *pool, visit_fn visit)
{
	struct percpu_counter *all[] = {
		&pool->reads, &pool->writes, &pool->aligned, &pool->grid[1][0], pool->many + 1,
		&pool->in_union, &pool->traffic.bytes, &pool->raw, &pool->stat_hits, &pool->stat[1],
		&pool->events, &pool->epoll_watches, &pools_made, &defined,
	};

	for (int i = 0; i < ARRAY_SIZE(all); i++)
		visit(all[i]);
}

static void start(struct percpu_counter *const counter)
{
	WARN_ON(percpu_counter_init(counter, 100, GFP_KERNEL));
}

static void show_sum(struct percpu_counter *counter)
{
	show(percpu_counter_sum(counter));
}

static void through_members(struct pool *pool)
{
	void *opaque = &pool->aligned;

	percpu_counter_add(&pool->reads, 1);
	percpu_counter_add(by_id(pool, pool->id), 2);
	percpu_counter_add((struct percpu_counter *)opaque, 3);
	percpu_counter_add(&pool->grid[pool->id][0], 4);
	percpu_counter_add(pool->many + 1, 5);
	percpu_counter_add(*pool->chosen, 6);
	percpu_counter_add(&pool->in_union, 7);
	percpu_counter_add(&pool->traffic.bytes, 8);
	percpu_counter_add(&pool->raw, 9);
	percpu_counter_add(&pool->stat_hits, 10);
	percpu_counter_add(&pool->stat[1], 11);
	percpu_counter_add(&pool->events, 12);
	percpu_counter_add(&pool->epoll_watches, 13);
	percpu_counter_add(&pools_made, 14);
	percpu_counter_add(&defined, 15);
	pool_inc(pool, writes);
	pool_stat_inc(pool, hits);
	show(id_of(&pool->reads));
	show(sizeof(pool->grid) / sizeof(struct percpu_counter));
}

static const struct tally_ops ops = {
	.add = percpu_counter_add,
	.sum = &percpu_counter_sum,
};

static void through_pointers(struct pool *pool)
{
	typeof(percpu_counter_read) *read = percpu_counter_sum_positive;

	ops.add(&pool->reads, 20);
	(pool->id ? percpu_counter_inc : percpu_counter_dec)(&pool->reads);
	visit_counters(pool, percpu_counter_sync);
	show(ops.sum(&pool->reads));
	show(read(&pool->reads));
}

static void inside(struct pool *pool, struct percpu_counter *counter)
{
	struct percpu_counter local;

	local.counters = NULL;
	show(!local.counters);
	percpu_counter_destroy(&local);
	if (counter->counters && pool->writes.counters)
		show(counter->count);
	show(pool->many[1].counters == NULL);
	percpu_counter_set(counter, 77);
	percpu_counter_set(&pool->aligned, pool->reads.count + 1);
	show(READ_ONCE(pool->aligned.count));
	show(READ_ONCE(counter->count));
	show(pool->count + !pool->counters);
}

/* The marked lines must stay as they are.  Not all is exported, so this is only compiled. */
static s64 __maybe_unused foreign(struct inode *inode, struct bdi_writeback *wb, struct sock *sk)
{
	struct percpu_counter *pages = &current->mm->rss_stat[MM_FILEPAGES];	/* kernel's */
	struct percpu_counter *later;						/* kernel's */

	later = &wb->stat[WB_RECLAIMABLE];
	/* This line is wrapped as it is converted, which moves those below it. */
	pr_info("%lld %lld\n", pools_made.count, percpu_counter_sum(&pools_made) + defined.count);
	percpu_counter_set(later, __percpu_counter_sum(pages));			/* kernel's */
	percpu_counter_inc(pages);						/* kernel's */
	percpu_counter_dec(pages);						/* kernel's */
	percpu_counter_add(&pools_made,
			   percpu_counter_read(&wb->stat[WB_WRITEBACK]));	/* kernel's */
	percpu_counter_add_batch(&wb->stat[WB_DIRTIED], 1, 8);			/* kernel's */
	percpu_counter_inc(&inode_to_bdi(inode)->wb.stat[WB_WRITTEN]);		/* kernel's */
	percpu_counter_inc(&inode_to_wb(inode)->stat[WB_WRITTEN]);		/* kernel's */
	percpu_counter_inc(&dqstats.counter[DQST_READS]);			/* kernel's */
	percpu_counter_inc(sk->sk_prot->sockets_allocated);			/* kernel's */
	percpu_counter_dec(&tcp_sockets_allocated);				/* kernel's */
	return percpu_counter_sum(&current->mm->rss_stat[0]);			/* kernel's */
}

int show_wrapped(void)
{
	static struct cache cache;
	static struct pool pool = { .id = 1, .count = 9, .chosen = &pool.many };
	struct percpu_counter *many = kcalloc(2, sizeof(struct percpu_counter), GFP_KERNEL);

	if (!many)
		return -ENOMEM;
	pool.many = many;
	start(many);
	through_a_layer(&cache);
	visit_counters(&pool, start);
	through_members(&pool);
	through_pointers(&pool);
	inside(&pool, &pool.reads);
	visit_counters(&pool, show_sum);
	show_sum(many);
	visit_counters(&pool, percpu_counter_destroy);
	percpu_counter_destroy(many);
	kfree(many);
	return 0;
}
