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

# Each folder lists its own objects.  What $(src) is relative to varies with the kernel.
here := $(dir $(lastword $(MAKEFILE_LIST)))
folders := core percpu farray universal multi adaptive lock device/objects device/bench device

waitfree-y := src/module.o
include $(folders:%=$(here)src/%/Kbuild)

# A tracer may call the wait-free objects, so they must not call it.
untraced := $(filter-out src/module.o src/lock/% src/device/%,$(waitfree-y))
$(foreach object,$(untraced),$(eval CFLAGS_REMOVE_$(object) := $(CC_FLAGS_FTRACE)))
