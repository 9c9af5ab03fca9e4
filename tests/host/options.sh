#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: each option alone, what Kconfig and make each allow, and then a guest
# with some families off.  The builds share the objects of build/6.12.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

read -ra families < <(sed -n 's/^families := //p' "$ROOT/Kbuild")
options=("${families[@]}" NAME BPF DEVICE BENCH)
kernel=$("$ROOT/scripts/kernel.sh" 6.12)
tree=$BUILD/6.12
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$ROOT"

# build ARGUMENT...: as far as modpost, which fails on an undefined symbol.
build() {
	scripts/modules.sh 6.12 "" KBUILD_MODPOST_NOFINAL=1 "$@"
}

exports() {
	awk '$3 ~ /waitfree$/ { print $2 }' "$tree/Module.symvers" | sort
}

# exports_of OPTION...: what their sources export, with the per-CPU words that inline calls share.
exports_of() {
	local option files=(src/core/participant.c)

	for option in "$@"; do
		case $option in
		DEVICE | BENCH | BPF) ;;
		LLSC) files+=(src/core/llsc*.c) ;;
		PERCPU | FARRAY | NAME) files+=("src/${option,,}"/*.c src/core/grace.c) ;;
		*) files+=("src/${option,,}"/*.c) ;;
		esac
	done
	sed -nE 's/^EXPORT_(PER_CPU_)?SYMBOL_GPL\((.*)\);/\2/p' "${files[@]}" | sort -u
}

# builds OPTION...: with no others.
builds() {
	build WAITFREE_ONLY="$*"
	same "$* links, and exports its own symbols and no others" \
		"$(exports_of "$@"; echo status 0)" "$(outcome exports)"
}

# show EXPRESSION ARGUMENT...: its value once make has read Kbuild.
show() {
	make -sf Kbuild KBUILD_EXTMOD=. --eval "show: ; @echo $1" show "${@:2}"
}

# by_make ARGUMENT...: the options that Kbuild turns on, or its complaint.
by_make() {
	# shellcheck disable=SC2016 # for make
	show '$(option-flags)' "$@" 2>&1 |
		sed 's/-DCONFIG_WAITFREE_\(\w*\)=1/\1/g; s/.*\*\*\* \(.*\)\.  Stop\./\1/' || true
}

# by_kconfig SETTING...: the same, in a tree that has only what ours depends on.
by_kconfig() {
	printf '%s\n' CONFIG_WAITFREE=m "$@" >"$scratch/.config"
	(cd "$scratch" && "$kernel/build/scripts/kconfig/conf" -s --olddefconfig Kconfig 2>&1)
	sed -n 's/^CONFIG_WAITFREE_\(.*\)=[ym]/\1/p' "$scratch/.config" | xargs
}

{
	printf 'config %s\n\tdef_bool y\n' KUNIT HOTPLUG_CPU MODULES
	printf '\tmodules\nconfig IRQ_WORK\n\tbool\nsource "%s"\n' "$ROOT/Kconfig"
} >"$scratch/Kconfig"

same "make's default is everything" "${options[*]}" "$(by_make)"
same "and so is Kconfig's" "${options[*]}" "$(by_kconfig)"
for option in "${options[@]}"; do
	off=CONFIG_WAITFREE_$option=n
	same "Kconfig and make agree on $off" "$(by_kconfig "$off")" "$(by_make "$off")"
	same "and on whether the KUnit suites can do without it" \
		"$(by_kconfig "$off" CONFIG_WAITFREE_KUNIT_TEST=m | grep -c KUNIT_TEST)" \
		"$(by_make "$off" CONFIG_WAITFREE_KUNIT_TEST=m | grep -vc 'also needs')"
done
same "an option can be added to a list" "PERCPU LOCK DEVICE" \
	"$(by_make WAITFREE_ONLY=lock,PERCPU CONFIG_WAITFREE_DEVICE=y)"
same "a bad value is named" "CONFIG_WAITFREE_LOCK is y or n, not 'm'" \
	"$(by_make CONFIG_WAITFREE_LOCK=m)"
same "a misspelt option is named" \
	"CONFIG_WAITFREE_LOCKS is not one of the options: ${options[*]} SAMPLES KUNIT_TEST" \
	"$(by_make CONFIG_WAITFREE_LOCKS=n)"
same "and so is one in a list" "WAITFREE_ONLY has HEAP, which is not one of: ${options[*]}" \
	"$(by_make WAITFREE_ONLY=lock,heap)"
same "what an option lacks is named" "CONFIG_WAITFREE_BENCH also needs: DEVICE" \
	"$(by_make CONFIG_WAITFREE_BENCH=y CONFIG_WAITFREE_DEVICE=n)"
same "an empty module is refused" "every option of waitfree is off" \
	"$(by_make WAITFREE_ONLY=lock CONFIG_WAITFREE_LOCK=n)"

# selects SETTING...: how many lines of the configuration turn on the kernel's irq_work.
selects() {
	by_kconfig "$@" >/dev/null
	grep -cx CONFIG_IRQ_WORK=y "$scratch/.config"
}

same "Kconfig selects IRQ_WORK, for PERCPU alone" "1 0" \
	"$(selects) $(selects CONFIG_WAITFREE_PERCPU=n)"
same "and a build for a kernel that lacks it says so" 1 \
	"$(outcome build CONFIG_IRQ_WORK= | grep -c 'PERCPU needs a kernel with CONFIG_IRQ_WORK')"
same "unless it does without PERCPU" LOCK "$(by_make CONFIG_MODULES=y WAITFREE_ONLY=lock)"

# Any other file would take every option to be off.
# shellcheck disable=SC2016 # for make
same "the files that test an option are those that are given them" \
	"$(grep -rlE --include='*.[ch]' '(IS_ENABLED\(|defined\(|def )CONFIG_WAITFREE_' src include |
		sort)" \
	"$(show '$(foreach o,$(waitfree-y),$(if $(filter -DCONFIG_%,$(CFLAGS_$o)),$(o:.o=.c)))' |
		xargs -n 1 | sort -u)"

for option in "${families[@]}" NAME DEVICE; do
	builds "$option"
done
builds BPF NAME BENCH DEVICE LLSC PERCPU FARRAY MULTI LOCK
same "a family without the shared code that it lists is caught" 1 \
	"$(outcome build WAITFREE_ONLY=llsc waitfree-y="src/module.o src/core/llsc.o" |
		grep -m 1 -c 'modpost: .* undefined')"

scripts/modules.sh 6.12 "" WAITFREE_ONLY=percpu,lock,device CONFIG_WAITFREE_SAMPLES=n
tools wfctl
scripts/guest.sh options 6.12 tests/{guest/options,lib}.sh "$tree/waitfree.ko" "$(tools_dir)/wfctl"
