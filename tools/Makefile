# SPDX-License-Identifier: GPL-2.0
# The programs that talk to the device.  They are static, as the guests have no C library.

OUT ?= ../build/tools
CFLAGS ?= -O2 -g
STATIC ?= -static
FLAGS := -Wall -Wextra -Wno-missing-field-initializers -Wno-unused-parameter $(WERROR) \
	-D_GNU_SOURCE -I../include/uapi -I$(OUT) -pthread
HEADERS := $(wildcard lib/*.h model/*.h wfctl/*.h ../tests/*/*.h ../include/uapi/linux/*.h)

all: $(OUT)/wfctl $(OUT)/wfctl.8

$(OUT)/wfctl: $(wildcard wfctl/*.c model/*.c) lib/contests.c lib/cpus.c lib/device.c \
	$(OUT)/operations.h
$(OUT)/ioctl_test: $(wildcard ../tests/ioctl/*.c) lib/device.c
$(OUT)/fuzz_ioctl: ../tests/fuzz/ioctl.c ../tests/fuzz/request.c model/vocabulary.c lib/device.c

# This one runs on the host, and has a device of its own.
$(OUT)/fuzz_script: ../tests/fuzz/script.c model/vocabulary.c \
	$(addprefix wfctl/,create.c refusal.c run.c text.c)
$(OUT)/fuzz_script: STATIC := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all

$(addprefix $(OUT)/,wfctl ioctl_test fuzz_ioctl fuzz_script): $(HEADERS) | $(OUT)
	$(CC) $(CPPFLAGS) $(CFLAGS) $(FLAGS) $(LDFLAGS) $(STATIC) -o $@ $(filter %.c,$^)

# The help and the manual page share their list of operations.
$(OUT)/operations.h: wfctl/operations.txt | $(OUT)
	sed 's/.*/"&\\n"/' $< >$@

$(OUT)/wfctl.8: wfctl/wfctl.8 wfctl/operations.txt | $(OUT)
	sed -e '/^\.so operations/{r wfctl/operations.txt' -e 'd}' $< >$@

$(OUT):
	mkdir -p $@
