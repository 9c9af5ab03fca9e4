# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the nodes of the queue, the minimum and the maximum."""

from fault import Fault

TOURNAMENT = "src/farray/tournament.h"

TOURNAMENT_FAULTS = [
    Fault("a node that is not sealed is passed", TOURNAMENT,
          "WF_LOOKS && (link & WF_SEALED(rules))", "WF_LOOKS", " pq"),
    Fault("a refresh leaves the seal whole", TOURNAMENT,
          "u64 unsealed = link & ~WF_SEALED(rules);", "u64 unsealed = link;",
          " pq"),
    Fault("a pass does not look at the seal again", TOURNAMENT,
          "likely(link == winner.tag)", "true", " pq"),
    Fault("an unchanged winner alone stops a climb", TOURNAMENT,
          "atomic64_read(&node->settled) == tag", "true", "farray_m"),
    Fault("a climb stops at an equal key of another id", TOURNAMENT,
          " && next.tag == (link & WF_WHO(rules))", "", " pq"),
    Fault("the winning child passes when it gets worse",
          "src/farray/extreme.c",
          "winner.tag % WF_FANOUT == at->from % WF_FANOUT", "false",
          "farray_m"),
    Fault("the winning id passes when it gets worse", "src/farray/pq_pair.c",
          "!((least.id ^ at->id) >> at->shift)", "false", " pq"),
    Fault("a second look at the root is trusted", "src/farray/pq.c",
          "if (tag == link)", "if (true)", " pq"),
]
