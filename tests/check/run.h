/* SPDX-License-Identifier: GPL-2.0 */
/* Carrying out one execution, and judging it. */
#ifndef _CHECK_RUN_H
#define _CHECK_RUN_H

#include "lock.h"
#include "schedule.h"

/* run.c */
extern u8 *site_visited;	/* for each site; shared by all processes */

void run_begin(const struct plan *plan, const struct backend *backend);
unsigned int run_cpu(unsigned int cpu);
void run_before_each_step(void (*inspect)(void));

/* probe.c and typed.c: each list ends with a subject that has no name. */
extern const struct subject probe_subjects[], typed_subjects[];
extern const struct wf_type probe_type, typed_type;

/* twins.c */
extern const struct wf_type twins_type;
const struct subject *twins_subject(const char *name, const char *like);

/* percpu_target.c */
extern const struct wf_type flagged_peak, impatient_farray, watched_percpu_counter;

/* buffered.c */
extern const struct backend buffered_backend;

/* judge.c: returns NULL, or what was wrong with the execution that has just ended. */
const char *judge(void);
void judge_explain(FILE *out, const char *fault);

#endif /* _CHECK_RUN_H */
