# SPDX-License-Identifier: GPL-2.0
"""The orderings whose loss no checker can see.

Each has its reason beside it in the source, after "Unchecked:".
"""

import re
from typing import NamedTuple

ONE_WAY = re.compile(r"\b(atomic|smp)\w*_(acquire|release)[(,]|\bsmp_[rw]?mb")
FULL = re.compile(r"\batomic(64)?_(\w*xchg|fetch_[a-z]+|[a-z]+_return)\(")


class Exemption(NamedTuple):
    """The orderings on the lines of a file that have this text.

    `weakened` is "relaxed", or for a fully ordered read-modify-write the
    half that the mutant keeps: "acquire" or "release".
    """

    path: str
    text: str
    weakened: str

    def covers(self, line: str) -> bool:
        kind = ONE_WAY if self.weakened == "relaxed" else FULL
        return self.text in line and bool(kind.search(line))


INEXPRESSIBLE = [
    Exemption("src/core/board.c", "barrier in wf_board_load", "relaxed"),
    Exemption("src/core/board.c", "The flag comes next", "relaxed"),
    Exemption("src/core/wide.c", "&seat->request, &request", "acquire"),
    Exemption("src/core/wide.c", "&seat->request, &request", "release"),
    Exemption("src/core/slim.c", "&desk->wanted", "relaxed"),
    Exemption("src/core/slim.c", "(&theirs->request, &request", "release"),
    Exemption("src/farray/counter.c", "(-1, &counter->climbers)", "relaxed"),
    Exemption("src/farray/tournament.h", "->settled, mark)", "relaxed"),
    Exemption("src/lock/anderson.c", "fetch_add_acquire", "relaxed"),
    Exemption("src/lock/arbiter.c", "->role, WF_PASSED_OVER", "relaxed"),
    Exemption("src/lock/kind.c", "->inside, ", "relaxed"),
    Exemption("src/lock/spinlock.c", "smp_mb();", "relaxed"),
    Exemption("src/lock/phi.h", "atomic_fetch_inc(var)", "release"),
    Exemption("src/lock/promote_t0.c", "atomic_fetch_inc(", "release"),
    Exemption("src/lock/promote.c", "->promoted, VAL", "relaxed"),
    Exemption("src/lock/queue.c", "(&mine->state, CHOOSING)", "relaxed"),
    Exemption("src/lock/queue.c", "smp_cond_load_acquire(signal", "relaxed"),
    Exemption("src/percpu/bounds.h", "(form)->settled)", "relaxed"),
    Exemption("src/percpu/cell.c", "smp_mb(); /* See above", "relaxed"),
    Exemption("src/percpu/form.h", "(-1, &c->word_adders)", "relaxed"),
    Exemption("src/percpu/limit.c", "smp_mb__after_atomic", "relaxed"),
    Exemption("src/percpu/percpu_snapshot.c", "read_acquire(row)", "relaxed"),
    Exemption("src/percpu/peak.c", "&word, next)", "release"),
    Exemption("src/percpu/peak.c", "fetch_add(0, &peak->word)", "acquire"),
    Exemption("src/percpu/promise.c", "WF_PROMISE_MADE))", "relaxed"),
    Exemption("src/percpu/reset.c", "(row, WF_HEAD_RETIRING)", "relaxed"),
    Exemption("src/percpu/reset.c", "&head, WF_HEAD_TAKEN)", "relaxed"),
    Exemption("src/percpu/scan.c", "release(won_by(", "relaxed"),
    Exemption("src/percpu/scan.c", "smp_mb(); /* For x86", "relaxed"),
    Exemption("src/percpu/scan.c", "smp_rmb(); /* For a deep", "relaxed"),
    Exemption("src/percpu/slot.h", "cmpxchg_release(word, old", "relaxed"),
    Exemption("src/percpu/totals.c", "(&snap->rows.epoch, &epoch", "relaxed"),
    Exemption("src/percpu/totals.c", "(&snap->deep, &deep", "relaxed"),
    Exemption("src/percpu/totals.c", "; /* For a rival", "relaxed"),
    Exemption("src/universal/announce.c", "smp_mb();", "relaxed"),
    Exemption("src/universal/combine.c", "smp_mb();", "relaxed"),
]
