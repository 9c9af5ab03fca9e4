# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the universal constructions."""

from fault import Fault

VERSIONS = "src/universal/versions.h"
ANNOUNCE = "src/universal/announce.c"
COMBINE = "src/universal/combine.c"
DELIVER = "src/universal/deliver.c"
LARGE = "src/universal/large.c"
SMALL = "src/universal/small.c"
PIN = "src/universal/pin.c"
TURNS = "universal_wait_free_turns"
PINNING = "universal_read_wait_free"

UNIVERSAL_FAULTS = [
    # As Herlihy prints them, or warns against
    Fault("figures 1 and 13: the greatest key is on top",
          "src/universal/heap_op.h", "a->key < b->key", "a->key > b->key",
          "schedules heap_"),
    Fault("figure 2: a copy is not checked", VERSIONS,
          "likely(wf_tag_valid(&versions->tag, link))", "true",
          "universal_lock_free"),
    Fault("figure 2 line 13: the replaced block is not taken over", VERSIONS,
          "\twf_spare_set(owner, number, wf_link_place(link));\n", "",
          "universal_lock_free"),
    Fault("section 4.2: compare-and-swap on the pointer", VERSIONS,
          "wf_link_next(link, spare)", "spare",
          "universal_lock_free"),
    Fault("figure 10 line 9: the responses are dropped", COMBINE,
          "!wf_deliver_all(object, link, responses) || ", "",
          "universal_wait_free"),
    Fault("figure 10: the result is never assigned", ANNOUNCE,
          "if (!status && result)", "if (false)", "universal_wait_free"),
    Fault("figure 10: the toggle is tested once", DELIVER,
          "\tif (!wf_tag_valid(&object->versions.tag, link))\n"
          "\t\treturn false;\n\t/* Pairs with the load",
          "\t/* Pairs with the load", "universal_wait_free"),
    Fault("figure 12: a set runs past its end", LARGE,
          "\t*block = attempt->set[attempt->allocated++];",
          "\t*block = attempt->set[++attempt->allocated];", "universal_large"),

    # Combining
    Fault("every attempt begins at the first caller", COMBINE,
          ".next = wf_header_next(header)", ".next = 0", "starved " + TURNS),
    Fault("the turn does not come round to earlier callers", COMBINE,
          "i <= masks;", "i < masks;", TURNS),
    Fault("an unannounced try passes those who insist",
          "src/universal/announce.h",
          "likely(!atomic_read(object->insisting))", "true",
          "starved universal_wait_free"),
    Fault("an unannounced try drops a version's responses",
          "src/universal/announce.h", "unlikely(link & WF_COMBINED)", "false",
          "universal_wait_free"),
    Fault("a helper trusts the argument that it copied", COMBINE,
          "!wf_tag_valid(&object->versions.tag, attempt->link)", "false",
          "universal_wait_free"),
    Fault("a helper does an operation that has its response", COMBINE,
          "if (!wf_is_waiting(request))", "if (false)", "universal_wait_free"),
    Fault("a failed operation is not undone", COMBINE,
          "\t\twf_words_get(attempt->state, attempt->to->state, "
          "attempt->words);\n", "", "universal_wait_free"),

    # Delivering
    Fault("a response goes to its caller's next request", DELIVER,
          " || ((wf_sequence_of(request) ^ head) & 1)", "",
          "universal_wait_free"),
    Fault("a piece is written by a plain store", DELIVER,
          "atomic64_try_cmpxchg_release(&slots[i], &old, new)",
          "atomic64_set_release(&slots[i], new)", "universal_wait_free"),
    Fault("a piece of a stale version is delivered", DELIVER,
          "\t\tif (!wf_tag_valid(&object->versions.tag, link))\n"
          "\t\t\treturn false;\n", "", "universal_wait_free"),
    Fault("a slot has no sequence", DELIVER,
          "wf_sequence_of(request) << 8 * WF_PIECE_BYTES", "0",
          "universal_wait_free"),
    Fault("a status is written by a plain store", DELIVER,
          "atomic64_try_cmpxchg_release(&seat->request, &request, ",
          "atomic64_set_release(&seat->request, ", "universal_wait_free"),

    # Reading
    Fault("a wait-free reader copies until it is lucky", SMALL,
          "if (object->batch) {\n\t\t\twf_pin", "if (false) {\n\t\t\twf_pin",
          "starved " + PINNING),
    Fault("a reader keeps a spoilt copy", SMALL,
          "\t\t\twf_pin_and_copy(object, me, words);\n", "", PINNING),
    Fault("a reader's prefix is rounded down", SMALL,
          "words = wf_words_for(size);", "words = size / sizeof(u64);",
          "universal_read_lock_free"),
    Fault("a reader copies more than its prefix", VERSIONS,
          "\twords = min(words, most);\n", "", "heap_array"),
    Fault("a writer ignores the readers", "src/universal/pin.h",
          "if (object->batch)", "if (false)", PINNING),
    Fault("a writer that combines ignores the readers", COMBINE,
          "\twf_spare_readers(object, me);\n", "", PINNING),
    Fault("a reader's request is not published", PIN,
          "wf_tag_publish(&object", "wf_tag_link(&object", PINNING),
    Fault("an owner passes a reader that has no pin yet", PIN,
          "if (!has_place(pin))", "if (false)", PINNING),
    Fault("an owner ignores the pin that beat its own", PIN,
          "pin = settle(object, seat, pin);", "settle(object, seat, pin);",
          PINNING),
    Fault("a reader ignores the pin that beat its own", PIN,
          "place = place_in(settle(object, seat, request));",
          "settle(object, seat, request); "
          "place = wf_link_place(wf_tag_link(&object->versions.tag));",
          PINNING),
    Fault("an owner takes the offer of a later reader", PIN,
          "request_of(offer) != request_of(pin) || ", "", PINNING),
    Fault("an owner takes the offer of a reader that has gone", PIN,
          " || !has_place(offer) ||", " ||", PINNING),
    Fault("a reader's requests are all alike", PIN,
          "wf_tag_next(atomic64_read(&seat->pin), WF_TAG_STEP, 0)", "0",
          PINNING),
    Fault("a reader keeps a buffer that others have pinned", PIN,
          "\t\twf_spare_readers(object, me);\n", "", PINNING),
    Fault("a reader keeps the spare that it traded", PIN,
          "\t\twf_spare_set(&desk->owner, me, place);\n", "", PINNING),
    Fault("an owner sees only the first 64 readers", PIN,
          "mask < seat_masks();", "mask < 1;", PINNING),
    Fault("a large object's reader does not start again", LARGE,
          "} while (attempt.stale);", "} while (false);",
          "universal_read_large"),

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
