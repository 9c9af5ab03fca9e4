# SPDX-License-Identifier: GPL-2.0
# The commands that people type.  Kbuild describes the module itself.

KDIR ?= /lib/modules/$(shell uname -r)/build
PREFIX ?= /usr/local
export FILTER KERNEL SEED DEEP SECONDS_EACH CALLS CPUS NODES NEAR_NS FAR_NS WORK_NS BUSIEST COMPARE \
	CASES

# These would reach bash before a script could undo them.
unexport BASH_ENV ENV SHELLOPTS BASHOPTS POSIXLY_CORRECT $(filter BASH_FUNC_%,$(.VARIABLES))
# What the command line has for Kbuild's modules_install.
override STRIPPING = $(foreach name,INSTALL_MOD_STRIP STRIP ARCH CROSS_COMPILE LLVM, \
	$(if $(filter command line,$(origin $(name))),"$(name)=$$$(name)"))
# A build has make's command line, which is in MAKEFLAGS, and only our part of the environment.
override BARE = MAKEFLAGS='$(subst ','\'',$(MAKEFLAGS))' scripts/bare.sh \
	'MAKEFLAGS|MAKELEVEL|STATIC|WAITFREE_ONLY|CONFIG_WAITFREE_.*'

.PHONY: all install uninstall deb demo test test-install matrix kernel-swap soak lint check mutate \
	litmus test-all test-drgn test-hosts torture scale shell bench manycore wfctl docs clean help

all: ## Build waitfree.ko for the running kernel, or KDIR=; WAITFREE_ONLY= picks families
	@scripts/buildable.sh "$(KDIR)"
	@$(BARE)"|$$(scripts/inherited.sh "$(KDIR)")" $(MAKE) -C "$(KDIR)" M="$(CURDIR)" modules

install: all wfctl ## Install the module, headers and wfctl; DESTDIR=, KDIR=, PREFIX=, SIGN_KEY=
	@DESTDIR="$(DESTDIR)" KDIR="$(KDIR)" PREFIX="$(PREFIX)" \
		scripts/install.sh install $(STRIPPING)

uninstall: ## Remove what install put there
	@DESTDIR="$(DESTDIR)" KDIR="$(KDIR)" PREFIX="$(PREFIX)" scripts/install.sh uninstall

deb: ## Build waitfree-dkms and waitfree-tools in build/
	@scripts/deb.sh

demo: ## Count real kernel events in QEMU, and check each object; KERNEL=5.10|6.12|newest
	@scripts/demo.sh

test: ## Run the tests and linters; FILTER= picks suites, SEED= repeats a run
	@scripts/test.sh

test-all: ## The same, with the suites that make test has no time for
	@FILTER='*' scripts/test.sh

test-install: ## Install by each route, and run a dependant in QEMU; FILTER= picks routes
	@scripts/test-install.sh

test-drgn: ## Crash a guest, and read its objects from the dump with drgn
	@scripts/test-drgn.sh

test-hosts: ## Run make demo and make test in a scratch Debian 13; FILTER= picks suites
	@scripts/test-hosts.sh

matrix: ## Boot and exercise every supported kernel; FILTER= picks rows
	@scripts/matrix.sh

kernel-swap: ## Run Linux with our counter, queue and snapshot in place of its own
	@scripts/kernel-swap.sh

soak: ## Throw CALLS=1000000 random ioctls at the device, and as many lines at wfctl
	@scripts/soak.sh

lint: ## Run only the linters
	@FILTER=lint scripts/test.sh

check: ## Check weak memory, linearizability and step bounds on the host; DEEP=1 for longer
	@scripts/check.sh

litmus: ## Have herd7 judge the orderings that arm64 relies on; FILTER= picks stages
	@scripts/litmus.sh

mutate: ## Break the sources one way at a time, and see each caught; FILTER= picks mutants
	@scripts/mutate.sh

torture: ## Torture every kind of lock in QEMU, for SECONDS_EACH=10
	@scripts/torture.sh

scale: ## Count steps and remote references on up to 4,096 CPUs, and plot them
	@scripts/scale.sh

shell: ## Get a prompt in a guest with the module loaded; KERNEL=5.10|6.12|newest|debug
	@scripts/shell.sh

bench: ## Time each object beside its peer; FILTER= a case, sweep, scaling, stall, creation, guest, arm64
	@scripts/bench.sh

manycore: ## Time each object on a model of 2 to 256 CPUs, and plot that; FILTER= picks cases
	@scripts/manycore.sh

wfctl: ## Build wfctl and its manual page in build/tools
	@$(BARE) $(MAKE) -s -C tools

docs: ## Build the manual in build/docs
	@scripts/docs.sh

clean: ## Remove what was built, but not the cached kernels
	rm -rf build Module.symvers modules.order
	find . -name .git -prune -o -type f \( -name '*.o' -o -name '*.ko' -o -name '*.mod' \
		-o -name '*.mod.c' -o -name '.*.cmd' -o -name '.*.o.d' \) -exec rm {} +

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 14
