/* SPDX-License-Identifier: GPL-2.0 */
/* The machine that wfctl bench runs on. */
#ifndef _WFCTL_BENCH_MACHINE_H
#define _WFCTL_BENCH_MACHINE_H

#include "wfctl.h"

struct machine {
	char processor[128];
	char kernel[160];
	char module[32];		/* its version */
	const char *platform;		/* "hardware", "virtual" or "emulated" */
	unsigned int cpus, cores, packages, nodes;	/* that are online */
	unsigned int possible_cpus;
};

void find_machine(int fd, struct machine *machine);
void warn_of_machine(const struct machine *machine);
/* As comments, of which the first will do for a title, or as one JSON object. */
void print_machine(const struct machine *machine, FILE *file, bool json);

#endif /* _WFCTL_BENCH_MACHINE_H */
