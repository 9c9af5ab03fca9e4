// SPDX-License-Identifier: GPL-2.0
/*
 * Only a loader with CAP_SYS_ADMIN may use the kfuncs.  This one opens the module's BTF before it
 * drops that capability, which puts it where any holder of CAP_BPF is if waitfree is built in.
 */
#include <bpf/bpf.h>
#include <bpf/btf.h>
#include <err.h>
#include <errno.h>
#include <linux/capability.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "privilege.h"

/* The descriptor of the module's BTF, or 0 if there is no module. */
static int open_module_btf(void)
{
	__u32 id = 0;

	while (!bpf_btf_get_next_id(id, &id)) {
		char name[64] = "";
		struct bpf_btf_info info = { .name = (uintptr_t)name, .name_len = sizeof(name) };
		int fd = bpf_btf_get_fd_by_id(id);

		if (fd < 0 || bpf_obj_get_info_by_fd(fd, &info, &(__u32){ sizeof(info) }))
			err(2, "cannot open BTF %u", id);
		if (!strcmp(name, "waitfree"))
			return fd;
		close(fd);
	}
	return 0;
}

static struct bpf_insn call_of(const struct btf *btf, const char *kfunc, bool in_module)
{
	int id = btf__find_by_name_kind(btf, kfunc, BTF_KIND_FUNC);

	if (id < 0)
		errx(2, "there is no kfunc %s", kfunc);
	return (struct bpf_insn){
		BPF_JMP | BPF_CALL, .src_reg = BPF_PSEUDO_KFUNC_CALL, .off = in_module, .imm = id
	};
}

static struct bpf_insn clear(int reg)
{
	return (struct bpf_insn){ BPF_ALU64 | BPF_MOV | BPF_K, .dst_reg = reg };
}

/* Load a program of two steps, whose first two arguments are 0. */
static void expect(const char *name, int expected, int module, struct bpf_insn first,
		   struct bpf_insn second)
{
	struct bpf_insn program[] = {
		clear(BPF_REG_1), clear(BPF_REG_2), first, second, clear(BPF_REG_0),
		{ BPF_JMP | BPF_EXIT }
	};
	int btfs[] = { 0, module };

	LIBBPF_OPTS(bpf_prog_load_opts, options, .prog_flags = BPF_F_SLEEPABLE, .fd_array = btfs);
	int fd = bpf_prog_load(BPF_PROG_TYPE_SYSCALL, NULL, "GPL", program,
			       sizeof(program) / sizeof(*program), &options);
	int result = fd < 0 ? fd : close(fd);

	printf("%s privilege: %s\n", result == expected ? "ok" : "not ok", name);
	if (result != expected)
		printf("got %d\n", result);
}

static void drop_sys_admin(void)
{
	struct __user_cap_header_struct header = { _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3];

	if (syscall(SYS_capget, &header, sets))
		err(2, "capget");
	sets[CAP_TO_INDEX(CAP_SYS_ADMIN)].effective &= ~CAP_TO_MASK(CAP_SYS_ADMIN);
	if (syscall(SYS_capset, &header, sets))
		err(2, "capset");
}

void check_privilege(void)
{
	struct btf *btf = btf__load_vmlinux_btf();
	int module = open_module_btf();
	struct bpf_insn ours;

	if (btf && module)
		btf = btf__load_module_btf("waitfree", btf);
	if (!btf)
		err(2, "cannot read the BTF");
	ours = call_of(btf, "bpf_wf_percpu_counter_add", module);

	expect("root may call a kfunc", 0, module, ours, clear(BPF_REG_0));
	drop_sys_admin();
	expect("without CAP_SYS_ADMIN it may not", -EACCES, module, ours, clear(BPF_REG_0));
	expect("but it may still call the kernel's", 0, module,
	       call_of(btf, "bpf_rcu_read_lock", false),
	       call_of(btf, "bpf_rcu_read_unlock", false));
}
