# SPDX-License-Identifier: GPL-2.0
# How to compile both SIDES for user space: the objects, the workloads, and the kernel's own files
# that are their peers.  Set ROOT, OUT and LINUX, a kernel source tree, first.  Set
# WITH_LIBRARIES if the program links Concurrency Kit's locks and liburcu.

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
		kcsan-checks.h ktime.h list.h lockdep_types.h module.h mutex.h mutex_types.h \
		overflow.h prefetch.h smp.h spinlock_types.h threads.h fs.h) \
	asm/byteorder.h asm/local64.h asm/mcs_spinlock.h asm/processor.h asm/qspinlock.h \
	trace/events/lock.h)
PEER_CFLAGS := -idirafter $(LINUX)/kernel/sched -include ../bench/peer_kernel.h
PEER_DEPS := $(HOST_EMPTY) $(PEER_EMPTY) $(addprefix $(OUT)/linux/,$(PEER_HEADERS))

# The host has the scheduler's own heap in place of peer_deadlines.c.  Its RCU is a library.
LEFT_OUT := timing.c peer_deadlines.c peer_rcu.c $(if $(WITH_LIBRARIES),,rcu.c)
WORKLOADS := $(patsubst $(ROOT)/%.c,$(OUT)/%.o,$(filter-out $(addprefix %/,$(LEFT_OUT)), \
	$(wildcard $(ROOT)/src/device/bench/*.c)))
STAND_INS := $(OUT)/deadlines.o $(OUT)/qspinlock.o
SIDES := $(patsubst $(ROOT)/%.c,$(OUT)/%.o,$(HOST_SOURCES)) $(WORKLOADS) $(STAND_INS) \
	$(addprefix $(OUT)/linux/,lib/percpu_counter.o kernel/locking/qspinlock.o \
		kernel/sched/cpudeadline.o)

$(WORKLOADS): EXTRA := $(PEER_CFLAGS) $(if $(WITH_LIBRARIES),-DWF_WITH_LIBRARIES)
$(OUT)/src/device/bench/cpudl.o: EXTRA += -include ../bench/peer_sched.h
$(OUT)/linux/kernel/sched/cpudeadline.o: EXTRA := -include ../bench/peer_sched.h

$(OUT)/linux/%.h: $(LINUX)/include/%.h
	@mkdir -p $(@D)
	ln -sf $< $@

$(OUT)/linux/%.o: $(LINUX)/%.c | $(PEER_DEPS)
	@mkdir -p $(@D)
	$(CC) $(KERNEL_CFLAGS) $(PEER_CFLAGS) $(EXTRA) -w -c -o $@ $<

$(OUT)/src/%.o: $(ROOT)/src/%.c | $(PEER_DEPS)
	@mkdir -p $(@D)
	$(CC) $(KERNEL_CFLAGS) $(EXTRA) -c -o $@ $<

$(STAND_INS): $(OUT)/%.o: ../bench/%.c | $(PEER_DEPS)
	$(CC) $(KERNEL_CFLAGS) $(PEER_CFLAGS) -c -o $@ $<
