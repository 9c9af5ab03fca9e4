# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a debug guest of its own, since lockdep reports once and then turns itself off.
. ./lib.sh

insmod waitfree.ko
same "lockdep is on before the inversion" 1 "$(grep -c 'debug_locks: *1' /proc/lockdep_stats)"
insmod controls.ko fault=inversion
dmesg >/tmp/dmesg
same "lockdep reports the inversion, and nothing else warns" \
	"WARNING: possible circular locking dependency detected" \
	"$(grep -oE '(WARNING|BUG):.*' /tmp/dmesg)"
same "the report names both locks" "lock(lock_b); lock(lock_a); lock(lock_b); lock(lock_a);" \
	"$(grep -o 'lock(lock_.);' /tmp/dmesg | xargs)"
