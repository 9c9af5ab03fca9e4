#!/bin/bash -p
# SPDX-License-Identifier: GPL-2.0
# bare.sh PATTERN COMMAND...: run a build with none of the environment but what finds programs
# and files, and the variables whose names match the regular expression PATTERN.
#
# Make takes every variable of the environment for its own, and Kbuild and the compilers read
# hundreds.  So what is kept is listed, and not what is dropped.

# Under make -e, what one of Kbuild's makefiles exports would override the next.
if [[ ${MAKEFLAGS:-} =~ ^([a-zA-Z]*)e([a-zA-Z]*( .*)?)$ ]]; then
	MAKEFLAGS=${BASH_REMATCH[1]}${BASH_REMATCH[2]}
fi

names="PATH|LD_LIBRARY_PATH|HOME|TMPDIR|TERM|CCACHE_DIR|KBUILD_SIGN_PIN|$1"
kept=(LC_ALL=C)
for name in $(compgen -e); do
	[[ ! $name =~ ^($names)$ ]] || kept+=("$name=${!name}")
done
umask 022
exec env -i "${kept[@]}" "${@:2}"
