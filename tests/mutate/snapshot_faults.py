# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the two snapshots, and the variable under them."""

from fault import Fault

ROWS = "src/percpu/percpu_snapshot.c"
SLIM = "src/core/slim.c"
SNAPSHOT = "src/farray/snapshot.c"
TOTALS = "src/percpu/totals.c"

SNAPSHOT_FAULTS = [
    # Slim variables
    Fault("a slim tag is left unchanged", "src/core/slim.h",
          " + 2 * slim->flag", "", " snapshot"),
    Fault("a reader that has asked makes one copy", SLIM,
          "++copies < 2", "++copies < 1", " snapshot"),
    Fault("a scan stores words before it validates them", "src/core/slim.h",
          "piece[i] = atomic64_read(",
          "reading->to[i] = piece[i] = atomic64_read(", " snapshot_twins"),
    Fault("a long scan validates only its last words", "src/core/slim.h",
          "\t*reading->link = wf_tag_link_again(",
          "\tif (words < WF_SLIM_PIECE)\n"
          "\t\t*reading->link = wf_tag_link_again(", "snapshot_long_twins"),
    Fault("a reader that has asked stores words before it validates", SLIM,
          "\t\tgood = wf_slim_get(",
          "\t\twf_straight_get(value, wf_slim_words(slim, link), 1);\n"
          "\t\tgood = wf_slim_get(", "_twins"),
    Fault("a slim answer is not validated", SLIM,
          "!wf_tag_valid(&slim->tag, round->link)", "false", " snapshot"),
    Fault("an order that has been carried out is not answered", SLIM,
          "!wanted || receipt == round->receipt",
          "!wanted || (receipt == round->receipt && desk == round->mine)",
          "snapshot_stored"),
    Fault("a writer keeps the buffer that it answers with", SLIM,
          "mine->spare = request & slim->places;", ";", " snapshot"),
    Fault("a request for another variable is answered", SLIM,
          "\tif (wanted > 1)\n\t\treturn true;\n", "\twanted %= 2;\n",
          "snapshot_twins"),

    # The snapshot
    Fault("a swap that fails is not refreshed", SNAPSHOT,
          "\t\tif (unlikely(wf_slim_has_requests(root) || !refresh(",
          "\t\tif ((change != WF_CAS || found == expected) &&\n"
          "\t\t    (wf_slim_has_requests(root) || !refresh(", " snapshot"),
    Fault("a refresh undoes a store", SNAPSHOT,
          "\t\tif (is_stored(root, link))\n\t\t\treturn;\n", "",
          "snapshot_stored"),
    Fault("a store that was ordered leaves the components in use", SNAPSHOT,
          "order->receipt, root->flag)", "order->receipt, 0)",
          "snapshot_stored"),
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
