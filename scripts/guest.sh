#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# guest.sh NAME KERNEL JOB FILE...: run the shell script JOB in a QEMU guest that
# has no network, in a directory that holds the FILEs.  KERNEL is a name for
# kernel.sh, or the absolute path of a directory that has a vmlinuz.
#
# The job's output is ours, and the kernel's goes to build/log/NAME.console.  It
# is a failure if the job fails, any of its output is lost, the kernel warns or
# time runs out.
#
#   GUEST_APPEND    more for the kernel's command line; a tsc= there replaces tsc=reliable
#   GUEST_CPU       the model, for QEMU
#   GUEST_CPUS      how many, if not 4
#   GUEST_DISKS     raw images, with spaces between them, for /dev/vda and on
#   GUEST_EMULATE   if set, do without KVM
#   GUEST_ICOUNT    if set, each instruction takes a nanosecond of the guest's time
#   GUEST_MEMORY    how much, if not 1G
#   GUEST_POSSIBLE  how many CPUs the kernel makes room for
#   GUEST_QEMU      more arguments for QEMU, with spaces between them
#   GUEST_SECONDS   the timeout
#   GUEST_MAY_OOM   the name of a process whose running out of memory is no warning
#   GUEST_MAY_PANIC the message of a panic that is no warning, once the job has ended
#   GUEST_MAY_WARN  if set, the job itself judges the kernel's warnings
#   GUEST_TERMINAL  if set, the job has this terminal

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

WARNINGS='WARNING:|BUG:|Oops|UBSAN:|Kernel panic|Call Trace:|detected stall|NMI received'
# From Linux 7.2, for work on system_wq or system_unbound_wq.  It comes with no trace.
WARNINGS+='|enqueued on deprecated workqueue'

setting GUEST_CPUS 1 255
setting GUEST_POSSIBLE "${GUEST_CPUS:-4}" 255
setting GUEST_SECONDS 1 1000000
[[ ${GUEST_MEMORY:-1G} =~ ^[1-9][0-9]*[MG]?$ ]] ||
	die "GUEST_MEMORY is a size like 512M or 2G, not '$GUEST_MEMORY'"

