// SPDX-License-Identifier: GPL-2.0
/*
 * A plugin for QEMU that sorts the arm64 instructions which a CPU executes between two marks.
 * It writes a line of counts for each such stretch, to the file that its argument "out" names.
 * The counts are not locked, so QEMU must run its CPUs in one thread, as it does under -icount.
 */
#include <string.h>

#include "../lib/util.h"
#include "mark.h"
#include "qemu.h"

int qemu_plugin_version = PLUGIN_VERSION;

enum kind {
	ANY,
	FULL_BARRIER,	/* DMB of loads and stores, and any DSB */
	HALF_BARRIER,	/* DMB of loads, or of stores */
	ONE_WAY,	/* a load-acquire or a store-release */
	ATOMIC,		/* a read-modify-write of any ordering, or a store-exclusive */
	KINDS
};

/* An instruction has the kind of the first of these that it matches. */
static const struct {
	uint32_t mask, bits;
	enum kind kind;
} encodings[] = {
	{ 0xfffff3ff, 0xd50333bf, FULL_BARRIER },	/* DMB SY, ISH, NSH, OSH */
	{ 0xfffff0ff, 0xd503309f, FULL_BARRIER },	/* DSB */
	{ 0xfffff0ff, 0xd50330bf, HALF_BARRIER },	/* any other DMB */
	{ 0x3fa00000, 0x08800000, ONE_WAY },		/* LDAR, STLR */
	{ 0x3ffffc00, 0x38bfc000, ONE_WAY },		/* LDAPR */
	{ 0x3fa07c00, 0x08a07c00, ATOMIC },		/* CAS */
	{ 0xbfa07c00, 0x08207c00, ATOMIC },		/* CASP */
	{ 0x3f200c00, 0x38200000, ATOMIC },		/* LDADD and its like, SWP */
	{ 0x3fc00000, 0x08000000, ATOMIC },		/* STXR, STLXR, STXP, STLXP */
};

#define NOBODY	UINT_MAX

static unsigned int counted_cpu = NOBODY;
static uint64_t counts[KINDS];
static FILE *out;

static enum kind kind_of(uint32_t code)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(encodings); i++)
		if ((code & encodings[i].mask) == encodings[i].bits)
			return encodings[i].kind;
	return ANY;
}

static void start(unsigned int cpu, void *unused)
{
	memset(counts, 0, sizeof(counts));
	counted_cpu = cpu;
}

static void stop(unsigned int cpu, void *unused)
{
	enum kind kind;

	counted_cpu = NOBODY;
	for (kind = ANY; kind < KINDS; kind++)
		fprintf(out, "%llu%c", (unsigned long long)counts[kind],
			kind + 1 < KINDS ? '\t' : '\n');
	fflush(out);
}

static void count_block(unsigned int cpu, void *length)
{
	if (cpu == counted_cpu)
		counts[ANY] += (uintptr_t)length;
}

static void count_one(unsigned int cpu, void *count)
{
	if (cpu == counted_cpu)
		++*(uint64_t *)count;
}

static void translate(uint64_t id, struct qemu_plugin_tb *block)
{
	size_t i, length = qemu_plugin_tb_n_insns(block);

	qemu_plugin_register_vcpu_tb_exec_cb(block, count_block, NO_REGISTERS, (void *)length);
	for (i = 0; i < length; i++) {
		struct qemu_plugin_insn *insn = qemu_plugin_tb_get_insn(block, i);
		const uint32_t *code = qemu_plugin_insn_haddr(insn);

		if (!code)
			continue;
		if (*code == MARK_START)
			qemu_plugin_register_vcpu_insn_exec_cb(insn, start, NO_REGISTERS, NULL);
		else if (*code == MARK_STOP)
			qemu_plugin_register_vcpu_insn_exec_cb(insn, stop, NO_REGISTERS, NULL);
		else if (kind_of(*code) != ANY)
			qemu_plugin_register_vcpu_insn_exec_cb(insn, count_one, NO_REGISTERS,
							       &counts[kind_of(*code)]);
	}
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv)
{
	if (argc != 1 || strncmp(argv[0], "out=", 4))
		errx(2, "the plugin's one argument is out=FILE");
	out = fopen(argv[0] + 4, "w");
	if (!out)
		err(2, "%s", argv[0] + 4);
	qemu_plugin_register_vcpu_tb_trans_cb(id, translate);
	return 0;
}
