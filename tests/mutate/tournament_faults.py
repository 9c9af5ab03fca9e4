# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the nodes of the queue, the minimum and the maximum."""

from fault import Fault

TOURNAMENT = "src/farray/tournament.h"

TOURNAMENT_FAULTS = [
    Fault("a node that is not sealed is passed", TOURNAMENT,
          "unlikely(!(link & WF_SEALED(rules)))", "false", " pq"),
    Fault("a refresh leaves the seal whole", TOURNAMENT,
          "\t\tif (unlikely(!wf_match_unseal(rules, node, link)))\n"
          "\t\t\treturn WF_CONTENDED;\n"
          "\t\tlink &= ~WF_SEALED(rules);\n", "", " pq"),
    Fault("the short loop replaces a sealed winner", TOURNAMENT,
          "\tif (link & WF_GUARDED(rules))\n\t\treturn false;\n", "", " pq"),
    Fault("a climb skips the node where its short loop gave up",
          "src/farray/pq_pair.c", "return at.level;", "return at.level + 1;",
          " pq"),
    Fault("any one store overtakes a watcher", TOURNAMENT,
          "bool covered = false;", "bool covered = true;", " pq"),
    Fault("a broken seal overtakes a watcher", TOURNAMENT,
          "(link ^ last) >= rules->step", "link != last", " pq"),
    Fault("a watcher pauses for too long", TOURNAMENT,
          "ndelay(WF_PAUSE_NS)", "ndelay(2 * WF_PAUSE_NS)", " pq"),
    Fault("a pass does not look at the seal again", TOURNAMENT,
          "unlikely(wf_tag_link(&node->pair.tag) != link)", "false", " pq"),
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
    Fault("an empty leaf wins with its old key", "src/farray/pq_pair.c",
          "least.key != best.value || best.value", "best.value", " pq"),
    Fault("an empty leaf ties with the greatest key", "src/farray/pq_pair.c",
          " || best.value == U64_MAX", "", " pq"),
    Fault("a delete clears the key before it climbs", "src/farray/pq.c",
          "\tset_leaf_id(leaf_of(pq, id, where), NO_ID);\n",
          "\tset_leaf_id(leaf_of(pq, id, where), NO_ID);\n"
          "\tset_leaf_key(&pq->leaf[id], NOBODY.key);\n", " pq"),
    Fault("a second look at the root is trusted", "src/farray/pq.c",
          "if (tag == link)", "if (true)", " pq"),
]
