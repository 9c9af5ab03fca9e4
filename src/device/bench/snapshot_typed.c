// SPDX-License-Identifier: GPL-2.0
/* The typed snapshot, beside a struct under a seqlock or a spin lock.  Both sides are inline. */
#include <waitfree/snapshot.h>

#include "../../farray/snapshot.h"
#include "workload.h"

/* The compiler must take it that all of @value is used, and that any of it may have changed. */
#define use_all(value)	({ asm volatile("" : : "r" (&(value)) : "memory"); })

#define GROUP	4	/* workers that share a value, where there are several */

static unsigned int groups(void)
{
	return DIV_ROUND_UP(nr_cpu_ids, GROUP);
}

static __always_inline void put_words(u64 *to, const u64 *from, unsigned int words)
{
	unsigned int i;

#pragma GCC unroll 32
	for (i = 0; i < words; i++)
		WRITE_ONCE(to[i], from[i]);
}

static long footprint_of(unsigned int count, size_t embedded, unsigned int words)
{
	return wf_footprint_plus(wf_peer_footprint(count * embedded),
				 (u64)count * wf_snapshot_typed_footprint(words, sizeof(u64)));
}

/* Define the object @name, which is @count of struct ours_@n. */
#define OURS(name, n, count)								\
static unsigned int name##_count(void)							\
{											\
	return count;									\
}											\
static void name##_free(struct ours_##n *ours)						\
{											\
	unsigned int i;									\
											\
	for (i = 0; i < name##_count(); i++)						\
		wf_snapshot_exit(&ours[i].s);						\
	kvfree(ours);									\
}											\
WF_OBJECT(name, footprint_of(name##_count(), sizeof(struct ours_##n), WORDS_##n), ({	\
	struct ours_##n *ours = wf_peer_alloc(name##_count() * sizeof(*ours));		\
	unsigned int i;									\
											\
	for (i = 0; ours && i < name##_count(); i++) {					\
		if (wf_snapshot_init(&ours[i].s, WF_DEVICE_GFP)) {			\
			name##_free(ours);						\
			ours = NULL;							\
		}									\
	}										\
	ours;										\
}), name##_free)

/* Up to 7 words, a peer's lock and words are in one cache line unless locks are being debugged. */
#define SIZE(n)										\
enum { WORDS_##n = (n) };								\
struct value_##n {									\
	u64 word[WORDS_##n];								\
};											\
struct ours_##n {									\
	DECLARE_WF_SNAPSHOT(struct value_##n, s);					\
} ____cacheline_aligned;								\
struct peer_##n {									\
	union {										\
		seqlock_t seq;								\
		raw_spinlock_t lock;							\
	};										\
	struct value_##n value;								\
} ____cacheline_aligned;								\
static __always_inline void get_##n(struct ours_##n *ours)				\
{											\
	struct value_##n now;								\
											\
	wf_snapshot_get(&ours->s, &now);						\
	use_all(now);									\
}											\
static __always_inline void read_##n(struct peer_##n *peer)				\
{											\
	struct value_##n now;								\
	unsigned int start;								\
											\
	do {										\
		start = read_seqbegin(&peer->seq);					\
		wf_peer_copy(now.word, peer->value.word, WORDS_##n);			\
	} while (read_seqretry(&peer->seq, start));					\
	use_all(now);									\
}

#define GETS(n)										\
static void seqlock_##n##_init(struct peer_##n *peer)					\
{											\
	seqlock_init(&peer->seq);							\
}											\
WF_BLOCK(seqlock_##n, sizeof(struct peer_##n), seqlock_##n##_init(object))		\
WF_OPERATION(our_get_##n)								\
{											\
	get_##n(object);								\
}											\
WF_OPERATION(peer_get_##n)								\
{											\
	read_##n(object);								\
}

/* The values are variables, so that neither side stores constants. */
#define SETS(n)										\
static struct value_##n next_##n;							\
static __always_inline void set_##n(struct ours_##n *ours, struct wf_worker *worker)	\
{											\
	use_all(next_##n);								\
	wf_served(worker, wf_snapshot_set(&ours->s, &next_##n));			\
}											\
static __always_inline void write_##n(struct peer_##n *peer)				\
{											\
	use_all(next_##n);								\
	write_seqlock(&peer->seq);							\
	put_words(peer->value.word, next_##n.word, WORDS_##n);				\
	write_sequnlock(&peer->seq);							\
}											\
WF_OPERATION(our_set_##n)								\
{											\
	set_##n(object, worker);							\
}											\
WF_OPERATION(peer_set_##n)								\
{											\
	write_##n(object);								\
}

/*
 * An update counts a packet: its number, its bytes, the longest and the last.  A swap matches.
 * These structs have no padding, so it can go round the check that GCC 10 would fail.
 */
#define UPDATES(n)									\
WF_BLOCK(spinlock_##n, sizeof(struct peer_##n),						\
	 raw_spin_lock_init(&((struct peer_##n *)object)->lock))			\
static inline void count_##n(struct value_##n *value, const u64 *length, u64 *packets)	\
{											\
	*packets = ++value->word[0];							\
	value->word[1] += *length;							\
	value->word[2] = max(value->word[2], *length);					\
	value->word[3] = *length;							\
}											\
WF_SNAPSHOT_UPDATER(count_##n, value, arg, result)					\
WF_OPERATION(our_update_##n)								\
{											\
	u64 length = worker->count % 1024, packets = 0;					\
	struct ours_##n *ours = object;							\
											\
	wf_served(worker, wf_snapshot_update(&ours->s, count_##n, &length, &packets));	\
	wf_keep(packets);								\
}											\
WF_OPERATION(peer_update_##n)								\
{											\
	u64 length = worker->count % 1024, packets;					\
	struct peer_##n *peer = object;							\
											\
	raw_spin_lock(&peer->lock);							\
	count_##n(&peer->value, &length, &packets);					\
	raw_spin_unlock(&peer->lock);							\
	wf_keep(packets);								\
}											\
static struct value_##n zeroes_##n;							\
WF_OPERATION(our_swap_##n)								\
{											\
	struct ours_##n *ours = object;							\
											\
	use_all(zeroes_##n);								\
	wf_served(worker, __wf_snapshot_cmpxchg(&ours->s.__view, &zeroes_##n, &zeroes_##n));	\
}											\
WF_OPERATION(peer_swap_##n)								\
{											\
	struct peer_##n *peer = object;							\
	unsigned int i = 0;								\
											\
	use_all(zeroes_##n);								\
	raw_spin_lock(&peer->lock);							\
	while (i < WORDS_##n && peer->value.word[i] == zeroes_##n.word[i])		\
		i++;									\
	if (i == WORDS_##n)								\
		put_words(peer->value.word, zeroes_##n.word, WORDS_##n);		\
	raw_spin_unlock(&peer->lock);							\
}

SIZE(3)
SIZE(4)
SIZE(7)
SIZE(8)
SIZE(24)
SIZE(64)
OURS(ours_3, 3, 1)
OURS(ours_4, 4, 1)
OURS(ours_7, 7, 1)
OURS(ours_8, 8, 1)
OURS(ours_24, 24, 1)
OURS(ours_64, 64, 1)
GETS(3)
GETS(7)
GETS(8)
GETS(24)
GETS(64)
SETS(7)
SETS(64)
UPDATES(4)
UPDATES(64)

/* Nearly every get finds the copy stale. */
WF_OPERATION(fresh)
{
	set_7(object, worker);
	get_7(object);
}

WF_OPERATION(fresh_peer)
{
	write_7(object);
	read_7(object);
}

/* Sets and gets by many workers */

OURS(many, 7, groups())

static void seqlocks_init(struct peer_7 *peer)
{
	unsigned int i;

	for (i = 0; i < groups(); i++)
		seqlock_init(&peer[i].seq);
}

WF_BLOCK(seqlocks, groups() * sizeof(struct peer_7), seqlocks_init(object))

static __always_inline void use(struct ours_7 *ours, struct wf_worker *worker, bool store)
{
	if (store)
		set_7(ours, worker);
	else
		get_7(ours);
}

static __always_inline void use_peer(struct peer_7 *peer, bool store)
{
	if (store)
		write_7(peer);
	else
		read_7(peer);
}

WF_OPERATION(one_writer)
{
	use(object, worker, !worker->index);
}

WF_OPERATION(one_writer_peer)
{
	use_peer(object, !worker->index);
}

WF_OPERATION(tenth_store)
{
	use(object, worker, wf_one_in(worker, 10));
}

WF_OPERATION(tenth_store_peer)
{
	use_peer(object, wf_one_in(worker, 10));
}

/* The groups have nothing to do with each other, so more of them should slow none. */
WF_OPERATION(in_fours)
{
	struct ours_7 *ours = object;

	use(&ours[worker->index / GROUP], worker, wf_one_in(worker, 2));
}

WF_OPERATION(in_fours_peer)
{
	struct peer_7 *peer = object;

	use_peer(&peer[worker->index / GROUP], wf_one_in(worker, 2));
}

const struct wf_variant wf_snapshot_typed_variants[] = {
	WF_LOOP(SCAN_3, ours_3, our_get_3),
	WF_LOOP(SCAN_3_PEER, seqlock_3, peer_get_3),
	WF_LOOP(SCAN_7, ours_7, our_get_7),
	WF_LOOP(SCAN_7_PEER, seqlock_7, peer_get_7),
	WF_LOOP(SCAN_8, ours_8, our_get_8),
	WF_LOOP(SCAN_8_PEER, seqlock_8, peer_get_8),
	WF_LOOP(SCAN_24, ours_24, our_get_24),
	WF_LOOP(SCAN_24_PEER, seqlock_24, peer_get_24),
	WF_LOOP(SCAN_64, ours_64, our_get_64),
	WF_LOOP(SCAN_64_PEER, seqlock_64, peer_get_64),
	WF_LOOP(STORE, ours_7, our_set_7),
	WF_LOOP(STORE_PEER, seqlock_7, peer_set_7),
	WF_LOOP(STORE_64, ours_64, our_set_64),
	WF_LOOP(STORE_64_PEER, seqlock_64, peer_set_64),
	WF_LOOP(ALL_STORE, ours_7, our_set_7),
	WF_LOOP(ALL_STORE_PEER, seqlock_7, peer_set_7),
	WF_LOOP(UPDATE_4, ours_4, our_update_4),
	WF_LOOP(UPDATE_4_PEER, spinlock_4, peer_update_4),
	WF_LOOP(UPDATE_64, ours_64, our_update_64),
	WF_LOOP(UPDATE_64_PEER, spinlock_64, peer_update_64),
	WF_LOOP(CMPXCHG_4, ours_4, our_swap_4),
	WF_LOOP(CMPXCHG_4_PEER, spinlock_4, peer_swap_4),
	WF_LOOP(CMPXCHG_64, ours_64, our_swap_64),
	WF_LOOP(CMPXCHG_64_PEER, spinlock_64, peer_swap_64),
	WF_LOOP(SET_THEN_GET, ours_7, fresh),
	WF_LOOP(SET_THEN_GET_PEER, seqlock_7, fresh_peer),
	WF_LOOP(ONE_WRITER, ours_7, one_writer),
	WF_LOOP(ONE_WRITER_PEER, seqlock_7, one_writer_peer),
	WF_LOOP(TENTH_STORE, ours_7, tenth_store),
	WF_LOOP(TENTH_STORE_PEER, seqlock_7, tenth_store_peer),
	WF_LOOP(IN_FOURS, many, in_fours),
	WF_LOOP(IN_FOURS_PEER, seqlocks, in_fours_peer),
	{}
};
