/* SPDX-License-Identifier: GPL-2.0 */
/* What Kconfig found in gcc and clang lacks.  None of it changes a struct or a call. */
#undef CONFIG_CC_IS_GCC
#undef CONFIG_CC_HAS_NAMED_AS
#undef CONFIG_USE_X86_SEG_SUPPORT
#define CONFIG_CC_IS_CLANG 1
