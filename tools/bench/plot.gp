# SPDX-License-Identifier: GPL-2.0
# Draws build/sweep.svg from build/bench-sweep.tsv.  The manual has a copy from one run.

set terminal svg size 1000,800 font "sans,13" background "white" noenhanced
set output "build/sweep.svg"
set multiplot layout 2,2
set logscale y
set xrange [0:100]
set yrange [0.001:1000]
set xlabel "reads, % of operations"
set ylabel "our time / the peer's"
set grid
set key left bottom Left reverse font ",11"
set style data lines
set arrow from 0,1 to 100,1 nohead linewidth 2

rows(pair, threads) = sprintf("< awk '$1 \"/\" $2 == \"%s\" && $3 == %d' build/bench-sweep.tsv", \
			      pair, threads)
counters = "llsc/atomic64 counter/atomic64 counter/percpu_counter"
others = "farray/running_sum pq/locked_heap pq/cpudl snapshot/seqlock snapshot/latch snapshot/rcu heap/ttas_heap multi/word_locks"

do for [group = 1:2] {
	do for [threads = 1:2] {
		set title (group == 1 ? "Counters" : "Other objects") . \
			  (threads == 1 ? ", one thread" : ", two threads with work")
		plot for [pair in (group == 1 ? counters : others)] rows(pair, threads) using 4:7 \
			linewidth 2 title pair
	}
}
