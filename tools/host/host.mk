# SPDX-License-Identifier: GPL-2.0
# How to compile the files of src/ for user space.  Set ROOT and OUT first.

HOST_SOURCES := $(filter-out $(addprefix $(ROOT)/src/,bpf/% device/% name/% core/events.c \
	core/grace.c core/pages.c core/worker.c lock/trace.c lock/urgency.c),$(wildcard $(ROOT)/src/*/*.c))
HOST_TYPES := $(ROOT)/src/device/types.c $(wildcard $(ROOT)/src/device/objects/*.c)
HOST_HEADERS := $(wildcard $(addprefix $(ROOT)/,src/*/*.h src/device/*/*.h include/waitfree/*.h \
	include/waitfree/private/*.h))

# Under make -R there are none.
CC ?= cc
CXX ?= g++

# The language that the kernel is compiled as.
HOST_CFLAGS := -std=gnu11 -O2 -g -Wall -Wmissing-prototypes -Werror -MMD -MP -fno-pie \
	-fno-strict-aliasing -fno-strict-overflow -fno-stack-protector \
	-include $(ROOT)/tools/host/kernel.h -I$(ROOT)/include -I$(OUT)/empty

# The host has every family, and none of the kernel's primitives to time beside them.
HOST_CFLAGS += $(patsubst %,-DHOST_CONFIG_WAITFREE_%=1,$(filter-out BENCH,$(sort $(shell \
	sed -n 's/^WF_TYPE(.*, \(.*\))/\1/p' $(ROOT)/src/device/type_list.h))))

# The C library needs three of the real headers.
HOST_EMPTY := $(addprefix $(OUT)/empty/,$(filter-out %/errno.h %/limits.h %/types.h,$(sort $(shell \
	sed -n 's/^.include <\(linux\/.*\)>/\1/p' $(HOST_SOURCES) $(HOST_TYPES) $(HOST_HEADERS)))))

$(OUT)/empty/%.h:
	@mkdir -p $(@D)
	@touch $@

.SECONDARY:
