#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The tests and linters.  With no FILTER, those that are quick enough for each change.

# shellcheck source=scripts/harness.sh
. "$(dirname "$0")/harness.sh"

# picked SUITE: it is wanted, and takes too long to run unless there is a FILTER.
picked() {
	wanted "$1" && [ -n "$FILTER" ]
}

lint() {
	local linter

	for linter in checkpatch sparse stack layers kernel-doc manual mutants shellcheck flake8 \
		mypy; do
		result "$linter" "$SCRIPTS/lint.sh" "$linter"
	done
}

kunit_suites() {
	"$SCRIPTS/modules.sh" debug
	GUEST_APPEND="kunit.filter_glob=*$FILTER* ${GUEST_APPEND:-}" kunit debug "$@"
}

# All but the concurrent tests, which tags this narrow are allowed to fail.
tiny_tags() {
	"$SCRIPTS/modules.sh" debug tiny CONFIG_WAITFREE_TAG_BITS=4 CONFIG_WAITFREE_DEVICE=n
	GUEST_APPEND="kunit.filter=speed>slow" kunit debug-tiny waitfree_wrap
}

# The suites of the objects that are made of pairs, on a machine that cannot swap one.
tagged() {
	"$SCRIPTS/modules.sh" debug
	# KUnit takes one pattern, and this one matches just those.
	GUEST_CPU=max,la57=off,-cx16 GUEST_APPEND="kunit.filter_glob=waitfree_[lfp]*[cyq]" \
		kunit debug waitfree_{llsc,farray,pq}
	GUEST_CPU=max,la57=off,-cx16 GUEST_APPEND="kunit.filter_glob=waitfree_counter" \
		kunit debug waitfree_counter
}

inversion() {
	GUEST_MAY_WARN=1 device inversion debug
}

# A scan for leaks takes time in proportion to the guest's memory.
leak_checked() {
	GUEST_MEMORY=512M device "$1" debug
}

# with_255_cpus JOB: only an old kernel takes the number from its command line.
with_255_cpus() {
	if [ -z "$WAITFREE_STAND_IN" ]; then
		GUEST_APPEND=possible_cpus=255 device "$1" 6.1
	else
		GUEST_POSSIBLE=255 device "$1" 6.12
	fi
}

# The guest's clock counts instructions, so that a slow host makes no counter idle.
busy() {
	GUEST_CPUS=1 GUEST_ICOUNT=1 with_255_cpus busy
}

# with_libraries DIR PROGRAM...: copy them there, with what they need to run in a guest.
with_libraries() {
	mkdir -p "$1"
	ldd "${@:2}" | awk '$3 ~ /^\// { print $3 }' | sort -u | xargs cp -Lt "$1" "${@:2}"
	cp -L "$(ldd "$2" | awk '$1 ~ /^\// { print $1 }')" "$1/ld.so"
}

