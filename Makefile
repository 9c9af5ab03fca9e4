# SPDX-License-Identifier: GPL-2.0
# The commands that people type.  Kbuild describes the module itself.

KDIR ?= /lib/modules/$(shell uname -r)/build
export FILTER KERNEL SEED DEEP SECONDS_EACH

.PHONY: all demo test lint check mutate torture scale shell bench wfctl docs clean help

all: ## Build waitfree.ko for the running kernel, or for KDIR=
	@test -e "$(KDIR)/Makefile" || { echo "error: no kernel headers in $(KDIR);" \
		"install them, set KDIR=, or try 'make demo'" >&2; exit 1; }
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)" modules

demo: ## Count real kernel events in QEMU, and check each object; KERNEL=6.1|6.12
	@scripts/demo.sh

test: ## Run every test and linter; FILTER= picks suites, SEED= repeats a run
	@scripts/test.sh

lint: ## Run only the linters
	@FILTER=lint scripts/test.sh

check: ## Check weak memory, linearizability and step bounds on the host; DEEP=1 for longer
	@scripts/check.sh

mutate: ## Break the sources one way at a time, and see each caught; FILTER= picks mutants
	@scripts/mutate.sh

torture: ## Torture every kind of lock in QEMU, for SECONDS_EACH=10
	@scripts/torture.sh

scale: ## Count steps and remote references on up to 4,096 CPUs, and plot them
	@scripts/scale.sh

shell: ## Get a prompt in a guest with the module loaded; KERNEL=6.1|6.12|debug
	@scripts/shell.sh

bench: ## Time each object beside its peer; FILTER= picks cases
	@scripts/bench.sh

wfctl: ## Build build/tools/wfctl
	@$(MAKE) -s -C tools

docs: ## Build the manual in build/docs
	@scripts/docs.sh

clean: ## Remove what was built, but not the cached kernels
	rm -rf build Module.symvers modules.order
	find . -name .git -prune -o -type f \( -name '*.o' -o -name '*.ko' -o -name '*.mod' \
		-o -name '*.mod.c' -o -name '.*.cmd' -o -name '.*.o.d' \) -exec rm {} +

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 10
