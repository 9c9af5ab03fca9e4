/* SPDX-License-Identifier: GPL-2.0 */
/* The worst cases of the objects from loads and stores, as adaptive.rst derives them. */
#ifndef _MODEL_ADAPTIVE_BOUNDS_H
#define _MODEL_ADAPTIVE_BOUNDS_H

#include <limits.h>

#include "subject.h"

struct crowd {
	__u64 k;		/* ids that are active */
	__u64 ids;
	__u64 group;		/* ids in a group of a ladder, or 0 if there is only one */
	bool door;		/* there are fewer badges than ids */
	bool words;		/* count each access to a word, and not each to a register */
};

static inline __u64 lesser(__u64 a, __u64 b)
{
	return a < b ? a : b;
}

static inline __u64 log2_below(__u64 n)
{
	return 63 - __builtin_clzll(n);
}

static inline __u64 group_ids(const struct crowd *c)
{
	return c->group ?: c->ids;
}

static inline __u64 groups_of(const struct crowd *c)
{
	return (c->ids + group_ids(c) - 1) / group_ids(c);
}

/* One operation on a register that holds a set of ids, and on one of so many @items. */
static inline __u64 set_access(const struct crowd *c)
{
	return c->words ? 2 + (group_ids(c) + 63) / 64 : 1;
}

static inline __u64 view_access(const struct crowd *c, __u64 items)
{
	return c->words ? 10 + 6 * items : 1;
}

static inline __u64 splitter_steps(const struct crowd *c)
{
	return 12 * c->k + 11;
}

static inline __u64 adaptive_lock_steps(const struct crowd *c)
{
	return lesser(2 * c->k - 1, log2_below(2 * c->ids - 1)) * (splitter_steps(c) + 10);
}

static inline __u64 agreement_steps(const struct crowd *c)
{
	return 4 * c->k + (2 * log2_below(c->k * c->k) + 1) * (4 * c->k - 1 + 3 * set_access(c));
}

static inline __u64 sieve_steps(const struct crowd *c)
{
	__u64 k = c->k;

	return (2 * k - 1) * (agreement_steps(c) + (4 * k + 1) * set_access(c) + k + 9) + k + 3;
}

static inline __u64 descent_steps(const struct crowd *c)
{
	return 10 * c->k;
}

static inline __u64 top_steps(const struct crowd *c)
{
	return 8 * c->k + lesser(2 * c->k, groups_of(c)) * descent_steps(c);
}

static inline __u64 list_steps(const struct crowd *c)
{
	if (groups_of(c) == 1)
		return descent_steps(c);
	return top_steps(c) + lesser(c->k, groups_of(c)) * descent_steps(c);
}

static inline __u64 change_steps(const struct crowd *c)
{
	__u64 slots = 2 * lesser(c->k * (2 * c->k - 1), group_ids(c));

	return sieve_steps(c) + 1 + slots * (descent_steps(c) + 5) +
	       (groups_of(c) > 1 ? groups_of(c) * (top_steps(c) + 5) : 0);
}

static inline __u64 collect_put_steps(const struct crowd *c)
{
	return change_steps(c) + view_access(c, 1);
}

static inline __u64 collect_read_steps(const struct crowd *c)
{
	return list_steps(c) + c->k * view_access(c, 1);
}

static inline __u64 content_scan_steps(const struct crowd *c)
{
	__u64 loans = (2 * c->k + 1) * (1 + view_access(c, 2 * c->k));

	return 2 * collect_put_steps(c) + (2 * c->k - 1) * (2 + 2 * collect_read_steps(c) + loans);
}

static inline __u64 content_put_steps(const struct crowd *c)
{
	return collect_read_steps(c) + content_scan_steps(c) + view_access(c, 2 * c->k) + 2 +
	       collect_put_steps(c);
}

static inline __u64 adaptive_scan_steps(const struct crowd *c)
{
	return content_scan_steps(c) + list_steps(c) + view_access(c, c->ids);
}

static inline __u64 adaptive_put_steps(const struct crowd *c)
{
	return 2 * content_put_steps(c) + adaptive_scan_steps(c) + change_steps(c) + 1 +
	       view_access(c, c->ids);
}

static inline __u64 roster_steps(const struct crowd *c)
{
	return 3 * (c->k + 1) * (c->k + 2) / 2 + c->k;
}

static inline __u64 proximate_steps(const struct crowd *c)
{
	return 2 * change_steps(c) + adaptive_put_steps(c) + adaptive_scan_steps(c) +
	       list_steps(c) + c->k * (4 * c->k + 5) + roster_steps(c) + 2 * view_access(c, c->ids);
}

static inline __u64 immediate_steps(const struct crowd *c)
{
	__u64 k = c->k;
	__u64 floor = 4 * k + 2 + (2 * k + 1) * (roster_steps(c) + 1) + view_access(c, c->ids);

	return proximate_steps(c) + 2 * change_steps(c) + list_steps(c) + 2 + 2 * k * floor;
}

static inline __u64 rename_steps(const struct crowd *c, __u32 kind)
{
	if (kind == WF_KIND_SIEVE)
		return sieve_steps(c);
	if (kind == WF_KIND_GRID)
		return (4 * c->k - 3) * splitter_steps(c);
	/* The linear kind is only lock-free. */
	return c->k == 1 ? splitter_steps(c) : UINT_MAX;
}

static inline __u64 steps_past_door(const struct wf_ioc_create *create, bool reads,
				    const struct crowd *c)
{
	switch (create->type) {
	case WF_TYPE_SPINLOCK:
		return adaptive_lock_steps(c);
	case WF_TYPE_SPLITTER:
		return splitter_steps(c);
	case WF_TYPE_RENAME:
		return rename_steps(c, create->variant);
	case WF_TYPE_ACTIVE_SET:
		return reads ? list_steps(c) : change_steps(c);
	case WF_TYPE_GATHER:
		return reads ? list_steps(c) + c->k : change_steps(c) + 1;
	case WF_TYPE_COLLECT:
		return reads ? collect_read_steps(c) : collect_put_steps(c);
	case WF_TYPE_CONTENT_SNAPSHOT:
		return reads ? content_scan_steps(c) : content_put_steps(c);
	case WF_TYPE_ADAPTIVE_SNAPSHOT:
		return reads ? adaptive_scan_steps(c) : adaptive_put_steps(c);
	default:
		return create->variant == WF_KIND_PROXIMATE ? proximate_steps(c) :
							      immediate_steps(c);
	}
}

/* Of one call.  That of an acquire covers its release as well. */
static inline __u64 adaptive_bound(const struct wf_ioc_create *create, __u32 code,
				   const struct crowd *c)
{
	return steps_past_door(create, code == WF_OP_READ, c) + (c->door ? 2 * c->k + 1 : 0);
}

/* For a struct subject: the checker counts words, and any of the ids may be active. */
static inline unsigned int all_active_bound(const struct subject *subject, __u32 code,
					    unsigned int ids)
{
	return adaptive_bound(&subject->create, code, &(struct crowd){ ids, ids, .words = true });
}

#endif /* _MODEL_ADAPTIVE_BOUNDS_H */
