/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Each C file in this folder says what the litmus tests of its name take the sources to compile to.
 * The comment before a probe has its ordered instructions, which tests/host/arm64_code.sh checks.
 */
#ifndef _PROBE_H
#define _PROBE_H

#include <linux/compiler.h>
#include <linux/types.h>

#define PROBE(name, ...)	static __used noinline u64 probe_##name(__VA_ARGS__)

#endif /* _PROBE_H */
