# SPDX-License-Identifier: GPL-2.0
"""The barriers whose loss no checker can see."""

LOAD_BEFORE_STORE = ("keeps a load before later stores, and neither model "
                     "lets a load see a store that its CPU caused later")
BEFORE_FREE = "keeps accesses before a free, which is no step in either model"
NEXT_OWNER = ("keeps one owner's stores before the next one's to the same "
              "words, and Relacy puts those in the order in which they ran")
FEWER_ROUNDS = ("keeps a helper from going round on stale marks, which in "
                "both models are soon seen to be gone")

# By file, text on the line, and what the order is weakened to.
INEXPRESSIBLE = {
    ("src/core/wide.c", "&seat->request, &request", "acquire"):
        LOAD_BEFORE_STORE,
    ("src/core/wide.c", "&seat->request, &request", "release"):
        LOAD_BEFORE_STORE,
    ("src/farray/counter.c", "(-1, &counter->climbers)", "relaxed"):
        LOAD_BEFORE_STORE,
    ("src/farray/snapshot.c", "(&snap->mark) ^ link", "relaxed"): NEXT_OWNER,
    ("src/lock/anderson.c", "fetch_add_acquire", "relaxed"):
        LOAD_BEFORE_STORE,
    ("src/lock/kind.c", "->inside, ", "relaxed"): BEFORE_FREE,
    ("src/lock/phi.h", "atomic_fetch_inc(var)", "release"): LOAD_BEFORE_STORE,
    ("src/lock/priority.c", "read_acquire(&state->busy)", "relaxed"):
        "is followed by a findmin, whose validation happens to cover it",
    ("src/lock/promote_t0.c", "atomic_fetch_inc(", "release"):
        LOAD_BEFORE_STORE,
    ("src/lock/promote.c", "->promoted, VAL", "relaxed"): LOAD_BEFORE_STORE,
    ("src/lock/queue.c", "(&mine->state, CHOOSING)", "relaxed"):
        "follows a release of the same word, which in both models, but not "
        "in the kernel's, covers it too",
    ("src/lock/queue.c", "smp_cond_load_acquire(signal", "relaxed"):
        LOAD_BEFORE_STORE,
    ("src/multi/help.c", "&desk->finished", "relaxed"): FEWER_ROUNDS,
    ("src/multi/short.c", "&desk->verdict, trying", "relaxed"):
        LOAD_BEFORE_STORE,
    ("src/multi/step.c", "owner)->finished", "relaxed"): FEWER_ROUNDS,
    ("src/percpu/sharded_counter.c", "(&counter->epoch", "relaxed"):
        LOAD_BEFORE_STORE,
    ("src/universal/announce.c", "ticket - wf_ticket_holder", "relaxed"):
        LOAD_BEFORE_STORE,
    ("src/universal/announce.c", "fetch_add_release", "relaxed"):
        LOAD_BEFORE_STORE,
    ("src/universal/announce.c", "&object->taken[name]", "relaxed"):
        NEXT_OWNER,
    ("src/universal/combine.c", "&object->present[mask]", "relaxed"):
        LOAD_BEFORE_STORE,
    ("src/universal/combine.h", "object->announcers", "relaxed"):
        LOAD_BEFORE_STORE,
}
