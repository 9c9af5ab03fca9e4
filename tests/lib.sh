# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Helpers for the jobs that run in a guest.

# same NAME EXPECTED ACTUAL
same() {
	if [ "$2" = "$3" ]; then
		echo "ok $1"
	else
		printf 'not ok %s\nexpected: %s\nactual:   %s\n' "$1" "$2" "$3"
	fi
}

# stress OPTION...: one result for each object.
stress() {
	wfctl stress --seed "$SEED" "$@" 2>&1 | cat >/tmp/stress
	sed -E '1d; s/^(\w+) .* (linearizable|as specified)$/ok stress \1/; t; s/^/not ok /' /tmp/stress
	same "stress reached the last object" 1 "$(grep -c '^spinlock ' /tmp/stress)"
}

unload_without_leaks() {
	rmmod waitfree
	# kmemleak reports only what is five seconds old and unchanged since a scan.
	echo scan >/sys/kernel/debug/kmemleak
	sleep 5
	echo scan >/sys/kernel/debug/kmemleak
	same "nothing leaked" "" "$(cat /sys/kernel/debug/kmemleak)"
}
