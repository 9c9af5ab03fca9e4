# SPDX-License-Identifier: GPL-2.0
#
# In a kernel tree Kconfig has the options.  Outside one they are given to make:
#   WAITFREE_ONLY=percpu,lock      build these options and no others
#   CONFIG_WAITFREE_DEVICE=n       leave out one option, or with y add it to those
#   CONFIG_WAITFREE_SAMPLES=m      also build samples/
#   CONFIG_WAITFREE_KUNIT_TEST=m   also build waitfree_kunit.ko
#   CONFIG_WAITFREE_TAG_BITS=N     narrow the tags so that they wrap; for tests only

# What $(src) is relative to varies with the kernel.
here := $(dir $(lastword $(MAKEFILE_LIST)))

families := LLSC PERCPU FARRAY UNIVERSAL MULTI ADAPTIVE LOCK
folders := core percpu farray universal multi adaptive lock name bpf device/objects device/bench \
	device

ifdef KBUILD_EXTMOD
include $(here)src/options.mk

subdir-ccflags-y += -I$(src)/include
subdir-ccflags-y += $(addprefix -DWF_TAG_BITS=,$(CONFIG_WAITFREE_TAG_BITS))
endif

obj-$(CONFIG_WAITFREE) += waitfree.o
obj-$(CONFIG_WAITFREE_SAMPLES) += samples/
obj-$(CONFIG_WAITFREE_KUNIT_TEST) += kunit/

waitfree-y := src/module.o
include $(folders:%=$(here)src/%/Kbuild)

# Outside a tree only the files that test an option are given them, so that a change
# of options rebuilds no others.
CFLAGS_src/module.o += $(filter %_DEVICE=1 %_FARRAY=1 %_NAME=1 %_PERCPU=1,$(option-flags))

# A tracer may call the wait-free objects, so they must not call it.
untraced := $(filter-out src/module.o src/lock/% src/device/%,$(waitfree-y))
$(foreach object,$(untraced),$(eval CFLAGS_REMOVE_$(object) := $(CC_FLAGS_FTRACE)))
