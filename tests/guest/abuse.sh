# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In the debug guest: callers who should be refused, random ones, and many unloads.
. ./lib.sh

removal() {
	rmmod waitfree 2>/dev/null && echo removed || echo refused
}

# What a module could leave behind that kmemleak does not follow.
traces() {
	cat /proc/misc /proc/modules
	ls /dev /sys/class/misc /sys/module
	grep -c '\[waitfree\]' /proc/kallsyms || true
}

before=$(traces)
insmod waitfree.ko
mkdir /etc
echo nobody:x:65534:65534::/:/bin/sh >/etc/passwd
same "an unprivileged user cannot open the device" \
	"wfctl: /dev/waitfree: Permission denied; run as root
status 2" "$(outcome su nobody -c '/job/wfctl run /dev/null')"

same "rmmod is refused while the device is open" refused "$(removal 3</dev/waitfree)"
insmod wf_bucket.ko
same "rmmod is refused while a dependant is loaded" refused "$(removal)"
rmmod wf_bucket

fuzz "${CALLS:-10000}"
same "random ioctls catch a device that is not ours" 3 \
	"$(fuzz_ioctl "$SEED" 100 /dev/null | grep -c '^not ok')"
same "rmmod works once it is unused" removed "$(removal)"

# Each cycle unloads at once after a close, which frees its objects through RCU.
echo 1 >/sys/kernel/rcu_expedited
loads=${LOADS:-20}
for _ in $(seq "$loads"); do
	insmod waitfree.ko
	printf 'create c counter\ncreate l spinlock\nadd c 1\nlock l 1\nread c\n' | wfctl run
	rmmod waitfree
done >/tmp/cycles
same "the module works each of $loads times that it is loaded" "$loads" \
	"$(grep -c '^read c: ok 1$' /tmp/cycles)"
same "nothing is left registered" "$before" "$(traces)"

# One scan serves for all of the above, and for the control.
insmod waitfree.ko
insmod controls.ko fault=leak
leaks >/tmp/report
awk '/^unreferenced/ && NR > 1 { print "" } { printf "%s", $0 }' /tmp/report >/tmp/leaks
unmatched "nothing else leaked" -v '\[controls\]' /tmp/leaks
same "kmemleak reports a counter that is not destroyed, and its per-CPU part" "yes yes" \
	"$(grep -q kmalloc /tmp/leaks && echo yes) $(grep -q pcpu_alloc /tmp/leaks && echo yes)"

# Nothing turns it on again.
echo off >/sys/kernel/debug/kmemleak
same "a kmemleak that is off does not pass for one that found nothing" "not ok control" \
	"$(silent control leaks | head -n 1)"
