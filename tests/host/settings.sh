#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: the paths and variables that a user can set.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

stock=$("$ROOT/scripts/kernel.sh" 6.12)
# Beside the cache, so that a copy of a kernel can be made of links.
scratch=$(mktemp -d -p "$CACHE")
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

refusal() {
	outcome "$@" | grep '^error: ' || true
}

# fill CACHE: the directory, and what is in it, after a request for a cached file.
fill() {
	# shellcheck disable=SC2016 # for the inner shells
	WAITFREE_CACHE=$1 bash -c '. "$0"; cd /; ls -d "$(cached "$CACHE/entry" file \
		sh -c "touch \$0/file")"/*' "$ROOT/scripts/lib.sh"
}

copy_sources "my checkout"
for target in all demo test check shell; do
	same "make $target names a space in the checkout's path" \
		"error: the path of this checkout has a space in it, which Kbuild cannot take: $scratch/my checkout" \
		"$(refusal env make -C "my checkout" $target)"
done
same "a colon in the cache's path is named" \
	"error: the path of the cache, which WAITFREE_CACHE sets, has ':' in it, which Kbuild cannot take: $scratch/a:b" \
	"$(refusal fill a:b)"
touch file
same "a cache that cannot be written is named" \
	"error: cannot write to the cache $scratch/file/cache; set WAITFREE_CACHE" \
	"$(refusal fill file/cache)"
same "a relative cache is relative to where the command began" "$scratch/cache/entry/file" \
	"$(fill cache)"
rm cache/*/*
same "an emptied cache is filled again" "$scratch/cache/entry/file" "$(fill cache)"

# Only Debian's headers name their own place.
if [ -z "${WAITFREE_STAND_IN:-}" ]; then
	cp -al "$stock" cache
	moved=$(WAITFREE_CACHE=cache "$ROOT/scripts/kernel.sh" 6.12)
	same "a moved kernel uses its own headers" "$scratch/cache" \
		"$(sed -n 's|^include \(.*\)/stock-6.12[^/]*/.*|\1|p' "$moved/build/Makefile")"
fi

echo nproc >job
guest=("$ROOT/scripts/guest.sh" settings 6.12 job file)
same "GUEST_CPUS=5 runs 5" 5 "$(GUEST_CPUS=5 "${guest[@]}")"
same "GUEST_CPUS has a limit" "error: GUEST_CPUS is a number from 1 to 255, not '256'" \
	"$(GUEST_CPUS=256 refusal "${guest[@]}")"
same "GUEST_MEMORY is a size" "error: GUEST_MEMORY is a size like 512M or 2G, not 'lots'" \
	"$(GUEST_MEMORY=lots refusal "${guest[@]}")"

# A shell with something set for every program that a build runs.
mkdir -p poison/{scripts,linux}
echo '#error "a header from the environment"' | tee poison/stdio.h >poison/linux/types.h
echo 'exit 3' >poison/profile
hostile=(env CDPATH=".:$scratch/poison" MAKEFLAGS=-rR GNUMAKEFLAGS=-e POSIXLY_CORRECT=1
	GREP_OPTIONS=-v TAR_OPTIONS=--bad LC_ALL=C.UTF-8 LANGUAGE=de SHELLOPTS=noclobber:noglob
	BASHOPTS=nocasematch:failglob 'BASH_FUNC_sed%%=() { false; }' OMP_NUM_THREADS=999
	CC=false CFLAGS=--bad CPPFLAGS=--bad LDFLAGS=--bad CPATH="$scratch/poison" OUT=elsewhere
	WERROR=--bad ARCH=bad CROSS_COMPILE=bad- LLVM=1 KCFLAGS=--bad KCPPFLAGS=--bad
	EXTRA_CFLAGS=--bad KBUILD_OUTPUT=elsewhere KBUILD_EXTRA_SYMBOLS=absent
	INSTALL_MOD_STRIP=--bad INSTALL_MOD_PATH=elsewhere CONFIG_SMP=n)

