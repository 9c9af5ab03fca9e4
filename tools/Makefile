# SPDX-License-Identifier: GPL-2.0
# The static programs that talk to the device.

OUT ?= ../build/tools
CFLAGS ?= -O2 -g -Wall -Wextra -Wno-missing-field-initializers -Wno-unused-parameter -Werror
HEADERS := $(wildcard lib/*.h model/*.h wfctl/*.h ../tests/*.h ../include/uapi/linux/*.h)

all: $(OUT)/wfctl

$(OUT)/wfctl: $(wildcard wfctl/*.c model/*.c)
$(OUT)/ioctl_test: $(wildcard ../tests/ioctl*.c)

$(OUT)/wfctl $(OUT)/ioctl_test: lib/device.c $(HEADERS)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -D_GNU_SOURCE -I../include/uapi -static -pthread -o $@ $(filter %.c,$^)
