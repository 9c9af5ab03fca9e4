# SPDX-License-Identifier: GPL-2.0
# gnuplot -c plot.gp TABLE SVG: for each case, draw throughput and the worst call against CPUs.
# TABLE is from make manycore or from wfctl bench --output.  Its first line says which machine.

table = ARG1
quoted = "'" . table . "'"
names = system("awk '$2 + 0 && !/^#/ && !seen[$1]++ { printf \"%s \", $1 }' " . quoted)
machine = system("sed -n '1s/^# //p' " . quoted)
most = system("awk '!/^#/ && $2 + 0 > most { most = $2 } END { print most + 0 }' " . quoted) + 0
if (!words(names)) { exit error "the table has no rows" }
if (machine eq "") { exit error "the table describes no machine; try build/manycore-flat.tsv" }

lines = (words(names) + 1) / 2
set terminal svg size 1400, 60 + 250 * lines font "sans,12" background "white" noenhanced
set output ARG2
set multiplot layout lines, 4 title machine
set datafile separator "\t"
set logscale x 2
set logscale y
set xtics 2
set xrange [1:(most > 2 ? most : 2)]
set xlabel "CPUs" offset 0, 0.5
set grid
set key left top Left reverse
set style data linespoints
set pointsize 0.6

rows(name) = "< awk '$1 == \"" . name . "\"' " . quoted

do for [name in names] {
	set title name . ": calls per us"
	plot rows(name) using 2:(1000 * $2 / $3) linewidth 2 title "ours", \
	     "" using 2:(1000 * $2 / $4) title "peer"
	set title name . ": worst, ns"
	plot rows(name) using 2:7 linewidth 2 title "ours", "" using 2:8 title "peer"
}
