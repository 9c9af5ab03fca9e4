# SPDX-License-Identifier: GPL-2.0
# From build/scale.tsv, estimate in microseconds the worst operation among the most
# callers, if each remote reference takes 100 ns and nothing else takes any time.

BEGIN {
	count = split("percpu_counter_add percpu_counter_sum " \
		      "counter_add counter_read " \
		      "farray_write farray_read pq_update pq_findmin snapshot_write " \
		      "snapshot_scan lock_passage lock_priority peer_mcs control_cas_loop", names)
}

{ us[$1, $2] = $5 / 10 }

END {
	printf "%-22s %8s %8s %8s\n", "estimate, us", "64 CPUs", "256", "1,024"
	for (i = 1; i <= count; i++)
		printf "%-22s %8.1f %8.1f %8.1f\n", names[i], us[names[i], 64], us[names[i], 256],
		       us[names[i], 1024]
}
