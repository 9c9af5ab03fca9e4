/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _BENCH_H
#define _BENCH_H

/* Both sides are sized for this many CPUs. */
#define BENCH_CPUS	256
#define BENCH_THREADS	2
#define BENCH_IDS	512
#define BENCH_WORDS	8

struct worker {
	unsigned int index;
	unsigned int threads;
	u64 random;
	u64 count;	/* operations so far */
};

struct side {
	void *(*create)(void);
	void (*destroy)(void *object);
	void (*run)(void *object, struct worker *worker, unsigned int operations);
};

struct bench_case {
	const char *name;
	unsigned int threads;
	double target;	/* the highest ratio that is good enough, or 0 */
	const char *peer_name;
	struct side ours, peer;
	unsigned int operations;	/* among all threads in a round; 0 to go by time */
};

/* Each list ends with a case that has no name. */
extern const struct bench_case bench_cases[], adaptive_cases[], multi_cases[], herlihy_cases[];

struct round {
	double ns;	/* a thread's time for one operation */
	double share;	/* of the operations, by the slowest thread */
};

/* main.c */
struct round run_round(const struct side *side, unsigned int threads, unsigned int operations,
		       double *latency);

/* herlihy.c */
void print_attempts(unsigned int threads);

/* The linker sends the objects' pauses and combining attempts to herlihy.c. */
struct wf_backoff;
struct wf_universal;
bool __real_wf_combine(struct wf_universal *object, unsigned int me, u64 link);
bool __wrap_wf_combine(struct wf_universal *object, unsigned int me, u64 link);
void __real_wf_backoff(struct wf_backoff *backoff, unsigned int me, unsigned int limit);
void __wrap_wf_backoff(struct wf_backoff *backoff, unsigned int me, unsigned int limit);

/* The peers.  Like our calls, each is out of line. */
struct qspinlock;
struct percpu_counter;
struct peer_seqlock;
struct peer_heap;

void peer_atomic_add(atomic64_t *counter, s64 delta);

void peer_spin_lock(struct qspinlock *lock);
void peer_spin_unlock(struct qspinlock *lock);

void *peer_counter_create(void);
void peer_counter_destroy(void *counter);
void peer_counter_add(struct percpu_counter *counter, s64 delta);
s64 peer_counter_sum(struct percpu_counter *counter);

void peer_seqlock_write(struct peer_seqlock *seq, unsigned int i, u64 value);
void peer_seqlock_scan(struct peer_seqlock *seq, u64 *values);

struct peer_heap *peer_heap_create(void);
void peer_heap_update(struct peer_heap *heap, unsigned int id, u64 key);
int peer_heap_findmin(struct peer_heap *heap, u64 *key);

#endif /* _BENCH_H */
