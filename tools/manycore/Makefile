# SPDX-License-Identifier: GPL-2.0
# Builds $(OUT)/manycore.  LINUX is a kernel source tree, which supplies the peers.

ROOT := $(abspath ../..)
OUT ?= $(ROOT)/build/manycore

all: $(OUT)/manycore
include ../bench/peers.mk

# Each access that either side makes becomes a call to hooks.c.  The program is not linked with
# ThreadSanitizer, and its other files run outside the model's time.
KERNEL_CFLAGS := -Itimed $(KERNEL_CFLAGS) -fsanitize=thread -Wno-tsan \
	--param tsan-instrument-func-entry-exit=0

OBJECTS := $(SIDES) $(patsubst %.c,$(OUT)/%.o,$(wildcard *.c) contests.c cpus.c machine.c)

# Nearly all of a run is spent in calls between these.
HOT := $(addprefix $(OUT)/,cache.o clocks.o hooks.o)
$(HOT): EXTRA := -flto

$(OUT)/manycore: $(OBJECTS)
	$(CC) -O2 -g -flto -no-pie -Wl,--wrap=ktime_get_ns,--wrap=ndelay -o $@ $^ -lm

vpath %.c ../host/native ../lib
$(OUT)/%.o: %.c | $(PEER_DEPS)
	$(CC) $(HOST_CFLAGS) -D_GNU_SOURCE $(EXTRA) -c -o $@ $<

-include $(OBJECTS:.o=.d)
