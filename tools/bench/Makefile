# SPDX-License-Identifier: GPL-2.0
# Builds $(OUT)/bench.  LINUX is a kernel source tree, which supplies the peers.

ROOT := $(abspath ../..)
OUT ?= $(ROOT)/build/bench

all: $(OUT)/bench
WITH_LIBRARIES := y
include peers.mk

OBJECTS := $(SIDES) $(patsubst $(ROOT)/%.c,$(OUT)/%.o,$(HOST_TYPES)) $(filter-out $(SIDES), \
	$(patsubst %.c,$(OUT)/%.o,$(wildcard *.c) contests.c cpus.c machine.c))

$(addprefix $(OUT)/,adaptive.o attempts.o stall.o): EXTRA := $(PEER_CFLAGS)

# attempts.c counts failed attempts by the pauses that follow them, and combining ones as such.
$(OUT)/bench: $(OBJECTS)
	$(CC) -no-pie -pthread -Wl,--wrap=wf_backoff,--wrap=wf_combine -o $@ $^ -lurcu-qsbr

$(OUT)/ck.o $(OUT)/urcu.o: $(OUT)/%.o: %.c | $(HOST_EMPTY)
	$(CC) -O2 -Wall -Werror -MMD -fno-pie -falign-functions=64 -c -o $@ $<

vpath %.c ../host/native ../lib
$(OUT)/%.o: %.c | $(PEER_DEPS)
	$(CC) $(HOST_CFLAGS) -D_GNU_SOURCE $(EXTRA) -c -o $@ $<

-include $(OBJECTS:.o=.d)
