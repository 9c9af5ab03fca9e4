// SPDX-License-Identifier: GPL-2.0
/* bench DIRECTORY [FILTER]: run the cases with FILTER in their names, and write their tables. */
#include "../../src/core/depot.h"
#include "../../src/percpu/pool.h"
#include "bench.h"

extern int percpu_counter_batch;

int main(int argc, char **argv)
{
	if (argc < 2 || argc > 3)
		errx(2, "usage: bench DIRECTORY [FILTER]");
	directory = argv[1];
	filter = argc == 3 ? argv[2] : "";
	setlinebuf(stdout);
	nr_cpu_ids = BENCH_CPUS;
	host_percpu_start();
	/* What the kernel sets as the CPUs come up. */
	percpu_counter_batch = 2 * nr_cpu_ids;
	if (wf_pool_start() || wf_depots_start())
		errx(1, "out of memory");

	report_speed();
	if (wanted("universal_attempts"))
		report_attempts();
	if (wanted("sweep"))
		report_sweep();
	if (wanted("scaling"))
		report_scaling();
	if (wanted("stall"))
		report_stall();
	if (wanted("creation"))
		report_creation();
	if (!filter_matched)
		errx(2, "no case has '%s' in its name", filter);
	warn_if_disturbed();
	return 0;
}
