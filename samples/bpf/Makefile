# SPDX-License-Identifier: GPL-2.0
# A BPF program, NAME.bpf.c, and its loader, NAME.c.  They need clang and libbpf.

NAME ?= latency
OUT ?= ../../build/bpf
CC ?= cc
CLANG ?= clang
INCLUDES := -I../../include/uapi

all: $(OUT)/$(NAME) $(OUT)/$(NAME).bpf.o

$(OUT)/%.bpf.o: %.bpf.c %.h $(wildcard ../../include/uapi/linux/*.h)
	@mkdir -p $(@D)
	$(CLANG) -target bpf -O2 -g -Wall $(WERROR) $(INCLUDES) \
		-idirafter /usr/include/$(shell $(CC) -print-multiarch) -c -o $@ $<

$(OUT)/%: %.c %.h $(wildcard ../../include/uapi/linux/*.h)
	@mkdir -p $(@D)
	$(CC) -O2 -g -Wall $(WERROR) $(INCLUDES) -pthread -o $@ $< -lbpf
