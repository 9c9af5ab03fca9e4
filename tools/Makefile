# SPDX-License-Identifier: GPL-2.0
# wfctl and its manual page.

PROGRAMS := wfctl
.DEFAULT_GOAL := all
include program.mk

all: $(OUT)/wfctl $(OUT)/wfctl.8

$(OUT)/wfctl: $(wildcard wfctl/*.c) $(MODEL) lib/contests.c lib/cpus.c lib/device.c \
	$(OUT)/operations.h $(OUT)/version.h

$(OUT)/version.h: ../dkms.conf | $(OUT)
	sed -n 's/^PACKAGE_VERSION=/#define VERSION /p' $< >$@

# The help and the manual page share their list of operations.
$(OUT)/operations.h: wfctl/operations.txt | $(OUT)
	sed 's/.*/"&\\n"/' $< >$@

$(OUT)/wfctl.8: wfctl/wfctl.8 wfctl/operations.txt | $(OUT)
	sed -e '/^\.so operations/{r wfctl/operations.txt' -e 'd}' $< >$@
