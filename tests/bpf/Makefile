# SPDX-License-Identifier: GPL-2.0
NAME := calls
include ../../samples/bpf/Makefile
