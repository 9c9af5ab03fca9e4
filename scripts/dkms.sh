#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The hooks of dkms.conf.  DKMS deletes its build directory, so these keep what
# other modules are built against, and show it where "make install" would put it.
#
#   keep BUILT            copy it beside the module that was just built
#   link MODULES ACTIVE   point a kernel's directory at the version that is active
#   prune TREE            remove the links of kernels that have none; DKMS does not say which

set -eu
umask 022

case $1 in
keep)
	mkdir -p "$2/waitfree"
	# The source has the modes of the clone that it came from, which may be private.
	cp -R --no-preserve=mode Module.symvers include scripts/percpu_counter.cocci "$2/waitfree"
	;;
link)
	ln -sfT "$3/waitfree" "$2/waitfree"
	;;
prune)
	find "$2/" -mindepth 2 -maxdepth 2 -name waitfree -xtype l -delete
	;;
esac
