/* SPDX-License-Identifier: GPL-2.0 */
/* The places in src/ that touch shared memory. */
#ifndef _CHECK_SITES_H
#define _CHECK_SITES_H

/* Print each way to weaken one barrier, as FILE:LINE:ORDER and the primitive. */
void sites_list_mutants(void);
/* Apply one of those. */
void sites_weaken(const char *mutant);
/* Whether @visited has the site that was weakened. */
bool sites_weakened_visited(const u8 *visited);
/* Print those that are not in @visited, and return how many. */
unsigned int sites_report_unvisited(const u8 *visited);

#endif /* _CHECK_SITES_H */
