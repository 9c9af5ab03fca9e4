// SPDX-License-Identifier: GPL-2.0
/* What the parts of the report share: which of them to run, and where their tables go. */
#include "bench.h"

const char *directory;
const char *filter;
bool filter_matched;

bool wanted(const char *name)
{
	filter_matched |= !!strstr(name, filter);
	return strstr(name, filter);
}

void close_table(FILE *table)
{
	if (fclose(table))
		err(1, "%s", directory);
}
