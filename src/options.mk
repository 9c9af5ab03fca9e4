# SPDX-License-Identifier: GPL-2.0
# What Kconfig does in a kernel tree: give each option its default, and refuse what cannot be.

options := $(families) NAME BPF DEVICE BENCH
extras := SAMPLES KUNIT_TEST

# As "depends on" in Kconfig.
BPF-needs := NAME PERCPU FARRAY
BENCH-needs := DEVICE LLSC PERCPU FARRAY MULTI LOCK
KUNIT_TEST-needs := $(families) NAME

value-of = $(strip $(CONFIG_WAITFREE_$(1)))
those-on = $(strip $(foreach name,$(1),$(if $(filter y m,$(call value-of,$(name))),$(name))))
lacks = $(filter-out $(call those-on,$($(1)-needs)),$($(1)-needs))

comma := ,
only := $(shell echo '$(subst $(comma), ,$(WAITFREE_ONLY))' | tr a-z A-Z)
$(foreach name,$(filter-out $(options),$(only)), \
	$(error WAITFREE_ONLY has $(name), which is not one of: $(options)))
$(foreach name,$(filter-out $(options) $(extras) TAG_BITS, \
	$(patsubst CONFIG_WAITFREE_%,%,$(filter CONFIG_WAITFREE_%,$(.VARIABLES)))), \
	$(error CONFIG_WAITFREE_$(name) is not one of the options: $(options) $(extras)))

# With no list, whatever can be built is.
default = $(if $(only),$(if $(filter $(1),$(only)),y,n),$(if $(call lacks,$(1)),n,y))
$(foreach name,$(options),$(eval CONFIG_WAITFREE_$(name) ?= $(call default,$(name))))

# $(call check-value,NAME,VALUES,IN WORDS): an empty value is n.
check-value = $(if $(filter-out $(2),$(call value-of,$(1)))$(word 2,$(call value-of,$(1))), \
	$(error CONFIG_WAITFREE_$(1) is $(3), not '$(call value-of,$(1))'))
$(foreach name,$(options),$(call check-value,$(name),y n,y or n))
$(foreach name,$(extras),$(call check-value,$(name),y m n,m or n))

$(foreach name,$(call those-on,$(options) $(extras)),$(if $(call lacks,$(name)), \
	$(error CONFIG_WAITFREE_$(name) also needs: $(call lacks,$(name)))))
$(if $(call those-on,$(options)),,$(error every option of waitfree is off))

# As "select" in Kconfig.  Kbuild reads the kernel's options for a build, but not to clean.
ifeq ($(CONFIG_MODULES):$(CONFIG_IRQ_WORK):$(call value-of,PERCPU),y::y)
$(error CONFIG_WAITFREE_PERCPU needs a kernel with CONFIG_IRQ_WORK, which SMP or PRINTK turns on)
endif

CONFIG_WAITFREE := m
option-flags := $(patsubst %,-DCONFIG_WAITFREE_%=1,$(call those-on,$(options)))

# For samples/, which another make builds.
export $(addprefix CONFIG_WAITFREE_,$(options))
