# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Paths and helpers that every script sources.

# Undo what the caller's shell may have done to this one, and to the programs that it starts.
unset -v POSIXLY_CORRECT BASH_ENV ENV BASH_COMPAT CDPATH GLOBIGNORE
set -euo pipefail -o braceexpand +o allexport +o keyword +o noclobber +o noglob +o posix
shopt -s inherit_errexit
shopt -u dotglob failglob nocaseglob nocasematch nullglob xpg_echo
export -n SHELLOPTS BASHOPTS
while read -r _ _ name; do
	unset -f "$name"
done < <(declare -Fx)
unset -v name GREP_OPTIONS TAR_OPTIONS GZIP XZ_OPT XZ_DEFAULTS QUOTING_STYLE BLOCK_SIZE \
	SHELLCHECK_OPTS PERL5OPT PYTHONOPTIMIZE PYTHONSAFEPATH OMP_NUM_THREADS OMP_THREAD_LIMIT \
	CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH GCC_EXEC_PREFIX COMPILER_PATH \
	CC CXX CFLAGS CPPFLAGS LDFLAGS OUT WERROR "${!DEB_@}" "${!DH_@}" "${!KCONFIG_@}" CONFIG_
export LC_ALL=C
umask 022

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
BUILD=$ROOT/build
CACHE=${WAITFREE_CACHE:-${XDG_CACHE_HOME:-${HOME:-~}/.cache}/waitfree}
# The scripts change directory, and start each other.
CACHE=$(realpath -m -- "${CACHE/#\~\//${HOME:-~}/}")
export WAITFREE_CACHE=$CACHE
JOBS=$(nproc)
# A user's PATH may lack modinfo and ip.
[[ :$PATH: = *:/sbin:* ]] || PATH+=:/usr/sbin:/sbin
export ROOT BUILD CACHE JOBS

# Variables given to an outer make are not meant for the kernel's makefiles.
unset MAKEFLAGS GNUMAKEFLAGS MAKEFILES MAKELEVEL MAKEOVERRIDES MFLAGS

# A build gets its variables as arguments.  "command make" is the one that a user runs.
make() {
	"$ROOT/scripts/bare.sh" WAITFREE_CACHE make "$@"
}

say() {
	echo "== $*" >&2
}

die() {
	echo "error: $*" >&2
	exit 1
}

# plain_path WHAT PATH: make, and so Kbuild, takes such a path for several, or for code.
plain_path() {
	local special=$'[[:space:]:;=#$%&|<>()*?\'"`\\]' found

	[[ $2 =~ $special ]] || return 0
	found="'${BASH_REMATCH[0]}'"
	[[ $found != *[[:space:]]* ]] || found="a space"
	die "the path of $1 has $found in it, which Kbuild cannot take: $2"
}

plain_checkout() {
	plain_path "this checkout" "$ROOT"
}

# setting NAME LEAST MOST: that variable is unset, or a number in the range.
setting() {
	[[ -z ${!1:-} ]] || [[ ${!1} =~ ^[1-9][0-9]{0,9}$ && ${!1} -ge $2 && ${!1} -le $3 ]] ||
		die "$1 is a number from $2 to $3, not '${!1}'"
}

# os_release FIELD
os_release() {
	sed -n "s/^$1=//p" "${WAITFREE_OS_RELEASE:-/etc/os-release}" 2>/dev/null |
		tr -d "\"'" || true
}

# The name of this release of Debian, or nothing on another system.
debian_suite() {
	[ "$(os_release ID)" != debian ] || os_release VERSION_CODENAME
}

is_debian_12() {
	[ "$(debian_suite)" = bookworm ]
}

# Whether Debian's kernels can be had.
has_debian_archive() {
	[ -n "$(debian_suite)${DEBIAN_MIRROR:-}" ]
}

# The kernel of kernel.sh that takes the place of Debian's, if one must.
stand_in() {
	if has_debian_archive; then
		return
	elif [ "$(os_release ID)" = ubuntu ]; then
		echo ubuntu
	else
		echo installed
	fi
}

# kernel_release KDIR
kernel_release() {
	sed -n 's/^#define UTS_RELEASE "\(.*\)"/\1/p' "$1/include/generated/utsrelease.h" \
		2>/dev/null || true
}

