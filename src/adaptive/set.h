/* SPDX-License-Identifier: GPL-2.0 */
/* A private set of ids. */
#ifndef _WF_SET_H
#define _WF_SET_H

#include <linux/bitops.h>
#include <linux/types.h>

/* No sieve and no roster is for more: see sizes.c. */
#define WF_SET_IDS_MAX	256
#define WF_SET_WORDS	(WF_SET_IDS_MAX / 64)

struct wf_set {
	u64 word[WF_SET_WORDS];
};

static inline void wf_set_add(struct wf_set *set, unsigned int id)
{
	set->word[id / 64] |= BIT_ULL(id % 64);
}

static inline bool wf_set_has(const struct wf_set *set, unsigned int id)
{
	return set->word[id / 64] & BIT_ULL(id % 64);
}

/* Remove the least id and return it, or a negative number if there is none. */
static inline int wf_set_take(struct wf_set *set)
{
	unsigned int i, bit;

	for (i = 0; i < WF_SET_WORDS; i++) {
		if (set->word[i]) {
			bit = __ffs64(set->word[i]);
			set->word[i] &= ~BIT_ULL(bit);
			return 64 * i + bit;
		}
	}
	return -1;
}

static inline unsigned int wf_set_size(const struct wf_set *set)
{
	unsigned int i, size = 0;

	for (i = 0; i < WF_SET_WORDS; i++)
		size += hweight64(set->word[i]);
	return size;
}

/* How many in @set are less than @id. */
static inline unsigned int wf_set_below(const struct wf_set *set, unsigned int id)
{
	unsigned int i, count = hweight64(set->word[id / 64] & (BIT_ULL(id % 64) - 1));

	for (i = 0; i < id / 64; i++)
		count += hweight64(set->word[i]);
	return count;
}

static inline void wf_set_unite(struct wf_set *set, const struct wf_set *with)
{
	unsigned int i;

	for (i = 0; i < WF_SET_WORDS; i++)
		set->word[i] |= with->word[i];
}

#endif /* _WF_SET_H */
