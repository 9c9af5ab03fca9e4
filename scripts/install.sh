#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# install.sh install|uninstall [VARIABLE=VALUE...]: for the kernel in KDIR, under DESTDIR and
# PREFIX.  The variables are for Kbuild.
#
# It does all of its work or none.  Everything is first copied beside its place.  Renames
# then put it there and set aside what it replaces, which is deleted only after depmod.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

# With these endings, depmod does not take a file for a module.
NEW=.waitfree-new
OLD=.waitfree-old

action=$1
for_kbuild=("${@:2}")
release=$(kernel_release "$KDIR")
# The headers may have been removed since.
[[ -n $release || ! $KDIR =~ ^/lib/modules/([0-9][^/]*)/build/?$ ]] || release=${BASH_REMATCH[1]}
[ -n "$release" ] || die "no kernel headers in $KDIR; install them, or set KDIR="
[[ ${PREFIX?} = /* ]] || die "PREFIX must start with /"
destdir=${DESTDIR:+$(realpath -m "$DESTDIR")}
modules=$destdir/lib/modules/$release
prefix=$destdir$PREFIX

# From the checkout to the prefix, with a mode.
files=(
	"build/tools/wfctl sbin/wfctl 755"
	"build/tools/wfctl.8 share/man/man8/wfctl.8 644"
	"include/uapi/linux/waitfree.h include/linux/waitfree.h 644"
	"include/uapi/linux/waitfree_bpf.h include/linux/waitfree_bpf.h 644"
)

# The paths that change, those of them that did not exist, and the directories made for them.
declare -A changes=() absent=()
made=()
stage=
indexing=
finished=

exists() {
	[[ -e $1 || -L $1 ]]
}

# claim PATH: it goes, and PATH$NEW takes its place if there is one.
claim() {
	[ -z "${changes[$1]:-}" ] || return 0
	[[ ! -d $1 || $1 = "$modules/waitfree" ]] || die "$1 is a directory"
	# A run that was killed leaves these.
	rm -rf "$1$NEW" "$1$OLD"
	exists "$1" || absent[$1]=1
	changes[$1]=1
}

make_directory() {
	[ ! -d "$1" ] || return 0
	make_directory "$(dirname "$1")"
	! exists "$1" || die "$1 is not a directory"
	made=("$1" "${made[@]}")
	mkdir "$1"
}

# offer PATH COMMAND...: the command copies to the name that is added to it.
offer() {
	make_directory "${1%/*}"
	claim "$1"
	"${@:2}" "$1$NEW"
}

stage_modules() {
	local output

	stage=$(mktemp -d)
	plain_path "the temporary directory" "$stage"
	# Kbuild strips and compresses as the kernel wants, but cannot take just any path.
	output=$("$ROOT/scripts/bare.sh" "$("$ROOT/scripts/inherited.sh" "$KDIR")" \
		make -C "$KDIR" M="$ROOT" MODLIB="$stage" INSTALL_MOD_DIR=updates/waitfree \
		DEPMOD=true CONFIG_MODULE_SIG_ALL= "${for_kbuild[@]}" modules_install 2>&1) ||
		die "Kbuild could not install the module:"$'\n'"$output"
	mapfile -t staged < <(find "$stage/updates" -name '*.ko*' -type f)
	[[ ${staged[*]} = *"/waitfree/waitfree.ko"* ]] || die "waitfree.ko has not been built"
	DESTDIR=$destdir "$ROOT/scripts/sign.sh" "$release" "${staged[@]}"
	mkdir "$stage/waitfree"
	cp -R "$ROOT"/{Module.symvers,include,scripts/percpu_counter.cocci} "$stage/waitfree"
}

offer_all() {
	local file from to mode

	for file in "${staged[@]}"; do
		offer "$modules${file#"$stage"}" install -m 644 "$file"
	done
	offer "$modules/waitfree" cp -R --no-preserve=mode "$stage/waitfree"
	for file in "${files[@]}"; do
		read -r from to mode <<<"$file"
		offer "$prefix/$to" install -m "$mode" "$ROOT/$from"
	done
}

claim_installed() {
	local file to

	if [ -d "$modules/updates/waitfree" ]; then
		while IFS= read -rd '' file; do
			file=${file%"$NEW"}
			claim "${file%"$OLD"}"
		done < <(find "$modules/updates/waitfree/" ! -type d -print0)
	fi
	claim "$modules/waitfree"
	for file in "${files[@]}"; do
		read -r _ to _ <<<"$file"
		claim "$prefix/$to"
	done
}

exchange() {
	local path

	for path in "${!changes[@]}"; do
		! exists "$path" || mv -T "$path" "$path$OLD"
		! exists "$path$NEW" || mv -T "$path$NEW" "$path"
	done
}

# A depmod that fails may have replaced some files of the index, and added others.
index() {
	local file

	# A staged tree gets its index when it is unpacked.
	[[ -d $modules && (-z $destdir || -n ${DEPMOD:-}) ]] || return 0
	for file in "$modules"/modules.*; do
		[[ -f $file && $file != *"$OLD" && $file != *"$NEW" ]] || continue
		claim "$file"
		cp -a "$file" "$file$NEW"
		mv -T "$file$NEW" "$file$OLD"
	done
	indexing=1
	"${DEPMOD:-depmod}" ${destdir:+-b "$destdir"} "$release" || die "depmod failed"
}

undo() {
	local path status=0

	for path in ${indexing:+"$modules"/modules.*}; do
		[[ -n ${changes[${path%"$OLD"}]:-} || ! -f $path ]] || rm -f "$path" || status=1
	done
	for path in "${!changes[@]}"; do
		! exists "$path$NEW" || rm -rf "$path$NEW" || status=1
		if [ -n "${absent[$path]:-}" ]; then
			! exists "$path" || rm -rf "$path" || status=1
		elif exists "$path$OLD"; then
			[ ! -d "$path" ] || rm -rf "$path"
			mv -fT "$path$OLD" "$path" || status=1
		fi
	done
	for path in "${made[@]}"; do
		[ ! -d "$path" ] || rmdir "$path" || status=1
	done
	return $status
}

# Nothing may cut this short, and it alone decides the exit status.
settle() {
	local path

	trap '' HUP INT PIPE QUIT TERM
	set +e
	[ -z "$stage" ] || rm -rf "$stage"
	if [ -z "$finished" ]; then
		if undo; then
			say "nothing was changed"
		else
			say "not all could be put back: the earlier files' names end in $OLD"
		fi
		exit 1
	fi
	for path in "${!changes[@]}"; do
		rm -rf "$path$OLD"
	done
	# DKMS goes by whether this directory exists.
	path=$modules/updates/waitfree
	[ ! -d "$path" ] || find "$path" -type d -empty -delete
	say "${action}ed waitfree in $modules and $prefix"
	exit 0
}

[ ! -L "$modules/waitfree" ] || die "DKMS has installed waitfree for $release; remove that first"
trap settle EXIT
# With a trap, the shell lets the command that is running end first.
trap 'exit 1' HUP INT PIPE QUIT TERM
if [ "$action" = install ]; then
	stage_modules
	offer_all
fi
claim_installed
exchange
index
finished=1