# shellcheck disable=SC2016 # for the inner shell
probe='. "$0"; echo "$ROOT $JOBS $(umask) $LC_ALL $-" s*s/li[b].sh; sed -n p <<<a | grep a'
same "a script is the same in any shell" "$(cd "$ROOT" && bash -c "$probe" scripts/lib.sh)" \
	"$(cd "$ROOT" && umask 077 && "${hostile[@]}" bash -c "$probe" scripts/lib.sh 2>&1)"
# shellcheck disable=SC2016 # for the inner shell and make
same "a script's make has none of the environment" "/cc/" \
	"$("${hostile[@]}" WAITFREE_ONLY=lock bash -c '. "$0"; make -sf /dev/null --eval "$1"' \
		"$ROOT/scripts/lib.sh" 'show: ; @echo $(KCFLAGS)/$(CC)/$(WAITFREE_ONLY)' 2>&1)"

# The smallest module, from a checkout that only its owner can read.
copy_sources private
chmod -R go= private
small=(make -s -C private -j"$JOBS" KDIR="$stock/build" WAITFREE_ONLY=llsc
	DESTDIR="$scratch/root")
same "make install works in any shell" "status 0" "$(umask 077 &&
	outcome "${hostile[@]}" BASH_ENV="$scratch/poison/profile" "${small[@]}" install |
	tee "$BUILD/log/settings-install.log" | tail -n 1)"
same "it installs the module and wfctl" "waitfree.ko wfctl" \
	"$(find root -name 'waitfree.ko*' -printf 'waitfree.ko\n' -o -name wfctl -printf '%f\n' |
		sort | xargs)"
silent "everyone can read them, and only their owner write" wrong_modes root
same "a plain shell finds nothing to compile differently" "status 0" \
	"$(outcome env "${small[@]}" --no-silent all | grep -E '^ +CC|^status')"
same "make's command line does reach Kbuild" 1 \
	"$(outcome env MAKEFLAGS=-e "${small[@]}" all KCFLAGS=--bad |
		grep -cm 1 'error: unrecognized.*--bad')"
same "and so do our own variables, from the environment" 1 \
	"$(outcome env WAITFREE_ONLY=bad make -C private KDIR="$stock/build" |
		grep -c 'ONLY has BAD')"

# With no tables gnuplot fails, but only after it has opened its output.
"$ROOT/scripts/deps.sh" plot
copy_sources tracked
cp -R tracked plotted
mkdir plotted/build
(cd plotted && find . -name '*.gp' -exec gnuplot {} \; 2>/dev/null)
same "make bench and make scale draw their plots in build" "scale.svg sweep.svg" \
	"$(find plotted/build -type f -printf '%f\n' | sort | xargs)"
silent "and change no tracked file" diff -rq --exclude=build tracked plotted

# A kernel for arm64, whose Kbuild only tells of its tools.
mkdir -p foreign/{arch/arm64/include/generated,include/{config,generated}}
cp "$stock/build/include/generated/utsrelease.h" foreign/include/generated
# shellcheck disable=SC2016 # for make
echo '$(error tools $(ARCH)/$(CROSS_COMPILE)/$(LLVM)/$(STRIP))' >foreign/Makefile

# tools_seen COMMAND...: in a build and in an install.  The command ends in make.
tools_seen() {
	local foreign=(-C private KDIR="$scratch/foreign" DESTDIR="$scratch/root")

	{
		outcome env "$@" "${foreign[@]}" all
		outcome env "$@" "${foreign[@]}" -o all -o wfctl install
	} | sed -n 's/.*\* tools \(.*\)\.  Stop\.$/\1/p' | xargs
}

same "make's command line picks the tools" "a/b-/1/c a/b-/1/c" \
	"$(tools_seen make ARCH=a CROSS_COMPILE=b- LLVM=1 STRIP=c)"
same "the environment's are ignored if they are not the kernel's" "/// ///" \
	"$(tools_seen ARCH=riscv CROSS_COMPILE=b- LLVM=1 STRIP=c make)"
same "its cross compiler is taken for the kernel's machine" "arm64/b-// arm64/b-//" \
	"$(tools_seen ARCH=arm64 CROSS_COMPILE=b- LLVM=1 make)"
echo CONFIG_CC_IS_CLANG=y >foreign/include/config/auto.conf
same "and its LLVM for a kernel from clang" "//1/ //1/" "$(tools_seen LLVM=1 make)"
