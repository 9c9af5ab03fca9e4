# SPDX-License-Identifier: GPL-2.0
# Draws Documentation/scale.svg from build/scale.tsv.

set terminal svg size 1000,760 font "sans,13" background "white" noenhanced
set output "Documentation/scale.svg"
set multiplot layout 2,2
set logscale x 2
set logscale y
set xtics 4
set grid
set key left top Left reverse font ",11"
set style data linespoints
set pointsize 0.6

# The rows of one case that meet a condition on cpus ($2) and callers ($3).
rows(name, condition) = sprintf("< awk '$1 == \"%s\" && %s' build/scale.tsv", name, condition)

set title "Changes, on 4,096 CPUs"
set xlabel "callers at once"
set ylabel "worst steps"
set yrange [1:10000000]
plot for [name in "control_cas_loop pq_insert_delete pq_update counter_add farray_write snapshot_write llsc_add"] \
	rows(name, "$2 == 4096") using 3:4 title name

set title "Reads among writers, on 4,096 CPUs"
plot for [name in "control_seqlock snapshot_scan pq_findmin farray_read counter_read"] \
	rows(name, "$2 == 4096") using 3:4 title name

set title "Locks, on 4,096 CPUs with coherent caches"
set ylabel "worst remote references in a passage"
plot for [name in "control_ticket lock_passage lock_queue_cc"] \
	rows(name, "$2 == 4096") using 3:5 title name

set title "Adaptive objects, by the size of the machine"
set xlabel "CPUs"
set ylabel "worst steps"
plot for [name in "pq_insert_delete counter_add"] \
	rows(name, "$2 == $3") using 2:4 title name.", all CPUs calling", \
     for [name in "pq_insert_delete counter_add"] \
	rows(name, "$3 == 1") using 2:4 title name.", alone"
