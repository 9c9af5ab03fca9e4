# SPDX-License-Identifier: GPL-2.0
# How to build the PROGRAMS that talk to the device, each from its prerequisites.  They are
# static, as the guests have no C library.  For a Makefile that is one below the top.

OUT ?= ../build/tools
# Under make -R there is none, and a recipe that began with a flag's "-" would ignore its failure.
CC ?= cc
CFLAGS ?= -O2 -g
STATIC ?= -static
FLAGS := -Wall -Wextra -Wno-missing-field-initializers -Wno-unused-parameter $(WERROR) \
	-D_GNU_SOURCE -I../include/uapi -I$(OUT) -pthread
HEADERS := $(wildcard ../tools/*/*.h ../include/uapi/linux/*.h) ../src/device/type_list.h
COMPILE = $(CC) $(CPPFLAGS) $(CFLAGS) $(FLAGS)

# Every program has the description of every object, which is compiled once.
MODEL := $(patsubst ../tools/model/%.c,$(OUT)/model/%.o,$(wildcard ../tools/model/*.c))

$(addprefix $(OUT)/,$(PROGRAMS)): $(HEADERS) $(wildcard */*.h) | $(OUT)
	$(COMPILE) $(LDFLAGS) $(STATIC) -o $@ $(filter %.c %.o,$^)

$(OUT)/model/%.o: ../tools/model/%.c $(HEADERS)
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

$(OUT):
	mkdir -p $@