# KDIR, or the running kernel's headers, or failing those the newest that are installed.
installed_headers() {
	local running dir

	running=/lib/modules/$(uname -r)/build
	for dir in "$running" $(printf '%s\n' /lib/modules/*/build | sort -rV) "$running"; do
		[ ! -e "$dir/Makefile" ] || break
	done
	echo "${KDIR:-$dir}"
}

# KERNEL_IMAGE, or the image that goes with those headers.
installed_image() {
	local release image

	release=$(kernel_release "$(installed_headers)")
	release=${release:-$(uname -r)}
	image=/lib/modules/$release/vmlinuz
	[ -e "$image" ] || image=/boot/vmlinuz-$release
	echo "${KERNEL_IMAGE:-$image}"
}

# The tarball of the kernel's source, or nothing if it is to be fetched from Debian's archive.
source_tarball() {
	if [ -n "${KERNEL_SOURCE:-}" ]; then
		echo "$KERNEL_SOURCE"
	elif [[ $(debian_suite) =~ ^(bookworm|trixie)$ ]]; then
		echo /usr/src/linux-source-6.12.tar.xz
	elif ! has_debian_archive; then
		printf '%s\n' /usr/src/linux-source-*.tar.* | sort -V | tail -n 1
	fi
}

# The archive that has every release of Debian: DEBIAN_MIRROR, or the one that this host uses.
debian_mirror() {
	local list=(apt-get indextargets --format "\$(REPO_URI) \$(RELEASE)" "Component: main")

	if [ -n "${DEBIAN_MIRROR:-}" ]; then
		echo "$DEBIAN_MIRROR"
	elif [ -n "$(debian_suite)" ]; then
		# Until apt has its lists, only the suite tells Debian's archive from others.
		{ "${list[@]}" "Label: Debian"; "${list[@]}" --no-release-info; } |
			awk -v suite="^($(debian_suite)|(old|oldold|un)?stable|testing|sid)\$" \
				'$2 ~ suite && !found++ { print $1 }'
	fi
}

as_root() {
	if [ "$(id -u)" = 0 ]; then
		"$@"
	else
		sudo "$@"
	fi
}

# logged LOG COMMAND...: run quietly, and show the end of LOG on failure.
logged() {
	local log=$1

	shift
	mkdir -p "$(dirname "$log")"
	"$@" >"$log" 2>&1 && return
	tail -n 40 "$log" >&2
	die "'$*' failed; all of its output is in $log"
}

# cached DIR PROOF COMMAND...: fill DIR with "COMMAND... DIR", unless that was done and
# the file PROOF is still in it.
cached() {
	local dir=$1 proof=$2

	shift 2
	plain_path "the cache, which WAITFREE_CACHE sets," "$CACHE"
	mkdir -p "$CACHE" 2>/dev/null || true
	[[ -d $CACHE && -w $CACHE ]] || die "cannot write to the cache $CACHE; set WAITFREE_CACHE"
	(
		flock 9
		[[ ! -e $dir/.complete || ! -e $dir/$proof ]] || exit 0
		rm -rf "$dir"
		mkdir "$dir"
		"$@" "$dir" >&2
		touch "$dir/.complete"
	) 9>"$dir.lock"
	echo "$dir"
}

# own_apt get|cache ARGUMENT...: for APT_ARCH, with nothing installed and its state in ./apt.
# It has the host's sources, unless use_suites has been called here.
own_apt() {
	local arch=${APT_ARCH:-amd64} sources=()

	mkdir -p apt/{,archives/}partial
	[ ! -e suites.list ] ||
		sources=(-o Dir::Etc::sourcelist="$PWD/suites.list" -o Dir::Etc::sourceparts=-)
	"apt-$1" -o Dir::State::Lists="$PWD/apt" -o Dir::State::status=/dev/null \
		-o Dir::Cache="$PWD/apt" -o Debug::NoLocking=true -o APT::Architecture="$arch" \
		-o APT::Architectures="$arch,$(dpkg --print-architecture)" "${sources[@]}" "${@:2}"
}

# use_suites SUITE...: have own_apt read these releases of Debian.
use_suites() {
	local mirror suite keys=/usr/share/keyrings/debian-archive-keyring.gpg

	mirror=$(debian_mirror)
	[ -n "$mirror" ] || die "apt has no mirror of Debian's archive; set DEBIAN_MIRROR to one"
	for suite in "$@"; do
		echo "deb [signed-by=$keys] $mirror $suite main"
	done >suites.list
}

# copy_sources DIR: the checkout, without what was built in it.
copy_sources() {
	mkdir -p "$1"
	tar -C "$ROOT" -c --exclude=./build --exclude=.git --exclude-from="$ROOT/.gitignore" . |
		tar -C "$1" -x --no-same-owner
}

# foreign_arch KERNEL: Debian's name for its architecture, or nothing for x86-64.
foreign_arch() {
	case $1 in
	*-arm64 | *-i386) echo "${1##*-}" ;;
	esac
}

# cross_prefix [ARCH]
cross_prefix() {
	case ${1:-} in
	arm64) echo aarch64-linux-gnu- ;;
	i386) echo i686-linux-gnu- ;;
	esac
}

tools_dir() {
	echo "$BUILD/tools${TOOLS_ARCH:+-$TOOLS_ARCH}"
}

# tools PROGRAM...: build them in tools_dir, for TOOLS_ARCH if that is set.
tools() {
	plain_checkout
	"$ROOT/scripts/deps.sh" build ${TOOLS_ARCH:+"$TOOLS_ARCH"}
	logged "$BUILD/log/tools.log" make -C "$ROOT/tests" -j"$JOBS" OUT="$(tools_dir)" \
		WERROR=-Werror CC="$(cross_prefix "${TOOLS_ARCH:-}")gcc" "${@/#/$(tools_dir)/}"
}

# checker [MAKE ARGUMENT...]: build the host checker, by default in build/check.
checker() {
	plain_checkout
	"$ROOT/scripts/deps.sh" build check
	logged "$BUILD/log/checker.log" make -C "$ROOT/tests/check" -j"$JOBS" "$@"
}
