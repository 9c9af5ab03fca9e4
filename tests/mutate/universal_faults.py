# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the universal constructions."""

from fault import Fault

VERSIONS = "src/universal/versions.h"
ANNOUNCE = "src/universal/announce.c"
COMBINE = "src/universal/combine.c"
LARGE = "src/universal/large.c"

UNIVERSAL_FAULTS = [
    # As Herlihy prints them, or warns against
    Fault("figures 1 and 13: the greatest key is on top",
          "src/universal/heap_op.h", "a->key < b->key", "a->key > b->key",
          "schedules heap_"),
    Fault("figure 2: a copy is not checked", VERSIONS,
          "likely(wf_tag_valid(&versions->tag, link))", "true",
          "universal_lock_free"),
    Fault("figure 2 line 13: the replaced block is not taken over", VERSIONS,
          "\towner->spare_change = (link & (WF_TAG_STEP - 1)) ^ "
          "(number + 1);\n", "", "universal_lock_free"),
    Fault("section 4.2: compare-and-swap on the pointer", VERSIONS,
          "wf_tag_next(link, WF_TAG_STEP, spare)", "spare",
          "universal_lock_free"),
    Fault("figure 10 line 9: the responses are not copied", COMBINE,
          "was_answered && atomic64_read(&old->ticket) == ticket", "false",
          "universal_wait_free"),
    Fault("figure 10: the result is never assigned", ANNOUNCE,
          "if (!status && result)", "if (false)", "universal_wait_free"),
    Fault("figure 10: the toggle is tested once", ANNOUNCE,
          " &&\n\t       wf_tag_valid(&object->versions.tag, link);", ";",
          "universal_wait_free"),
    Fault("figure 12: a set runs past its end", LARGE,
          "\t*block = attempt->set[attempt->allocated++];",
          "\t*block = attempt->set[++attempt->allocated];", "universal_large"),

    # Combining
    Fault("one attempt instead of two", ANNOUNCE,
          "if (!is_answered(object, name, ticket, link))", "if (false)",
          "universal_wait_free"),
    Fault("an unannounced try passes those who wait",
          "src/universal/combine.h",
          "unlikely(atomic_read(object->announcers))", "false",
          "universal_wait_free"),
    Fault("an announcement is not published", ANNOUNCE,
          "wf_tag_publish(tag)", "wf_tag_link(tag)", "universal_wait_free"),
    Fault("a helper trusts the argument that it copied", COMBINE,
          "atomic64_read(&object->tickets[name]) != ticket", "false",
          "universal_wait_free"),
    Fault("a failed operation is not undone", COMBINE,
          "\t\twf_private_copy(attempt->state, backup, attempt->words);\n",
          "", "universal_wait_free"),

    # Blocks
    Fault("a block's copy is not checked", LARGE, "if (!validate(attempt))",
          "if (true)", "universal_large"),
    Fault("a set keeps the blocks that it allocated", LARGE,
          "\tif (!attempt->stale)\n\t\tmemcpy", "\tif (false)\n\t\tmemcpy",
          "heap_skew"),
    Fault("a failed attempt is committed", LARGE,
          "\tif (!attempt->stale)\n\t\tmemcpy", "\tif (true)\n\t\tmemcpy",
          "heap_skew"),
    Fault("a surplus is lost", LARGE, "\t\t*pool = block;\n", "", "heap_skew"),
    Fault("a stale pool is taken for empty", LARGE,
          "validate(attempt) ?: -ENOSPC", "-ENOSPC", "universal_large"),
]
