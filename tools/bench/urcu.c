// SPDX-License-Identifier: GPL-2.0
/* This is the quiescent-state flavour, whose readers pay nothing, as in the kernel. */
#define _LGPL_SOURCE
#include <ck_spinlock.h>
#include <pthread.h>
#include <string.h>
#include <urcu/urcu-qsbr.h>

#include "../../src/device/bench/peer_rcu.h"
#include "../lib/util.h"

/* As with kfree_rcu(), one callback frees many. */
#define BATCH	500

struct version {
	unsigned long long word[WF_PEER_RCU_WORDS];
};

struct batch {
	struct rcu_head rcu;
	struct batch *next;
	unsigned int used;
	struct version *version[BATCH];
};

/* A write swaps the current version for one from the batch, which is reused when it is safe. */
struct array {
	struct version *current;
	ck_spinlock_fas_t lock;
	struct batch *batch;
};

/* Batches whose grace period is over.  Like a slab, they outlive the array. */
static struct batch *reusable;
static ck_spinlock_fas_t reusable_lock;

static void put_batch(struct rcu_head *rcu)
{
	struct batch *batch = caa_container_of(rcu, struct batch, rcu);

	batch->used = 0;
	ck_spinlock_fas_lock(&reusable_lock);
	batch->next = reusable;
	reusable = batch;
	ck_spinlock_fas_unlock(&reusable_lock);
}

static struct batch *get_batch(void)
{
	struct batch *batch;
	unsigned int i;

	ck_spinlock_fas_lock(&reusable_lock);
	batch = reusable;
	if (batch)
		reusable = batch->next;
	ck_spinlock_fas_unlock(&reusable_lock);
	if (batch)
		return batch;
	batch = allocate(1, sizeof(*batch));
	for (i = 0; i < BATCH; i++)
		batch->version[i] = allocate(1, sizeof(struct version));
	return batch;
}

static pthread_key_t registered;

static void unregister(void *unused)
{
	urcu_qsbr_unregister_thread();
}

void *wf_peer_rcu_create(void)
{
	struct array *array = allocate(1, sizeof(*array));

	array->current = allocate(1, sizeof(*array->current));
	array->batch = get_batch();
	pthread_key_create(&registered, unregister);
	/* Start the thread that frees, from one that is not pinned. */
	urcu_qsbr_get_default_call_rcu_data();
	return array;
}

void wf_peer_rcu_destroy(void *object)
{
	struct array *array = object;

	urcu_qsbr_barrier();
	pthread_key_delete(registered);
	put_batch(&array->batch->rcu);
	free(array->current);
	free(array);
}

void wf_peer_rcu_quiesce(void)
{
	if (!pthread_getspecific(registered)) {
		urcu_qsbr_register_thread();
		pthread_setspecific(registered, &registered);
	}
	urcu_qsbr_quiescent_state();
}

int wf_peer_rcu_write(void *object, unsigned int i, unsigned long long value)
{
	struct array *array = object;
	struct version *new;
	struct batch *batch;

	ck_spinlock_fas_lock(&array->lock);
	batch = array->batch;
	new = batch->version[batch->used];
	batch->version[batch->used++] = array->current;
	*new = *array->current;
	new->word[i] = value;
	rcu_assign_pointer(array->current, new);
	if (batch->used == BATCH) {
		urcu_qsbr_call_rcu(&batch->rcu, put_batch);
		array->batch = get_batch();
	}
	ck_spinlock_fas_unlock(&array->lock);
	return 0;
}

/* Without vector registers, like the other side. */
__attribute__((target("general-regs-only")))
void wf_peer_rcu_scan(void *object, unsigned long long *values)
{
	struct array *array = object;

	memcpy(values, rcu_dereference(array->current)->word, sizeof(array->current->word));
}
