// SPDX-License-Identifier: GPL-2.0
/* The results, and the two tables that every case adds rows to. */
#include "scale.h"

static FILE *coherent, *distributed;
static bool failed;

void report_open(const char *directory)
{
	const char *header = "case\tcpus\tcallers\tworst_steps\tworst_remote\tworst_words\n";

	coherent = open_table(directory, "scale.tsv", header);
	distributed = open_table(directory, "scale-dsm.tsv", header);
}

bool report_close(const char *directory)
{
	if (fclose(coherent) || fclose(distributed))
		err(2, "%s", directory);
	return !failed;
}

void result(bool passed, const char *name, const char *claim, unsigned long figure)
{
	printf("%s %s %s (%lu)\n", passed ? "ok" : "not ok", name, claim, figure);
	failed |= !passed;
}

struct cost measure(const struct scale_case *c, unsigned int cpus, unsigned int callers)
{
	struct cost cost = simulate(c, cpus, callers);

	fprintf(coherent, "%s\t%u\t%u\t%lu\t%lu\t%lu\n", c->name, cpus, callers,
		cost.steps, cost.coherent, cost.words);
	fprintf(distributed, "%s\t%u\t%u\t%lu\t%lu\t%lu\n", c->name, cpus, callers,
		cost.steps, cost.distributed, cost.words);
	return cost;
}
