# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the wait-free objects."""

from fault import Fault

COUNTER = "src/farray/counter.c"
PAIR = "src/core/pair.h"
PQ_PAIR = "src/farray/pq_pair.c"

FAULTS = [
    # As the papers print them
    Fault("Jayanti, figures 1 and 4: SC compares values",
          "src/core/word.h",
          "\t/* Pairs with the first load in wf_word_load(). */\n",
          "\tif (wf_word_owner(link) == me &&\n"
          "\t    wf_word_load(slot, link) == value)\n"
          "\t\treturn wf_tag_swing(tag, link, link);\n",
          "llsc"),
    Fault("Jayanti, figures 1 and 4: a refresh to an equal value is skipped",
          "src/core/wide.h",
          "\twf_words_put(store.word, value, words);\n",
          "\tif (!memcmp(wf_wide_words(wide, link), value, 8 * words))\n"
          "\t\treturn wf_tag_swing(&wide->tag[var], link, link);\n"
          "\twf_words_put(store.word, value, words);\n",
          "schedules farray"),
    Fault("Jayanti, figure 8 line 5: the last name is never released",
          "src/farray/pq.c",
          "if (where != OWN_LEAF)\n",
          "if (where != OWN_LEAF && where - NAMED < WF_TREE_NAMES - 1)\n",
          "scale"),

    # Tags and refreshes
    Fault("a one-word tag is left unchanged", "src/core/word.h",
          "wf_tag_swing(tag, link, next | me)",
          "wf_tag_swing(tag, link, (next & WF_TAG_STEP) | me)", "llsc"),
    Fault("a wide tag is left unchanged", "src/core/wide.h",
          "wf_tag_next(link, wide->step, seat->spare)",
          "seat->spare", "llsc_wide"),
    Fault("a lost value is returned all the same", "src/core/word.h",
          "likely(link - last < 2 * WF_TAG_STEP)", "last || true", "llsc"),
    Fault("one refresh instead of two", "src/farray/refresh.h",
          "WF_REFRESHES\t3", "WF_REFRESHES\t1", "schedules snapshot"),
    Fault("one refresh after the barrier", "src/farray/refresh.h",
          "WF_REFRESHES\t3", "WF_REFRESHES\t2", "snapshot"),
    Fault("a failed compare-and-swap is not carried up",
          "src/farray/farray.c", "\tif (array->has_functions)\n",
          "\tif (err)\n\t\t;\n\telse if (array->has_functions)\n", "farray"),

    # Wide variables
    Fault("requests are never answered", "src/core/wide.c",
          "!(request & wide->step) ||", "true ||", "llsc_wide"),
    Fault("any variable's request is answered", "src/core/wide.c",
          " || READ_ONCE(theirs->wanted) != var", "", "farray_sum"),
    Fault("an answer is not validated", "src/core/wide.c",
          "\tif (!wf_tag_valid(&wide->tag[var], link))\n\t\treturn false;\n",
          "", "llsc_wide"),
    Fault("a buffer is reused without ageing", "src/core/wide.c",
          "\treturn freed;\n",
          "\tqueue = get_queue(wf_wide_buffer(wide, replaced));\n"
          "\tqueue.turn = (queue.turn + 1) % audience->turns;\n"
          "\tput_queue(wf_wide_buffer(wide, mine->spare), queue);\n"
          "\treturn replaced;\n", "llsc_wide"),
    Fault("a request's first copy is trusted", "src/core/wide.c",
          "if (!wf_wide_copy(wide, var, link, value, wide->words)) {",
          "if (!wf_wide_copy(wide, var, link, value, wide->words) && 0) {",
          "llsc_wide"),

    # The counter and the queue
    Fault("a direct add does not read the children", COUNTER,
          "if (atomic_read(&counter->climbers)) {", "if (!delta) {",
          " counter"),
    Fault("a repeated add does not look for climbers", COUNTER,
          "(atomic_read(&counter->climbers) ||", "(", " counter"),
    Fault("a repeated add keeps an older sum of the children", COUNTER,
          "atomic64_read(&mine->children[0]) != "
          "atomic64_read(&mine->children[1])", "false", " counter"),
    Fault("a climber puts every sum in the same half", COUNTER,
          "*climbs += WF_TAG_STEP;", "*climbs += 2 * WF_TAG_STEP;",
          " counter"),
    Fault("an adder never takes a name", COUNTER,
          "wf_name_acquire(counter->taken, WF_TREE_NAMES)", "-1", "scale"),
    Fault("an unchanged value alone stops a climb", "src/farray/refresh.h",
          "atomic64_read(&settled[node]) == link", "true", "pq_tree"),
    Fault("a climb stops without storing", "src/farray/pq_wide.c",
          "\t\tif (likely(store_node(pq, node,",
          "\t\trung->node = -1;\n"
          "\t\tif (same && wf_tag_valid(&pq->nodes.tag[node], link))\n"
          "\t\t\treturn true;\n"
          "\t\tif (likely(store_node(pq, node,", "pq_tree"),
    Fault("a name is given back too early", "src/farray/pq.c",
          "\tset_leaf_id(leaf_of(pq, id, where), NO_ID);\n",
          "\tif (where != OWN_LEAF)\n"
          "\t\twf_name_release(pq->taken, where - NAMED);\n"
          "\tset_leaf_id(leaf_of(pq, id, where), NO_ID);\n", "pq"),
    Fault("a request comes from the wrong seat", "src/farray/pq_wide.c",
          "read_by_ids(pq, level) ? seat_of_id(id) : me, value",
          "me, value", "pq_tree"),

    # Pairs
    Fault("a pair's tag is left unchanged", PAIR,
          "wf_tag_next(link, step, low), value)",
          "(link & -step) | low, value)", " llsc"),
    Fault("a load gives up at its second tag", PAIR,
          "likely(again == tag)", "true", " llsc"),
    Fault("a load trusts its second value", PAIR,
          "atomic64_read(&pair->tag) != again", "false", " llsc"),
    Fault("a key is read with another's id", PAIR,
          "likely(atomic64_read(&pair->tag) == *tag)", "true", " pq"),
    Fault("a findmin reads a key with another's id", "src/farray/pq.c",
          "unlikely(atomic64_read(&root->pair.tag) != link)", "false", " pq"),
    Fault("a winner is trusted after its key has changed", PQ_PAIR,
          "least.key != best.value || least.key", "least.key", " pq"),

    # Participants
    Fault("an interrupt shares its task's participant",
          "include/waitfree/private/participant.h",
          "* WF_NESTING_MAX + depth;", "* WF_NESTING_MAX;", "llsc_wide"),
    Fault("a fifth nesting is let in",
          "include/waitfree/private/participant.h",
          "unlikely(depth >= WF_NESTING_MAX)", "false", "schedules snapshot"),
]
