# SPDX-License-Identifier: GPL-2.0
# Turns a table of make manycore into the rows of the one in Documentation/manycore.rst.

BEGIN { FS = "\t" }

$2 == 16 || $2 == 64 || $2 == 256 {
	if (!seen[$1]++)
		order[++count] = $1
	ratio[$1, $2] = $5
	worst[$1, $2] = $6
}

function figure(x) {
	return x == "" ? "" : sprintf(x >= 10 ? "%.0f" : x >= 0.1 ? "%.2f" : "%.2g", x)
}

function row(name, a, b, c, d) {
	printf "%-24s  %8s  %8s  %8s  %17s\n", name, a, b, c, d
}

function rule() {
	row("========================", "========", "========", "========", "=================")
}

END {
	rule()
	row("Case", "16 CPUs", "64 CPUs", "256 CPUs", "Worst call, at 64")
	rule()
	for (i = 1; i <= count; i++)
		row("``" order[i] "``", figure(ratio[order[i], 16]), figure(ratio[order[i], 64]),
		    figure(ratio[order[i], 256]), figure(worst[order[i], 64]))
	rule()
}
