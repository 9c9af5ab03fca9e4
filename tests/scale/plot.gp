# SPDX-License-Identifier: GPL-2.0
# Draws build/scale.svg from the tables in build/.  The manual has a copy from one run.

set terminal svg size 1000,1900 font "sans,13" background "white" noenhanced
set output "build/scale.svg"
set multiplot layout 5,2
set logscale x 2
set logscale y
set xtics 4
set grid
set key left top Left reverse font ",11"
set style data linespoints
set pointsize 0.6

# The rows of one case that meet a condition on cpus ($2) and callers ($3).
rows(name, condition) = sprintf("< awk '$1 == \"%s\" && %s' %s", name, condition, table)
table = "build/scale.tsv"

set title "Changes, on 4,096 CPUs"
set xlabel "callers at once"
set ylabel "worst steps"
set yrange [1:10000000]
plot for [name in "control_cas_loop universal_lock_free universal_wait_free pq_insert_delete pq_update counter_add farray_write snapshot_write llsc_add percpu_counter_add"] \
	rows(name, "$2 == 4096") using 3:4 title name

set title "Reads among writers, on 4,096 CPUs"
plot for [name in "percpu_counter_sum control_seqlock snapshot_scan pq_findmin farray_read counter_read"] \
	rows(name, "$2 == 4096") using 3:4 title name

set title "Adaptive objects, by the size of the machine"
set xlabel "CPUs"
set ylabel "worst steps"
plot for [name in "pq_insert_delete counter_add_tagged"] \
	rows(name, "$2 == $3") using 2:4 title name.", all CPUs calling", \
     for [name in "pq_insert_delete counter_add_tagged"] \
	rows(name, "$3 == 1") using 2:4 title name.", alone"

set title "The most urgent waiter for a lock"
set xlabel "waiters"
set ylabel "passages that it sits through"
set yrange [0.5:2000]
plot "build/scale-urgent.tsv" skip 1 using 1:3 title "peer_mcs", \
     "" skip 1 using 1:2 title "lock_priority", \
     "" skip 1 using 1:4 title "priolock"

locks = "control_ticket lock_fcfs lock_priority lock_tree_4 lock_t lock_t0 lock_tree lock_queue_dsm lock_queue_cc peer_mcs"
set title "Locks with coherent caches, all CPUs calling"
set xlabel "CPUs"
set ylabel "worst remote references in a passage"
set yrange [1:10000000]
plot for [name in locks] rows(name, "$2 == $3") using 2:5 title name

table = "build/scale-dsm.tsv"
set title "Locks with distributed memory, all CPUs calling"
plot for [name in locks] rows(name, "$2 == $3") using 2:5 title name

objects = "snapshot_immediate snapshot_adaptive snapshot_content collect gather active_set rename_sieve rename_grid rename_linear lock_adaptive splitter"
set title "Objects from reads and writes, for 64 ids"
set xlabel "callers at once"
set ylabel "worst register operations"
set yrange [10:10000000000]
plot for [name in objects] rows(name, "$2 == 64") using 3:4 title name

set ylabel "worst word accesses"
plot for [name in objects] rows(name, "$2 == 64") using 3:6 title name

table = "build/scale-chain.tsv"
chains = "control_ordered_helping multi_chain"
set title "Two-word operations along a chain of conflicts"
set xlabel "operations in the chain"
set ylabel "worst steps"
set yrange [1:100000]
plot for [name in chains] rows(name, "1") using 2:3 title name

set ylabel "farthest operation touched"
set yrange [1:10000]
plot for [name in chains] rows(name, "$2 > 1") using 2:4 title name
