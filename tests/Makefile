# SPDX-License-Identifier: GPL-2.0
# The tests that talk to the device, and wfctl for them to run.

PROGRAMS := ioctl_test fuzz_ioctl fuzz_script count_calls
include ../tools/program.mk

$(OUT)/ioctl_test: $(wildcard ioctl/*.c) $(MODEL) ../tools/lib/device.c
$(OUT)/fuzz_ioctl: fuzz/ioctl.c fuzz/request.c $(MODEL) ../tools/lib/device.c
# This one is only for arm64.
$(OUT)/count_calls: ../tools/count/calls.c $(addprefix ../tools/lib/,contests.c cpus.c device.c)

# This one runs on the host, and has a device of its own.
$(OUT)/fuzz_script: fuzz/script.c ../tools/model/vocabulary.c \
	$(filter-out %/vocabulary.o,$(MODEL)) \
	$(addprefix ../tools/wfctl/,create.c refusal.c run.c text.c)
$(OUT)/fuzz_script: STATIC := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all

.PHONY: $(OUT)/wfctl
$(OUT)/wfctl: $(MODEL)
	$(MAKE) -C ../tools $@
