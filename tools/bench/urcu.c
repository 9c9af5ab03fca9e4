// SPDX-License-Identifier: GPL-2.0
/* This is the quiescent-state flavour, whose readers pay nothing, as in the kernel. */
#define _LGPL_SOURCE
#include <ck_spinlock.h>
#include <pthread.h>
#include <string.h>
#include <urcu/urcu-qsbr.h>

#include "../lib/util.h"
#include "urcu.h"

struct version {
	unsigned long long word[PEER_RCU_WORDS];
	struct rcu_head rcu;
};

struct array {
	struct version *current;
	ck_spinlock_fas_t lock;
};

static pthread_key_t registered;

static void unregister(void *unused)
{
	urcu_qsbr_unregister_thread();
}

void *peer_rcu_create(void)
{
	struct array *array = allocate(1, sizeof(*array));

	array->current = allocate(1, sizeof(*array->current));
	pthread_key_create(&registered, unregister);
	/* Start the thread that frees, from one that is not pinned. */
	urcu_qsbr_get_default_call_rcu_data();
	return array;
}

void peer_rcu_destroy(void *array)
{
	urcu_qsbr_barrier();
	pthread_key_delete(registered);
	free(((struct array *)array)->current);
	free(array);
}

void peer_rcu_quiesce(void)
{
	if (!pthread_getspecific(registered)) {
		urcu_qsbr_register_thread();
		pthread_setspecific(registered, &registered);
	}
	urcu_qsbr_quiescent_state();
}

static void free_version(struct rcu_head *rcu)
{
	free(caa_container_of(rcu, struct version, rcu));
}

void peer_rcu_write(void *object, unsigned int i, unsigned long long value)
{
	struct version *old, *new = malloc(sizeof(*new));
	struct array *array = object;

	if (!new)
		errx(1, "out of memory");
	ck_spinlock_fas_lock(&array->lock);
	old = array->current;
	memcpy(new->word, old->word, sizeof(new->word));
	new->word[i] = value;
	rcu_assign_pointer(array->current, new);
	ck_spinlock_fas_unlock(&array->lock);
	urcu_qsbr_call_rcu(&old->rcu, free_version);
}

/* Without vector registers, like the other side. */
__attribute__((target("general-regs-only")))
void peer_rcu_scan(void *object, unsigned long long *values)
{
	struct array *array = object;

	memcpy(values, rcu_dereference(array->current)->word, sizeof(array->current->word));
}