name=$1
kernel=$2
[[ $kernel = /* ]] || kernel=$("$ROOT/scripts/kernel.sh" "$2")
arch=$(foreign_arch "$2")
job=$3
shift 3
root=$BUILD/guest/$name
console=$BUILD/log/$name.console
seconds=${GUEST_SECONDS:-300}
cpus=${GUEST_CPUS:-4}

rm -rf "$root" "$console"
mkdir -p "$root"/{bin,dev,job,proc,sys,tmp} "$BUILD/log"
if [ -n "$arch" ]; then
	# From Debian 13 on it is in usr/bin.
	cp "$(find "$kernel"/{,usr/}bin/busybox -print -quit 2>/dev/null)" "$root/bin"
else
	cp "$(command -v busybox)" "$root/bin"
fi
install -m 755 "$ROOT/scripts/guest/init" "$root"
cp "$job" "$root/job/main"
cp -r "$@" "$root/job"
# The checkout may be private, and some jobs drop their privileges.
chmod -R a+rX "$root"
(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$root.cpio"

# An emulated CPU can keep a stale translation of code that another CPU patches,
# and oops on the patch's int3.  So the kernel boots, and does most of its
# patching, on one CPU, and is not allowed to give up on the TSC later.
append="panic=-1 oops=panic printk.devkmsg=on maxcpus=1 JOB_CPUS=$cpus"
[[ " ${GUEST_APPEND:-}" = *" tsc="* ]] || append+=" tsc=reliable"
# A busy host can hold back the first timer interrupts, and the kernel would then panic.
append+=" no_timer_check"
# Linux 5.10 with PREEMPT_RT can warn as it stops the other CPUs for a reboot.
append+=" reboot=force"
append+=${GUEST_TERMINAL:+ JOB_TERMINAL=1}

# Some cloud machines have a /dev/kvm with no hardware behind it, PVM, in which an
# ordinary kernel hangs before its first line.
hardware_kvm() {
	[[ -w /dev/kvm && (-d /sys/module/kvm_intel || -d /sys/module/kvm_amd) ]]
}

bytes() {
	printf '%b' "$(printf '\\x%02x' "$@")"
}

# madt CPUS: the body of ACPI's table of interrupt controllers, for QEMU's PC.
madt() {
	local cpu

	bytes 0 0 0xe0 0xfe 1 0 0 0		# the local APICs' address; there is also a PIC
	for ((cpu = 0; cpu < $1; cpu++)); do
		bytes 0 8 $cpu $cpu 1 0 0 0	# an enabled CPU
	done
	bytes 1 12 0 0 0 0 0xc0 0xfe 0 0 0 0	# the I/O APIC
	bytes 2 10 0 0 2 0 0 0 0 0		# the timer is on its pin 2
	bytes 2 10 0 9 9 0 0 0 13 0		# ACPI's interrupt is a high level
}

# device_tree CPUS: that of the Arm board in "machine", with more CPUs than it has.
device_tree() {
	local cpu

	logged "$BUILD/log/$name.dtb.log" "${machine[@]}" -machine "dumpdtb=${root//,/,,}.board" \
		-smp "$cpus" -m "${GUEST_MEMORY:-1G}" -nodefaults -nic none -display none
	{
		dtc -q -I dtb "$root.board" -O dts
		for ((cpu = cpus; cpu < $1; cpu++)); do
			printf '/ { cpus { cpu@%x { reg = <%d>; %s }; }; };\n' $cpu $cpu \
				'device_type = "cpu"; enable-method = "psci";'
		done
	} | dtc -q -I dts -O dtb
}

accel=(-accel "tcg,thread=multi")
if [[ -z ${GUEST_EMULATE:-} && $arch != arm64 ]] && hardware_kvm; then
	accel=(-accel kvm)
fi
[ -z "${GUEST_ICOUNT:-}" ] || accel=(-accel tcg -icount "shift=0,sleep=off")
# QEMU 7 fills EFLAGS with an operand of any arithmetic just before a cmpxchg8b, and an
# interrupt then kills the kernel.  It does not if it translates one instruction at a time.
if [[ $arch = i386 && $(qemu-system-x86_64 --version) = *"version 7."* ]]; then
	accel+=(-singlestep)
fi
# Linux 6.12 takes seconds to time the delay loop of each CPU that comes online late, and gets it
# wrong.  The loop counts the TSC, which is the host's.
ticks=$(grep -s ^CONFIG_HZ= "$kernel/build/.config" || true)
if [[ $ticks && $arch != arm64 && -z ${GUEST_ICOUNT:-} ]]; then
	append+=$(awk -v hz="${ticks#*=}" \
		'/^bogomips/ { printf " lpj=%d", $3 * 500000 / hz; exit }' /proc/cpuinfo)
fi
if [ "$arch" = arm64 ]; then
	# This board has one serial port, so the job's is a PCI card.
	machine=(qemu-system-aarch64 -machine virt -cpu "${GUEST_CPU:-neoverse-n1}")
	job_port=(-device "pci-serial,chardev=job")
	append+=" console=ttyAMA0 JOB_TTY=ttyS0"
else
	# With five-level paging, KASAN now and then misreports an interrupt early in the boot.
	machine=(qemu-system-x86_64 -cpu "${GUEST_CPU:-max,la57=off}")
	job_port=(-serial chardev:job)
	append+=" console=ttyS0 JOB_TTY=ttyS1"
fi
# Linux 6.12 makes no room for the CPUs that an emulated machine could have plugged in, and
# under -icount it does not boot in minutes with 255 halted ones.  An emulated Arm flushes the TLB
# even of each that is off.  So the kernel is only told of them.
if [[ ${GUEST_POSSIBLE:-$cpus} != "$cpus" && $arch = arm64 ]]; then
	device_tree "$GUEST_POSSIBLE" >"$root.dtb"
	machine+=(-dtb "$root.dtb")
elif [ "${GUEST_POSSIBLE:-$cpus}" != "$cpus" ]; then
	madt "$GUEST_POSSIBLE" >"$root.madt"
	machine+=(-acpitable "sig=APIC,data=${root//,/,,}.madt")
	append+=" acpi_apic_instance=2"
fi
qemu=(timeout --foreground "$seconds" "${machine[@]}" "${accel[@]}"
	-smp "$cpus" -m "${GUEST_MEMORY:-1G}" -nodefaults -nic none -display none -no-reboot
	-kernel "$kernel/vmlinuz" -initrd "$root.cpio"
	-append "$append ${GUEST_APPEND:-}"
	-serial "file:${console//,/,,}"
	-chardev "stdio,id=job${GUEST_TERMINAL:+,signal=off}" "${job_port[@]}")
read -ra more <<<"${GUEST_QEMU:-}"
qemu+=("${more[@]}")
for disk in ${GUEST_DISKS:-}; do
	qemu+=(-drive "file=${disk//,/,,},format=raw,if=virtio,cache=unsafe")
done

status=0
if [ -n "${GUEST_TERMINAL:-}" ]; then
	"${qemu[@]}" || status=$?
else
	"${qemu[@]}" </dev/null | "$ROOT/scripts/transcript.sh" || status=${PIPESTATUS[0]},$?
fi

# The OOM killer's victim is not made to wait for memory, so even what may sleep can be refused.
refused='page allocation failure: order:0, .*\(GFP_(KERNEL|HIGHUSER_MOVABLE)'
out_of_memory="invoked oom-killer|\\<${GUEST_MAY_OOM:-}: $refused"
expected=${GUEST_MAY_OOM:+"/$out_of_memory/,/Call Trace:/{/Call Trace:/d}"}
expected+=${GUEST_MAY_PANIC:+$'\n'"/not syncing: $GUEST_MAY_PANIC/,/Call Trace:/d"}
if [ -z "${GUEST_MAY_WARN:-}" ] &&
	grep -aE -m 1 -B 2 -A 40 "$WARNINGS" <(sed -E "$expected" "$console") >&2; then
	die "the guest kernel warned; see $console"
fi
[ "${status%,*}" != 124 ] || die "the guest did not finish in $seconds seconds; see $console"
if [ "$status" != 0 ] || ! grep -aq 'guest: job ended with 0' "$console"; then
	die "the guest's job failed; see $console"
fi
