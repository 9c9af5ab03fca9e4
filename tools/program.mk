# SPDX-License-Identifier: GPL-2.0
# How to build the PROGRAMS that talk to the device, each from its prerequisites.  They are
# static, as the guests have no C library.  For a Makefile that is one below the top.

OUT ?= ../build/tools
CFLAGS ?= -O2 -g
STATIC ?= -static
FLAGS := -Wall -Wextra -Wno-missing-field-initializers -Wno-unused-parameter $(WERROR) \
	-D_GNU_SOURCE -I../include/uapi -I$(OUT) -pthread
HEADERS := $(wildcard */*.h ../tools/*/*.h ../include/uapi/linux/*.h)

$(addprefix $(OUT)/,$(PROGRAMS)): $(HEADERS) | $(OUT)
	$(CC) $(CPPFLAGS) $(CFLAGS) $(FLAGS) $(LDFLAGS) $(STATIC) -o $@ $(filter %.c,$^)

$(OUT):
	mkdir -p $@
