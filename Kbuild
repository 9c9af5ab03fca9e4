# SPDX-License-Identifier: GPL-2.0
#
# In a kernel tree Kconfig has the options.  Outside one they are given to make:
#   CONFIG_WAITFREE_DEVICE=n       leave out /dev/waitfree
#   CONFIG_WAITFREE_SAMPLES=m      also build samples/
#   CONFIG_WAITFREE_KUNIT_TEST=m   also build waitfree_kunit.ko
#   CONFIG_WAITFREE_TAG_BITS=N     narrow the tags so that they wrap; for tests only

ifdef KBUILD_EXTMOD
CONFIG_WAITFREE := m
CONFIG_WAITFREE_DEVICE ?= y

subdir-ccflags-y += -I$(src)/include
subdir-ccflags-y += $(addprefix -DWF_TAG_BITS=,$(CONFIG_WAITFREE_TAG_BITS))
ccflags-$(CONFIG_WAITFREE_DEVICE) += -DCONFIG_WAITFREE_DEVICE=1
endif

obj-$(CONFIG_WAITFREE) += waitfree.o
obj-$(CONFIG_WAITFREE_SAMPLES) += samples/
obj-$(CONFIG_WAITFREE_KUNIT_TEST) += kunit/

waitfree-y := src/module.o
waitfree-y += $(addprefix src/core/, llsc.o llsc_wide.o memory.o pages.o participant.o wide.o)
waitfree-y += $(addprefix src/farray/, aggregate.o counter.o farray.o function.o pq.o \
	renaming.o snapshot.o)
waitfree-y += src/percpu/sharded_counter.o
waitfree-y += $(addprefix src/lock/, adaptive.o anderson.o create.o graunke.o kind.o local.o phi.o \
	priority.o promote.o promote_t.o promote_t0.o queue.o spinlock.o tree.o)
waitfree-y += $(addprefix src/universal/, announce.o array_heap.o backoff.o combine.o heap.o \
	large.o skew_heap.o small.o)
waitfree-y += $(addprefix src/adaptive/, active_set.o adaptive_snapshot.o bank.o collect.o \
	content_snapshot.o gather.o ids.o immediate.o ladder.o lattice.o pile.o \
	proximate.o rename.o roster.o sieve.o sizes.o splitter.o split_ring.o view.o)
waitfree-y += $(addprefix src/multi/, colour.o help.o multi.o short.o step.o)
waitfree-$(CONFIG_WAITFREE_DEVICE) += $(addprefix src/device/, batch.o device.o file.o types.o \
	$(addprefix bench/, peer_heap.o peers.o timing.o workload.o) \
	$(addprefix objects/, counter.o farray.o heap.o llsc.o multi.o names.o pq.o renaming.o \
		snapshot.o spinlock.o views.o))

# A tracer may call the wait-free objects, so they must not call it.
untraced := $(filter-out src/module.o src/lock/% src/device/%,$(waitfree-y))
$(foreach object,$(untraced),$(eval CFLAGS_REMOVE_$(object) := $(CC_FLAGS_FTRACE)))
