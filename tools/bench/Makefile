# SPDX-License-Identifier: GPL-2.0
# Builds $(OUT)/bench.  LINUX is a kernel source tree, which supplies the peers.

ROOT := $(abspath ../..)
OUT ?= $(ROOT)/build/bench

all: $(OUT)/bench
include ../host/host.mk

# Kernel code has no vector registers.  Both sides are built that way.
KERNEL_CFLAGS := $(HOST_CFLAGS) -I../host/native -mgeneral-regs-only -falign-functions=64

PEER_HEADERS := linux/percpu_counter.h linux/seqlock.h linux/seqlock_types.h \
	asm-generic/qspinlock.h asm-generic/qspinlock_types.h
PEER_EMPTY := $(addprefix $(OUT)/empty/, \
	$(addprefix linux/,compiler.h cpu.h debugobjects.h hardirq.h init.h \
		kcsan-checks.h list.h lockdep_types.h module.h mutex.h mutex_types.h prefetch.h \
		spinlock_types.h threads.h fs.h sched/clock.h) \
	asm/byteorder.h asm/mcs_spinlock.h asm/processor.h asm/qspinlock.h trace/events/lock.h)
PEER_CFLAGS := $(KERNEL_CFLAGS) -I$(OUT)/linux -include peer_kernel.h
PEER_DEPS := $(HOST_EMPTY) $(PEER_EMPTY) $(addprefix $(OUT)/linux/,$(PEER_HEADERS))

OBJECTS := $(HOST_SOURCES:$(ROOT)/%.c=$(OUT)/%.o) \
	$(addprefix $(OUT)/,main.o adaptive.o cases.o ck.o heap.o herlihy.o machine.o multi.o \
		peers.o linux/lib/percpu_counter.o linux/kernel/locking/qspinlock.o)

# herlihy.c counts failed attempts by the pauses that follow them, and combining ones as such.
$(OUT)/bench: $(OBJECTS)
	$(CC) -no-pie -pthread -Wl,--wrap=wf_backoff,--wrap=wf_combine -o $@ $^

$(OUT)/linux/%.h: $(LINUX)/include/%.h
	@mkdir -p $(@D)
	ln -sf $< $@

$(OUT)/linux/%.o: $(LINUX)/%.c | $(PEER_DEPS)
	@mkdir -p $(@D)
	$(CC) $(PEER_CFLAGS) -w -c -o $@ $<

$(OUT)/peers.o $(OUT)/heap.o: $(OUT)/%.o: %.c | $(PEER_DEPS)
	$(CC) $(PEER_CFLAGS) -c -o $@ $<

$(OUT)/src/%.o: $(ROOT)/src/%.c | $(HOST_EMPTY)
	@mkdir -p $(@D)
	$(CC) $(KERNEL_CFLAGS) -c -o $@ $<

$(OUT)/ck.o: ck.c | $(HOST_EMPTY)
	$(CC) -O2 -Wall -Werror -MMD -fno-pie -falign-functions=64 -c -o $@ $<

vpath machine.c ../host/native
$(OUT)/%.o: %.c | $(HOST_EMPTY)
	$(CC) $(HOST_CFLAGS) -D_GNU_SOURCE -I../host/native -falign-functions=64 -c -o $@ $<

-include $(OBJECTS:.o=.d)
