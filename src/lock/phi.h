/* SPDX-License-Identifier: GPL-2.0 */
/* Invoking a fetch-and-phi primitive.  An update is fully ordered, and a reset a release. */
#ifndef _WF_PHI_H
#define _WF_PHI_H

#include <linux/atomic.h>
#include <linux/minmax.h>
#include <waitfree/phi.h>

enum wf_phi_type { WF_PHI_USERS, WF_PHI_INCREMENT, WF_PHI_STORE, WF_PHI_BOUNDED };

struct wf_primitive {
	const struct wf_phi *phi;
	enum wf_phi_type type;
	atomic_t *retrying;	/* if set, counts the CPUs whose cmpxchg loop has had to go round */
};

/* What an invocation found, and what it left. */
struct wf_fetched {
	u32 old;
	u32 new;
};

/* The bounded increments that the tree and algorithm T have by default. */
extern const struct wf_phi wf_phi_rank_16, wf_phi_rank_3;

enum wf_phi_type wf_phi_type_of(const struct wf_phi *phi);
int wf_phi_check_for_queue(const struct wf_phi *phi, unsigned int processes);
int wf_phi_check_resettable(const struct wf_phi *phi);

struct wf_fetched wf_phi_update_users(const struct wf_primitive *with, atomic_t *var,
				      unsigned int process, unsigned int *turn);
struct wf_fetched wf_phi_reset(const struct wf_primitive *with, atomic_t *var,
			       unsigned int process, unsigned int turn);

/* The values that a queue's tail can take. */
static inline unsigned int wf_phi_range(const struct wf_phi *phi, unsigned int processes)
{
	return phi->range ?: 2 * processes + 1;
}

/* Fetch-and-store's input says who wrote it, and whether at an odd or an even turn. */
static __always_inline u32 wf_phi_stored(unsigned int process, unsigned int turn)
{
	return 1 + 2 * process + turn;
}

/*
 * No machine has a bounded increment, and a cmpxchg loop could starve.  So the
 * word counts on, and stands for the bound once it is past it.
 */
static __always_inline u32 wf_phi_value(const struct wf_primitive *with, u32 word)
{
	return with->type == WF_PHI_BOUNDED ? min(word, with->phi->rank - 1) : word;
}

static __always_inline u32 wf_phi_read(const struct wf_primitive *with, const atomic_t *var)
{
	return wf_phi_value(with, atomic_read(var));
}

/* Keep such a word from wrapping.  If this fails, someone else has changed it, and tries too. */
static __always_inline void wf_phi_rewind(atomic_t *var, int word, u32 bound)
{
	atomic_try_cmpxchg_relaxed(var, &word, bound);
}

/*
 * The paper's fetch-and-update.  @turn is the process's counter for this variable.
 * Each form pairs with the variable's other updates, and with whatever resets it.
 */
static __always_inline struct wf_fetched wf_phi_update(const struct wf_primitive *with,
						       atomic_t *var, unsigned int process,
						       unsigned int *turn)
{
	u32 word, old;

	switch (with->type) {
	case WF_PHI_USERS:
		return wf_phi_update_users(with, var, process, turn);
	case WF_PHI_STORE:
		*turn ^= 1;
		word = wf_phi_stored(process, *turn);
		return (struct wf_fetched){ atomic_xchg(var, word), word };
	default:
		/*
		 * Pairs with the reset: whoever finds bottom takes over a side of a
		 * two-sided lock, in the queue's heads or in a node's @winner.
		 *
		 * Unchecked: without the acquire half only a dependency would hold its
		 * entry behind the exit of the side's last user.  That exit could erase
		 * the entry, and let both sides in.  No checker here lets a store
		 * overtake a load.
		 */
		word = atomic_fetch_inc(var);
		old = wf_phi_value(with, word);
		if (unlikely(word > old))
			wf_phi_rewind(var, word + 1, old);
		return (struct wf_fetched){ old, wf_phi_value(with, word + 1) };
	}
}

#endif /* _WF_PHI_H */
