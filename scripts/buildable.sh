#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# buildable.sh KDIR: say why Kbuild could not build this checkout for that kernel.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

plain_checkout
[ -e "$1/Makefile" ] || die "no kernel headers in $1; install them, set KDIR=, or try 'make demo'"
plain_path "the kernel's headers" "$(realpath -- "$1")"