bpf() {
	local built=$BUILD/bpf dir=$BUILD/for-guest/bpf

	logged "$BUILD/log/bpf.log" make -C "$ROOT/samples/bpf" WERROR=-Werror
	logged "$BUILD/log/bpf.log" make -C "$ROOT/tests/bpf" WERROR=-Werror
	with_libraries "$dir" "$built"/{calls,latency}
	cp "$built"/*.bpf.o "$dir"
	GUEST_FILES=$dir device bpf 6.12
}

# The ip of busybox shows no statistics, so the guest gets the real one.
netdev() {
	local dir=$BUILD/iproute2

	"$SCRIPTS/modules.sh" 6.12
	with_libraries "$dir" "$(command -v ip)"
	guest netdev 6.12 "$ROOT"/tests/{guest/netdev,lib}.sh "$dir" \
		"$BUILD"/6.12/{waitfree,samples/wf_netdev}.ko
}

# Its control warns.
locktorture() {
	"$SCRIPTS/locktorture.sh"
	GUEST_MAY_WARN=1 guest locktorture 6.12 "$ROOT"/tests/{guest/locktorture,lib}.sh \
		"$BUILD"/{6.12/waitfree,locktorture/{,lock}torture}.ko
}

memory() {
	GUEST_MEMORY=256M device memory 6.12
}

dependants() {
	"$SCRIPTS/dependants.sh"
	guest dependants 6.12 "$ROOT"/tests/{guest/dependants,lib}.sh "$BUILD/6.12/waitfree.ko" \
		"$BUILD"/dependants/{*.ko,pages.h}
	GUEST_CPUS=1 GUEST_POSSIBLE=255 guest crowd 6.12 "$ROOT"/tests/{guest/crowd,lib}.sh \
		"$BUILD"/{6.12/waitfree,dependants/crowd}.ko
}

drop_in() {
	"$ROOT/tests/host/drop_in.sh"
	guest drop_in 6.12 "$ROOT"/tests/{guest/drop_in,lib}.sh "$BUILD/6.12/waitfree.ko" \
		"$BUILD"/drop_in/{stock,converted}.ko
}

twin() {
	local dir=$BUILD/twin

	"$SCRIPTS/modules.sh" 6.12
	mkdir -p "$dir"
	ln -sf "$ROOT/tests/dependants/twin.c" "$dir"
	echo "obj-m += twin.o" >"$dir/Kbuild"
	"$SCRIPTS/kbuild.sh" 6.12 "$dir" KCPPFLAGS="-I$ROOT/include" \
		KBUILD_EXTRA_SYMBOLS="$BUILD/6.12/Module.symvers" modules
	guest twin 6.12 "$ROOT"/tests/{guest/twin,lib}.sh "$BUILD/6.12/waitfree.ko" "$dir/twin.ko"
}

demo() {
	KERNEL=6.12 result demo "$SCRIPTS/demo.sh"
}

WAITFREE_STAND_IN=${WAITFREE_STAND_IN:-$(stand_in)}
export WAITFREE_STAND_IN
[ -z "$WAITFREE_STAND_IN" ] || say "the kernel '$WAITFREE_STAND_IN' stands in for 6.1 and 6.12"

# Every package is asked for before anything starts.
mapfile -t on_debug < <(kunit_names)
on_debug+=(waitfree_wrap tagged torture_inversion ioctl abuse wfctl unload samples)
needs "guest kernel source" "${on_debug[@]}"
needs "lint docs source" lint
needs "kernel source" stages_debug
[[ -z $FILTER ]] || ! has_debian_archive || needs archive stages_rt deprecated
needs source locktorture manycore
needs check check
needs spin promela
needs spatch drop_in
needs net netdev
needs bpf bpf
needs sign destdir
needs apt stock hosts
if [[ ! " ${on_debug[*]} check promela manycore parser stock hosts cases types " = *" $FILTER "* ]]; then
	groups+=(guest)
	case $WAITFREE_STAND_IN in
	installed | ubuntu) groups+=("$WAITFREE_STAND_IN") ;;
	*) is_debian_12 || groups+=(archive) ;;
	esac
fi
"$SCRIPTS/deps.sh" "${groups[@]}"

! wanted lint || stage lint lint
! wanted abi || stage abi "$SCRIPTS/abi.sh"
! wanted check || idle_stage check env FILTER= SEED=1 EFFORT=0.25 "$SCRIPTS/check.sh"
! wanted promela || idle_stage promela "$SCRIPTS/spin.sh"
! picked litmus || stage litmus result litmus env FILTER= "$SCRIPTS/litmus.sh"
! wanted manycore || idle_stage manycore "$SCRIPTS/manycore.sh" --test

chosen=()
for suite in $(kunit_names); do
	! wanted "$suite" || chosen+=("$suite")
done
[ ${#chosen[@]} = 0 ] || stage kunit kunit_suites "${chosen[@]}"
! picked waitfree_wrap || stage wrap tiny_tags
! wanted tagged || stage tagged tagged
! wanted torture_inversion || stage inversion inversion
! wanted locktorture || stage locktorture locktorture
# The newer kernel lets a module fire its tracepoints, and the older does not.
! wanted contention || stage contention device contention 6.12
! picked contention_6.1 || stage contention_6.1 device contention 6.1
! wanted ioctl || stage ioctl leak_checked ioctl
! wanted abuse || stage abuse leak_checked abuse
! wanted parser || stage parser fuzz_parser 100000
! wanted wfctl || stage wfctl leak_checked wfctl
! picked unload || stage unload leak_checked unload
! wanted samples || stage samples device samples debug
! wanted harness || stage harness "$ROOT/tests/host/harness.sh"
! picked settings || stage settings "$ROOT/tests/host/settings.sh"
! wanted hosts || stage hosts "$ROOT/tests/host/hosts.sh"
! wanted stock || stage stock "$ROOT/tests/host/stock.sh"
! wanted types || stage types "$ROOT/tests/host/types.sh"
! wanted cases || stage cases "$ROOT/tests/host/cases.sh"
! wanted versions || stage versions "$ROOT/tests/host/version.sh"
! picked destdir || stage destdir "$ROOT/tests/host/destdir.sh"
! picked options || stage options "$ROOT/tests/host/options.sh"
! picked memory || stage memory memory
! wanted dependants || stage dependants dependants
# Only the older kernel lets a tracer in where RCU is not watching.
! wanted stages || stage stages "$SCRIPTS/contexts.sh" stages 6.1
for kernel in 6.12 debug; do
	! picked stages_$kernel || stage stages_$kernel "$SCRIPTS/contexts.sh" stages $kernel
done
! picked stages_isolated || stage stages_isolated "$SCRIPTS/contexts.sh" isolated 6.12
! picked stages_unstable || stage stages_unstable "$SCRIPTS/contexts.sh" unstable 6.12
! wanted clock || stage clock "$SCRIPTS/contexts.sh" clock 6.12
# No kernel can stand in for these two.
if has_debian_archive; then
	! picked stages_rt || stage stages_rt "$SCRIPTS/contexts.sh" stages 6.12-rt
	! picked deprecated || stage deprecated "$SCRIPTS/contexts.sh" deprecated newest
fi
! wanted drop_in || stage drop_in drop_in
! wanted twin || stage twin twin
! picked many_cpus || stage many_cpus with_255_cpus many_cpus
! wanted netdev || stage netdev netdev
! wanted names || stage names device names 6.12
! wanted bpf || stage bpf bpf
! picked busy || stage busy busy
! wanted demo || stage demo demo
finish
