// SPDX-License-Identifier: GPL-2.0
#include <linux/rcupdate.h>

#include "peer_rcu.h"
#include "peers.h"

struct version {
	u64 word[WF_PEER_RCU_WORDS];
	struct rcu_head rcu;
};

struct array {
	struct version __rcu *version;
	raw_spinlock_t lock;
};

/* A version is not charged to a cgroup, which would be timed with each write. */
#define VERSION_GFP	(WF_DEVICE_GFP & ~__GFP_ACCOUNT)

void *wf_peer_rcu_create(void)
{
	struct version *first = kzalloc(sizeof(*first), VERSION_GFP);
	struct array *array = first ? wf_peer_alloc(sizeof(*array)) : NULL;

	if (!array) {
		kfree(first);
		return NULL;
	}
	raw_spin_lock_init(&array->lock);
	RCU_INIT_POINTER(array->version, first);
	return array;
}

void wf_peer_rcu_destroy(void *object)
{
	struct array *array = object;

	kfree(rcu_dereference_protected(array->version, true));
	wf_peer_destroy(array);
}

/* The kernel finds its own quiescent states. */
void wf_peer_rcu_quiesce(void)
{
}

int wf_peer_rcu_write(void *object, unsigned int i, u64 value)
{
	struct version *old, *new = kmalloc(sizeof(*new), VERSION_GFP);
	struct array *array = object;

	if (!new)
		return -ENOMEM;
	raw_spin_lock(&array->lock);
	old = rcu_dereference_protected(array->version, lockdep_is_held(&array->lock));
	memcpy(new->word, old->word, sizeof(new->word));
	new->word[i] = value;
	rcu_assign_pointer(array->version, new);
	raw_spin_unlock(&array->lock);
	kfree_rcu(old, rcu);
	return 0;
}

void wf_peer_rcu_scan(void *object, u64 *values)
{
	struct array *array = object;

	rcu_read_lock();
	wf_peer_copy(values, rcu_dereference(array->version)->word, WF_PEER_RCU_WORDS);
	rcu_read_unlock();
}
