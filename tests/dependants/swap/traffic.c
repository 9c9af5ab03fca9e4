// SPDX-License-Identifier: GPL-2.0
/*
 * Packets on the loopback device, for tests/guest/swap_loopback.sh.
 *
 *   traffic race SECONDS   read its statistics while the other CPUs send, until one read is torn
 *   traffic packet|stats   print the instructions of a packet, or of a read
 *
 * Every packet has the same length, so the bytes of a read must be that many times its packets.
 */
#include <arpa/inet.h>
#include <linux/if_packet.h>
#include <linux/rtnetlink.h>
#include <net/ethernet.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

#include "program.h"

/* Loopback is the first device of each namespace, and does not count a frame's header. */
#define LOOPBACK	1
#define PAYLOAD		100
/* Reads that must each differ from the one before, so that a race was really run. */
#define FRESH_READS	2000

struct totals {
	__u64 packets, bytes;
};

static struct sender {
	pthread_t thread;
	__u64 sent;
} senders[CPUS_MAX];

static bool stopping;
static int netlink;

static int open_sender(void)
{
	struct sockaddr_ll address = { AF_PACKET, .sll_ifindex = LOOPBACK };
	int sender = must(socket(AF_PACKET, SOCK_RAW, 0));

	must(bind(sender, (struct sockaddr *)&address, sizeof(address)));
	return sender;
}

/* No protocol has this type, so the frame is dropped once it has been received. */
static void send_packet(int sender)
{
	struct {
		struct ether_header header;
		char payload[PAYLOAD];
	} frame = { .header.ether_type = htons(ETH_P_802_EX1) };

	must(send(sender, &frame, sizeof(frame), 0));
}

/* The files of sysfs have one count each, but this gives both from one call of the driver. */
static struct totals read_totals(void)
{
	struct {
		struct nlmsghdr header;
		struct if_stats_msg message;
	} request = {
		{ sizeof(request), RTM_GETSTATS, NLM_F_REQUEST },
		{ .ifindex = LOOPBACK, .filter_mask = IFLA_STATS_FILTER_BIT(IFLA_STATS_LINK_64) },
	};
	struct {
		struct nlmsghdr header;
		struct if_stats_msg message;
		struct rtattr attribute;
		struct rtnl_link_stats64 stats;
	} reply;

	must(send(netlink, &request, sizeof(request), 0));
	must(recv(netlink, &reply, sizeof(reply), 0));
	if (reply.header.nlmsg_type != RTM_NEWSTATS ||
	    reply.attribute.rta_type != IFLA_STATS_LINK_64)
		errx(1, "the kernel did not give the statistics");
	return (struct totals){ reply.stats.tx_packets, reply.stats.tx_bytes };
}

static void *keep_sending(void *argument)
{
	struct sender *self = argument;
	int sender = open_sender();

	do {
		send_packet(sender);
		self->sent++;
	} while (!__atomic_load_n(&stopping, __ATOMIC_RELAXED));
	return NULL;
}

static struct totals since(struct totals start)
{
	struct totals now = read_totals();

	return (struct totals){ now.packets - start.packets, now.bytes - start.bytes };
}

/* A busy host may run the reader alone for long, and then the race goes on past @seconds. */
static void race(int seconds)
{
	struct totals start = read_totals(), last = {};
	int cpus = sysconf(_SC_NPROCESSORS_ONLN);
	double end = seconds_now() + seconds;
	const char *verdict = NULL;
	long reads = 0, fresh = 0;
	__u64 sent = 0;

	for (int cpu = 1; cpu < cpus; cpu++) {
		/* A thread starts with its parent's affinity. */
		pin(cpu);
		if (pthread_create(&senders[cpu].thread, NULL, keep_sending, &senders[cpu]))
			errx(1, "cannot start a thread");
	}
	pin(0);
	while (!verdict && (fresh < FRESH_READS || seconds_now() < end)) {
		struct totals seen = since(start);

		if (seen.bytes != PAYLOAD * seen.packets)
			verdict = "torn";
		else if (seen.packets < last.packets)
			verdict = "went back";
		reads++;
		fresh += seen.packets != last.packets;
		last = seen;
	}
	__atomic_store_n(&stopping, true, __ATOMIC_RELAXED);
	for (int cpu = 1; cpu < cpus; cpu++) {
		pthread_join(senders[cpu].thread, NULL);
		sent += senders[cpu].sent;
	}
	last = since(start);
	printf("%s, %s; %ld reads, %ld of them fresh, and %llu packets\n", verdict ?: "whole",
	       last.packets == sent && last.bytes == PAYLOAD * sent ? "none lost" : "miscounted",
	       reads, fresh, sent);
}

static double time_packet(void)
{
	int sender = open_sender();
	double ticks = ticks_each(200, send_packet(sender));

	must(close(sender));
	return ticks;
}

/* Each online CPU has sent since the round before. */
static double time_stats(void)
{
	int sender = open_sender();

	for (int cpu = sysconf(_SC_NPROCESSORS_ONLN); cpu--;) {
		pin(cpu);
		send_packet(sender);
	}
	must(close(sender));
	return ticks_each(1, read_totals());
}

int main(int argc, char **argv)
{
	netlink = must(socket(AF_NETLINK, SOCK_RAW, NETLINK_ROUTE));
	if (argc == 3 && !strcmp(argv[1], "race"))
		race(atoi(argv[2]));
	else if (argc == 2 && !strcmp(argv[1], "packet"))
		measure(time_packet);
	else if (argc == 2 && !strcmp(argv[1], "stats"))
		measure(time_stats);
	else
		errx(2, "usage: traffic race SECONDS | packet | stats");
	return 0;
}
