# SPDX-License-Identifier: GPL-2.0
# Builds check, scale, interrupts and depots in $(OUT).  TAG_BITS= narrows the tags.

ROOT := $(abspath ../..)
OUT ?= $(ROOT)/build/check
RELACY ?= $(ROOT)/build/check/relacy.o

all: $(OUT)/check $(OUT)/scale $(OUT)/interrupts $(OUT)/depots
include $(ROOT)/tools/host/host.mk

# Fibers jump between stacks, which a fortified longjmp() refuses.
CFLAGS := $(HOST_CFLAGS) -D_GNU_SOURCE -U_FORTIFY_SOURCE -fmacro-prefix-map=$(ROOT)/= \
	-I$(ROOT)/tools/host/hooked -I$(ROOT)/include/uapi $(TAG_BITS:%=-DWF_TAG_BITS=%) $(EXTRA)

objects = $(patsubst $(ROOT)/%.c,$(OUT)/%.o,$(abspath $(1)))
COMMON := $(call objects,$(HOST_SOURCES) $(HOST_TYPES) $(ROOT)/tools/host/hooked/machine.c \
	controls.c fiber.c lock_bounds.c multi_watch.c object.c percpu_scene.c)
CHECK := $(call objects,$(wildcard $(ROOT)/tools/model/*.c) agreement.c buffered.c farray_target.c \
	judge.c lock.c lock_targets.c main.c multi_target.c peak_target.c percpu_target.c plan.c \
	probe.c run.c schedule.c search.c shrink.c sites.c state.c twins.c typed.c \
	fields_target.c)
SCALE := $(call objects,$(wildcard ../scale/*.c))
INTERRUPTS := $(call objects,interrupts.c)
DEPOTS := $(call objects,depots.c)

$(OUT)/check: $(COMMON) $(CHECK) $(RELACY)
	$(CXX) -no-pie -o $@ $^

$(OUT)/scale: $(COMMON) $(SCALE)
	$(CC) -no-pie -o $@ $^

$(OUT)/interrupts: $(COMMON) $(INTERRUPTS)
	$(CC) -no-pie -o $@ $^

$(OUT)/depots: $(COMMON) $(DEPOTS)
	$(CC) -no-pie -o $@ $^

$(OUT)/%.o: $(ROOT)/%.c | $(HOST_EMPTY)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -c -o $@ $<

# relacy.cc sets one private member of Relacy's.
$(RELACY): relacy.cc backend.h $(ROOT)/tools/host/hooked/site.h
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -fno-access-control -O2 -g -Wall -Werror -U_FORTIFY_SOURCE -fno-pie -c -o $@ $<

-include $(patsubst %.o,%.d,$(COMMON) $(CHECK) $(SCALE) $(INTERRUPTS) $(DEPOTS))
