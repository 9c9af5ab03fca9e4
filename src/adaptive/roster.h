/* SPDX-License-Identifier: GPL-2.0 */
/* An array of one-shot collects: a word for each id, of which only the written are read. */
#ifndef _WF_ROSTER_H
#define _WF_ROSTER_H

#include "register.h"
#include "set.h"

struct wf_rosters {
	atomic64_t *words;
	unsigned int ids;
	unsigned int diagonals;
	unsigned int stride;
};

struct wf_rosters wf_rosters_layout(struct wf_arena *arena, u64 count, unsigned int ids);
/* An id joins each at most once. */
void wf_roster_join(const struct wf_rosters *all, unsigned int which, unsigned int me);
struct wf_set wf_roster_list(const struct wf_rosters *all, unsigned int which);
/* The word that @id may write. */
atomic64_t *wf_roster_word(const struct wf_rosters *all, unsigned int which, unsigned int id);

#endif /* _WF_ROSTER_H */
