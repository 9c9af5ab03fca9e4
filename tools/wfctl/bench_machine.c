// SPDX-License-Identifier: GPL-2.0
/* What a reader of the figures must know of the machine that gave them. */
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>
#ifdef __x86_64__
#include <cpuid.h>
#endif

#include "bench_machine.h"
#include "version.h"

#define NODES_MAX	1024

/* So that @text needs no quoting, in JSON or in a comment. */
static void make_plain(char *text)
{
	text[strcspn(text, "\n")] = '\0';
	for (; *text; text++)
		if (*text < ' ' || *text > '~' || *text == '"' || *text == '\\')
			*text = ' ';
}

/* The value after "KEY :" in a file, or with no key its first line.  Leaves @value if none. */
static bool read_value(const char *path, const char *key, char *value, size_t size)
{
	FILE *file = fopen(path, "r");
	const char *found = NULL;
	char line[256];

	if (!file)
		return false;
	while (!found && fgets(line, sizeof(line), file))
		if (!strncmp(line, key, strlen(key)))
			found = line + strlen(key);
	fclose(file);
	if (!found)
		return false;
	found += strspn(found, " \t:");
	snprintf(value, size, "%.*s", (int)size - 1, found);
	make_plain(value);
	return true;
}

/* The first CPU in one of @cpu's lists of siblings, or -1 if @cpu is offline. */
static int first_sibling(unsigned int cpu, const char *kind)
{
	char path[96], list[16];

	snprintf(path, sizeof(path), "/sys/devices/system/cpu/cpu%u/topology/%s_siblings_list", cpu,
		 kind);
	return read_value(path, "", list, sizeof(list)) ? atoi(list) : -1;
}

static void count_topology(struct machine *machine)
{
	char path[64];
	int i;

	for (i = 0; i < (int)machine->possible_cpus; i++) {
		machine->cores += first_sibling(i, "thread") == i;
		machine->packages += first_sibling(i, "core") == i;
	}
	for (i = 0; i < NODES_MAX; i++) {
		snprintf(path, sizeof(path), "/sys/devices/system/node/node%d", i);
		machine->nodes += !access(path, F_OK);
	}
	machine->nodes = machine->nodes ?: 1;
	machine->cpus = sysconf(_SC_NPROCESSORS_ONLN);
}

#ifdef __x86_64__
#define HYPERVISOR_PRESENT	0x80000000
#define HYPERVISOR_LEAF		0x40000000

static const char *find_platform(void)
{
	unsigned int unused, features, name[3];

	__cpuid(1, unused, unused, features, unused);
	if (!(features & HYPERVISOR_PRESENT))
		return "hardware";
	__cpuid(HYPERVISOR_LEAF, unused, name[0], name[1], name[2]);
	return memcmp(name, "TCGTCGTCGTCG", sizeof(name)) ? "virtual" : "emulated";
}
#else
/* Arm keeps implementer 0 for software.  QEMU posing as a real core is only seen as virtual. */
static const char *find_platform(void)
{
	char text[64];

	if (read_value("/proc/cpuinfo", "CPU implementer", text, sizeof(text)) &&
	    !strtoul(text, NULL, 0))
		return "emulated";
	if (read_value("/proc/device-tree/compatible", "linux,dummy-virt", text, sizeof(text)) ||
	    read_value("/sys/class/dmi/id/sys_vendor", "QEMU", text, sizeof(text)))
		return "virtual";
	return "hardware";
}
#endif

static void find_processor(struct machine *machine, const char *architecture)
{
	char *name = machine->processor, maker[16], part[16];
	size_t size = sizeof(machine->processor);

	if (read_value("/proc/cpuinfo", "model name", name, size))
		return;
	if (read_value("/proc/cpuinfo", "CPU implementer", maker, sizeof(maker)) &&
	    read_value("/proc/cpuinfo", "CPU part", part, sizeof(part)))
		snprintf(name, size, "%s implementer %s part %s", architecture, maker, part);
	else
		snprintf(name, size, "%s", architecture);
}

void find_machine(int fd, struct machine *machine)
{
	struct wf_ioc_info info = {};
	struct utsname names = {};

	must(device_ioctl(fd, WF_IOC_INFO, &info), "ask for the number of CPUs");
	*machine = (struct machine){
		.module = "unknown", .platform = find_platform(), .possible_cpus = info.cpus,
	};
	uname(&names);
	snprintf(machine->kernel, sizeof(machine->kernel), "%s %s", names.release, names.machine);
	make_plain(machine->kernel);
	find_processor(machine, names.machine);
	read_value("/sys/module/waitfree/version", "", machine->module, sizeof(machine->module));
	count_topology(machine);
}

void warn_of_machine(const struct machine *machine)
{
	if (!strcmp(machine->platform, "emulated"))
		warnx("this processor is emulated, so these times say nothing of a real one");
	else if (!strcmp(machine->platform, "virtual"))
		warnx("this is a virtual machine: trust these times only if its CPUs have cores "
		      "to themselves");
}

void print_machine(const struct machine *machine, FILE *file, bool json)
{
	fprintf(file, json ?
		"{\"processor\":\"%s\",\"platform\":\"%s\",\"kernel\":\"%s\",\"cpus\":%u,"
		"\"possible_cpus\":%u,\"cores\":%u,\"packages\":%u,\"nodes\":%u,"
		"\"module\":\"%s\",\"wfctl\":\"%s\"}\n" :
		"# Measured on %s (%s), Linux %s\n"
		"# CPUs: %u of %u possible; cores: %u; packages: %u; nodes: %u\n"
		"# waitfree %s, wfctl %s\n",
		machine->processor, machine->platform, machine->kernel, machine->cpus,
		machine->possible_cpus, machine->cores, machine->packages, machine->nodes,
		machine->module, VERSION);
}
