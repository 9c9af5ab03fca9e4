# SPDX-License-Identifier: GPL-2.0
# A BPF program, NAME.bpf.c, and its loader, NAME.c.  They need clang and libbpf.

NAME ?= latency
OUT ?= ../../build/bpf
CC ?= cc
CLANG ?= clang
INCLUDES := -I../../include/uapi
HEADERS := $(wildcard ../../include/uapi/linux/*.h)
BPF_CFLAGS := -target bpf -O2 -g -Wall $(WERROR) $(INCLUDES) \
	-idirafter /usr/include/$(shell $(CC) -print-multiarch)

all: $(OUT)/$(NAME) $(OUT)/$(NAME).bpf.o

$(OUT)/%.bpf.o: %.bpf.c %.h $(HEADERS)
	@mkdir -p $(@D)
	$(CLANG) $(BPF_CFLAGS) -c -o $@ $<

$(OUT)/%: %.c %.h $(HEADERS)
	@mkdir -p $(@D)
	$(CC) -O2 -g -Wall $(WERROR) $(INCLUDES) -pthread -o $@ $(filter %.c,$^) -lbpf
