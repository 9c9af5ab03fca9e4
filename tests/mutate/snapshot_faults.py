# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the two snapshots, and the variable under them."""

from fault import Fault

DEPOT = "src/core/depot.c"
GRACE_H = "src/core/grace.h"
ROWS = "src/percpu/percpu_snapshot.c"
SLIM = "src/core/slim.c"
SLIM_H = "src/core/slim.h"
SNAPSHOT = "src/farray/snapshot.c"
TOTALS = "src/percpu/totals.c"

SNAPSHOT_FAULTS = [
    # Depots
    Fault("a depot's reader is in no section", SNAPSHOT,
          "wf_slim_copy(root, values, words);\n\n\twf_light_section_end();",
          "1;\n\twf_light_section_end();\n"
          "\tgood = good && wf_slim_copy(root, values, words);", "depots"),
    Fault("a depot's reader that RCU ignores takes the fast path", GRACE_H,
          "return likely(wf_rcu_sees_caller());", "return true;", "depots"),
    Fault("a depot's slow reader is not pinned", SNAPSHOT,
          "bool pinned = wf_section_open();", "bool pinned = false;",
          "depots"),
    Fault("a depot's writer is not pinned", SNAPSHOT,
          "pinned = wf_section_open();\n\tlink", "pinned = false;\n\tlink",
          "depots"),
    Fault("a depot's reader of totals is not pinned", TOTALS,
          "wf_section_open()", "false", "depots"),
    Fault("a depot's adder to totals is not pinned", ROWS,
          "wf_section_open()", "false", "depots"),
    Fault("a depot frees a batch that was taken back", DEPOT,
          "\t\t__clear_bit(slot / shelf->batch, shelf->aged);\n", "",
          "depots"),
    Fault("a depot forgets a batch that was emptied during a pass", DEPOT,
          "shelf->busy < shelf->batches", "false", "depots"),
    Fault("a depot's unused buffers are not charged", DEPOT,
          "max(slack, 0L)", "0", "depots"),
    Fault("a depot's batches that CPUs keep are not charged", DEPOT,
          "\t\tholders += 2 * wf_participants();\n", "", "depots"),
    Fault("a depot's next batch is not charged in advance", DEPOT,
          "slack += pinned;", "slack += 0;", "depots"),
    Fault("a depot's empty batch is not charged in advance", DEPOT,
          "!shelf || is_idle(shelf, slot)", "!shelf", "depots"),
    Fault("a depot's successor is not charged in advance", DEPOT,
          "if (!depot)\n\t\t\tfixed += fixed_bytes(size);",
          "if (!depot)\n\t\t\tfixed += 0;", "depots"),

    # Slim variables
    Fault("a buffer is used again under its last tag", "src/core/depot.h",
          " + depot->step", "", " snapshot"),
    Fault("a buffer is used again with its last stamp", SLIM_H,
          "\tatomic64_set(stamp, tag);\n", "", " snapshot"),
    Fault("a reader that has asked makes one copy", SLIM,
          "WF_REQUEST_READ), 2,", "WF_REQUEST_READ), 1,", " snapshot"),
    Fault("a scan stores words before it validates them", SLIM_H,
          "piece[i] = atomic64_read(",
          "reading->to[i] = piece[i] = atomic64_read(", " snapshot_twins"),
    Fault("a long scan validates only its last words", SLIM_H,
          "unlikely(!wf_tag_valid(reading->stamp,",
          "words < WF_SLIM_PIECE && (!wf_tag_valid(reading->stamp,",
          "snapshot_long_twins"),
    Fault("a reader that tries again stores words before it validates", SLIM,
          "\t\tlink = wf_tag_link(&slim->tag);\n",
          "\t\tlink = wf_tag_link(&slim->tag);\n"
          "\t\twf_straight_get(value, wf_slim_words(slim, link), 1);\n",
          "_twins"),
    Fault("a slim answer is not validated", SLIM,
          "!wf_tag_valid(&slim->tag, round->link)", "false", " snapshot"),
    Fault("a bundle is replaced before its results are delivered", SLIM,
          "\t\tdeliver(slim, round.mine, receipt);\n", "", "snapshot_stored"),
    Fault("a bundle is reused before its results are delivered", SLIM,
          "\tdeliver(slim, mine, serial + me);\n", "", "snapshot_stored"),
    Fault("a bundle is reused under its last serial", SLIM,
          "serial, serial + WF_TAG_STEP)", "serial, serial)",
          "snapshot_stored"),
    Fault("a writer keeps the buffer that it answers with", SLIM,
          "mine->spare = round_down(request, WF_DEPOT_KINDS);", ";",
          " snapshot"),
    Fault("a request for another variable is answered", SLIM,
          "atomic64_read_acquire(&desk->wanted) != (unsigned long)round->slim",
          "false", "snapshot_twins"),
    Fault("an interrupt's request clears the bit of the call under it", SLIM,
          "atomic64_add(-request->mark,",
          "atomic64_add(-(BIT_ULL(wf_cpu_of(request->me)) &\n"
          "\t\t       atomic64_read(slim->callers)),",
          " snapshot"),

    # The snapshot
    Fault("a swap that fails is not refreshed", SNAPSHOT,
          "\t\tif (unlikely(wf_slim_has_requests(root) || !refresh(",
          "\t\tif ((change != WF_CAS || found == expected) &&\n"
          "\t\t    (wf_slim_has_requests(root) || !refresh(", " snapshot"),
    Fault("a refresh undoes a store", SNAPSHOT,
          "\t\tif (!has_components(link))\n\t\t\treturn;\n", "",
          "snapshot_stored"),
    Fault("a store that was ordered leaves the components in use", SNAPSHOT,
          "wf_slim_kind(link) == REFRESHED",
          "wf_slim_kind(link) % WF_SLIM_BUNDLED == REFRESHED",
          "snapshot_stored"),
    Fault("a store that loses to a change counts as overwritten", SNAPSHOT,
          " && wf_slim_kind(link) == STORED", "", "snapshot_stored"),
    Fault("a store counts as overwritten by one that came before", SNAPSHOT,
          " && link != first", "", "snapshot_stored"),
    Fault("writers pass over the orders of others", SNAPSHOT,
          "likely(!wf_slim_has_requests(root) && try_call(",
          "likely(try_call(", "snapshot_stored"),

    # The per-CPU snapshot
    Fault("a scan takes half of an add", TOTALS,
          "unlikely(head & WF_HEAD_STEP)", "false", "percpu_snapshot"),
    Fault("a row is not looked at again", TOTALS,
          "likely(head == copied)", "true", "percpu_snapshot"),
    Fault("a word that is added to twice is half put back", TOTALS,
          "\twhile (j--) {\n",
          "\tfor (unsigned int n = j, at = 0; (j = at++) < n;) {\n",
          "percpu_snapshot"),
    Fault("a scan takes an epoch that was opened before it came", TOTALS,
          "\treturn opened;", "\treturn true;", "percpu_snapshot"),
    Fault("a scan does not answer the readers that it overtakes", TOTALS,
          "if (wf_slim_has_requests(result) &&", "if (false &&",
          "percpu_snapshot"),
    Fault("a scan of totals stores words before it validates them", TOTALS,
          "\tif (!wf_slim_copy(",
          "\twf_straight_get(values,\n"
          "\t\twf_slim_words(result, wf_tag_link(&result->tag)), 1);\n"
          "\tif (!wf_slim_copy(", "percpu_snapshot_twins"),
    Fault("a row is not set aside", ROWS,
          "wf_straight_move(wf_row_aside(rows, words, depth),",
          "wf_straight_move(wf_row_counts(rows, words, depth),",
          "percpu_snapshot"),
    Fault("a deep add leaves its epoch open", ROWS,
          "wf_totals_close(snap, epoch, link, me);", ";", "percpu_snapshot"),
    Fault("an add that is refused leaves its first words changed", ROWS,
          "\twf_take_back(undo, counts, words);\n", "", "percpu_snapshot"),
    Fault("a row does not join", ROWS, "if (!head)", "if (0)",
          "percpu_snapshot"),
]
