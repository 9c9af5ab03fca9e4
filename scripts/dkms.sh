#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The hooks of dkms.conf.  DKMS deletes its build directory, so these keep what
# other modules are built against, and show it where "make install" would put it.
#
#   keep BUILT            copy it beside the module that was just built
#   link MODULES ACTIVE   point a kernel's directory at the version that is active
#   prune TREE            remove the links of kernels that have none; DKMS does not say which

set -eu

case $1 in
keep)
	mkdir -p "$2/waitfree"
	cp -R Module.symvers include "$2/waitfree"
	;;
link)
	ln -sfT "$3/waitfree" "$2/waitfree"
	;;
prune)
	find "$2/" -mindepth 2 -maxdepth 2 -name waitfree -xtype l -delete
	;;
esac
