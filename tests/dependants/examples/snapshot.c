// SPDX-License-Identifier: GPL-2.0
static void check_peer(void)
{
	struct route seen = { .gateway = 1, .mtu = 1500 };
	struct peer peer;

	if (!example_made(ERR_PTR(peer_init(&peer, 1))))
		return;
	EXPECT(peer_learn_mtu(&peer, 1400) && !peer_learn_mtu(&peer, 1450));
	EXPECT(!peer_reroute(&peer, &seen, 2) && seen.mtu == 1400 && peer_mtu(&peer) == 1400);
	EXPECT(peer_reroute(&peer, &seen, 2) && peer_mtu(&peer) == 1500);
	peer_exit(&peer);
}

void check(void)
{
	struct wf_snapshot *stats;

	check_peer();
	if (!MADE(stats, wf_snapshot_create(WORDS, GFP_KERNEL)))
		return;
	EXPECT(!count(stats, true) && mostly_failing(stats));
	EXPECT(!count(stats, false) && !mostly_failing(stats));
	wf_snapshot_destroy(stats);
}
