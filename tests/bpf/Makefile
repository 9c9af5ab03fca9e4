# SPDX-License-Identifier: GPL-2.0
# calls.bpf.c is built after <linux/bpf.h>, and after a vmlinux.h with and without our prototypes.
NAME := calls
include ../../samples/bpf/Makefile

all: $(OUT)/calls_vmlinux.bpf.o $(OUT)/calls_prototypes.bpf.o

$(OUT)/calls: privilege.c privilege.h

# A recent bpftool adds such prototypes itself, if a recent pahole has marked the kfuncs.
$(OUT)/vmlinux.h: ../../src/bpf/kfuncs.c
	@mkdir -p $(@D)
	bpftool btf dump file "$$(../../scripts/kernel.sh 6.12)/build/vmlinux" format c >$@.new
	{ echo '#ifndef BPF_NO_KFUNC_PROTOTYPES'; \
	  tr '\n' ' ' <$< | grep -o '__bpf_kfunc int [^)]*)' | \
		sed 's/__bpf_kfunc/extern/; s/$$/ __attribute__((weak, section(".ksyms")));/'; \
	  echo '#endif'; } >>$@.new
	grep -q '^extern int bpf_wf_find' $@.new
	mv $@.new $@

$(OUT)/calls_vmlinux.bpf.o: BPF_CFLAGS += -DBPF_NO_KFUNC_PROTOTYPES
# One build has 32-bit arithmetic, of which the verifier learns other bounds.
$(OUT)/calls_prototypes.bpf.o: BPF_CFLAGS += -mcpu=v3

$(OUT)/calls_%.bpf.o: calls.bpf.c calls.h $(HEADERS) $(OUT)/vmlinux.h
	$(CLANG) $(BPF_CFLAGS) -DAFTER_VMLINUX -I$(OUT) -c -o $@ $<
