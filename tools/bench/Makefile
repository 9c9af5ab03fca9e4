# SPDX-License-Identifier: GPL-2.0
# Builds $(OUT)/bench.  LINUX is a kernel source tree, which supplies the peers.

ROOT := $(abspath ../..)
OUT ?= $(ROOT)/build/bench

all: $(OUT)/bench
include ../host/host.mk

# The kernel's own headers come before the empty ones.
HOST_CFLAGS := -I$(OUT)/linux $(HOST_CFLAGS)

# Both sides are sized for this many CPUs.
HOST_CFLAGS += -DBENCH_CPUS=256 -I../host/native -I$(ROOT)/include/uapi -falign-functions=64 \
	-ftls-model=local-exec

# Kernel code has no vector registers.  Both sides are built that way.
KERNEL_CFLAGS := $(HOST_CFLAGS) -mgeneral-regs-only

PEER_HEADERS := linux/percpu_counter.h linux/seqlock.h linux/seqlock_types.h \
	linux/u64_stats_sync.h asm-generic/qspinlock.h asm-generic/qspinlock_types.h
PEER_EMPTY := $(addprefix $(OUT)/empty/, \
	$(addprefix linux/,compiler.h cpu.h debugobjects.h hardirq.h init.h \
		kcsan-checks.h list.h lockdep_types.h module.h mutex.h mutex_types.h overflow.h \
		prefetch.h spinlock_types.h threads.h fs.h) \
	asm/byteorder.h asm/local64.h asm/mcs_spinlock.h asm/processor.h asm/qspinlock.h \
	trace/events/lock.h)
PEER_CFLAGS := -idirafter $(LINUX)/kernel/sched -include peer_kernel.h
PEER_DEPS := $(HOST_EMPTY) $(PEER_EMPTY) $(addprefix $(OUT)/linux/,$(PEER_HEADERS))

WORKLOADS := $(addprefix $(OUT)/src/device/bench/,peer_heap.o peers.o worker.o workload.o)
OBJECTS := $(patsubst $(ROOT)/%.c,$(OUT)/%.o,$(HOST_SOURCES) $(HOST_TYPES)) $(WORKLOADS) \
	$(patsubst %.c,$(OUT)/%.o,$(wildcard *.c) contests.c cpus.c machine.c) \
	$(addprefix $(OUT)/linux/,lib/percpu_counter.o kernel/locking/qspinlock.o \
		kernel/sched/cpudeadline.o)

WITH_PEERS := cpudl.o farray.o herlihy.o latch.o locks.o multi.o percpu_counter.o \
	percpu_snapshot.o qspinlock.o snapshot.o stall.o
$(WORKLOADS) $(addprefix $(OUT)/,$(WITH_PEERS)): EXTRA := $(PEER_CFLAGS)
$(OUT)/linux/kernel/sched/cpudeadline.o: EXTRA := -include peer_sched.h

# herlihy.c counts failed attempts by the pauses that follow them, and combining ones as such.
$(OUT)/bench: $(OBJECTS)
	$(CC) -no-pie -pthread -Wl,--wrap=wf_backoff,--wrap=wf_combine -o $@ $^ -lurcu-qsbr

$(OUT)/linux/%.h: $(LINUX)/include/%.h
	@mkdir -p $(@D)
	ln -sf $< $@

$(OUT)/linux/%.o: $(LINUX)/%.c | $(PEER_DEPS)
	@mkdir -p $(@D)
	$(CC) $(KERNEL_CFLAGS) $(PEER_CFLAGS) $(EXTRA) -w -c -o $@ $<

$(OUT)/src/%.o: $(ROOT)/src/%.c | $(PEER_DEPS)
	@mkdir -p $(@D)
	$(CC) $(KERNEL_CFLAGS) $(EXTRA) -c -o $@ $<

$(OUT)/ck.o $(OUT)/urcu.o: $(OUT)/%.o: %.c | $(HOST_EMPTY)
	$(CC) -O2 -Wall -Werror -MMD -fno-pie -falign-functions=64 -c -o $@ $<

vpath %.c ../host/native ../lib
$(OUT)/%.o: %.c | $(PEER_DEPS)
	$(CC) $(HOST_CFLAGS) -D_GNU_SOURCE $(EXTRA) -c -o $@ $<

-include $(OBJECTS:.o=.d)
