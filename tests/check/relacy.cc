// SPDX-License-Identifier: GPL-2.0
/*
 * Weak memory, by Relacy.  Documentation/checking.rst has the mapping from the
 * kernel's primitives to the C++ memory model.
 */
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>
#include <utility>

extern "C" {
#include "backend.h"
}

#include <relacy/relacy.hpp>
#undef new
#undef delete

namespace {

using u64 = unsigned long long;

/*
 * An atomic whose first value, 0, is there for every thread.  Relacy leaves it
 * to chance which threads have seen that value, and a seed would not replay.
 */
struct Atomic : rl::generic_atomic<u64, true> {
	template <int cpus> void forget_readers()
	{
		for (auto &record : static_cast<rl::atomic_data_impl<cpus> *>(impl_)->history_)
			for (auto &seen : record.first_seen_order_)
				seen = rl::timestamp_t(-1);
	}

	template <int cpus> auto &latest()
	{
		auto *data = static_cast<rl::atomic_data_impl<cpus> *>(impl_);

		return data->history_[data->current_index_ % data->history_size].acq_rel_order_;
	}

	/* Whoever acquires our last store also sees that of @later, which came just after it. */
	void publish_with(Atomic &later)
	{
		if (rl::ctx().get_thread_count() == BOUNDED_CPUS)
			memcpy(latest<BOUNDED_CPUS>(), later.latest<BOUNDED_CPUS>(),
			       sizeof(latest<BOUNDED_CPUS>()));
		else
			memcpy(latest<RUN_CPUS>(), later.latest<RUN_CPUS>(), sizeof(latest<RUN_CPUS>()));
	}

	Atomic()
	{
		if (rl::ctx().get_thread_count() == BOUNDED_CPUS)
			forget_readers<BOUNDED_CPUS>();
		else
			forget_readers<RUN_CPUS>();
	}
};

/*
 * An aligned word of the object, made on first use.  Its atomic starts at 0 for
 * every thread, so it holds the difference from what is in real memory.
 */
struct Cell {
	uintptr_t address;
	unsigned int width;
	alignas(Atomic) char storage[sizeof(Atomic)];

	Atomic &atomic() { return *reinterpret_cast<Atomic *>(storage); }
};

constexpr unsigned int CELLS = 32749;
Cell cells[CELLS];
Cell *live[CELLS];
unsigned int live_count;

/* The cell at @address, or the empty one that is its place. */
Cell &cell_at(uintptr_t address)
{
	unsigned int i = address / 4 % CELLS;

	while (cells[i].address && cells[i].address != address)
		i = (i + 1) % CELLS;
	return cells[i];
}

/*
 * The bits of a cell that one access covers.  Bytes share the cell of their 32-bit word, and
 * the halves of a 64-bit word share its cell once it has been used whole.  Until then they may
 * only be loaded, or the cell of the whole would lack their history.
 */
struct Field {
	Atomic *atomic;
	u64 initial, mask;
	unsigned int shift, width;

	Field(const void *where, unsigned int size)
	{
		Cell &whole = cell_at(uintptr_t(where) & ~uintptr_t(7));

		width = size == 8 || (whole.address && whole.width == 8) ? 8 : 4;

		uintptr_t address = uintptr_t(where) & ~uintptr_t(width - 1);
		Cell &cell = cell_at(address);

		if (!cell.address) {
			assert(live_count < CELLS - 1);
			cell.address = address;
			cell.width = width;
			new (cell.storage) Atomic;
			live[live_count++] = &cell;
		}
		if (cell.width < width) {
			Cell &upper = cell_at(address + 4);

			assert(!cell.atomic().debug_value());
			assert(!upper.address || !upper.atomic().debug_value());
			cell.width = width;
		}
		static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
		atomic = &cell.atomic();
		initial = 0;
		memcpy(&initial, reinterpret_cast<void *>(address), width);
		shift = 8 * (uintptr_t(where) - address);
		mask = ~0ULL >> (64 - 8 * size) << shift;
	}

	u64 get(u64 raw) const { return ((raw ^ initial) & mask) >> shift; }
	u64 latest() const { return get(atomic->debug_value()); }

	u64 with(u64 value) const
	{
		return (atomic->debug_value() & ~mask) | ((value << shift ^ initial) & mask);
	}
};

const struct driver *driver;
unsigned int wanted;

constexpr rl::memory_order orders[] = {
	rl::mo_relaxed, rl::mo_acquire, rl::mo_release, rl::mo_acq_rel,
};

void fence(enum order order, bool strong)
{
	if (order != RELAXED)
		rl::atomic_thread_fence(order == FULL && strong ? rl::mo_seq_cst : orders[order], $);
}

/* A cmpxchg that fails is a relaxed load of the latest value. */
void fail_cmpxchg(Atomic *atomic)
{
	u64 other = ~atomic->debug_value();

	atomic->compare_exchange_strong(other, other, rl::mo_relaxed, $);
}

/* Each word is an atomic of its own, so loads of the two that do not acquire can disagree. */
u64 cmpxchg128(const struct step *step)
{
	Field first(step->address, 8), second(static_cast<char *>(step->address) + 8, 8);
	enum order order = step->site->order;
	u64 old = first.latest(), expected = *step->other;

	*step->other = second.latest();
	if (old != step->expected || *step->other != expected) {
		fail_cmpxchg(first.atomic);
		fail_cmpxchg(second.atomic);
		return old;
	}
	fence(order == FULL ? FULL : RELAXED, false);
	for (auto [field, value] : { std::pair(second, step->second), { first, step->value } })
		field.atomic->rmw(rl::rmw_type_t<rl::rmw_type_swap>(), field.with(value),
				  orders[order], $);
	second.atomic->publish_with(*first.atomic);
	fence(order == FULL ? FULL : RELAXED, false);
	return old;
}

u64 step(const struct step *step)
{
	enum order order = step->site->order;
	enum access access = step->site->access;
	rl::preemption_disabler indivisible(rl::ctx());

	if (access == FENCE) {
		fence(order, true);
		return 0;
	}

	if (step->other)
		return cmpxchg128(step);

	Field field(step->address, step->size);
	u64 old = field.latest(), raw = field.with(step_stores(step, old));

	if (access == LOAD)
		return field.get(field.atomic->load(orders[order], $));
	if (access == STORE && step->size == field.width) {
		field.atomic->store(raw, orders[order], $);
	} else if (access == CMPXCHG && old != step->expected) {
		fail_cmpxchg(field.atomic);
	} else {
		fence(order == FULL ? FULL : RELAXED, false);
		field.atomic->rmw(rl::rmw_type_t<rl::rmw_type_swap>(), raw, orders[order], $);
		fence(order == FULL ? FULL : RELAXED, false);
	}
	return old;
}

u64 peek(const void *address, unsigned int size)
{
	return Field(address, size).latest();
}

void stamp(bool fenced, struct clock *clock)
{
	rl::preemption_disabler indivisible(rl::ctx());
	rl::thread_info_base *thread = rl::ctx().threadx_;

	clock->seen[thread->index_] = ++thread->own_acq_rel_order_;
	fence(fenced ? FULL : RELAXED, true);
	for (int cpu = 0; cpu < rl::ctx().get_thread_count(); cpu++)
		clock->seen[cpu] = thread->acq_rel_order_[cpu];
}

/* Relacy picks threads uniformly, so ask it until it picks the one that we want. */
void await_turn()
{
	while (wanted != unsigned(rl::ctx().current_thread()))
		rl::ctx().sched();
}

void switch_to(unsigned int cpu)
{
	wanted = cpu;
	await_turn();
}

void offer(bool waiting)
{
	if (waiting)
		rl::yield(1, $);
	else
		rl::ctx().sched();
}

const struct backend steered = { switch_to, nullptr, step, peek, stamp };
const struct backend searching = { nullptr, offer, step, peek, stamp };

template <int cpus, const struct backend *backend>
struct Execution : rl::test_suite<Execution<cpus, backend>, cpus> {
	void before()
	{
		wanted = 0;
		driver->begin(backend);
	}

	void thread(unsigned int cpu)
	{
		if (!backend->offer)
			await_turn();
		wanted = driver->cpu(cpu);
	}

	void after()
	{
		for (; live_count; live[--live_count]->address = 0)
			live[live_count - 1]->atomic().~Atomic();
		RL_UNTIL(!driver->end());
	}
};

template <typename Test>
bool simulate(const struct driver *with, rl::test_params &params)
{
	std::ostream nowhere(nullptr);

	driver = with;
	params.output_stream = params.progress_stream = &nowhere;
	params.execution_depth_limit = UINT32_MAX;
	if (rl::simulate<Test>(params))
		return true;
	if (params.test_result == rl::test_result_until_condition_hit)
		return false;
	fprintf(stderr, "Relacy stopped: %s\n", rl::test_result_str(params.test_result));
	abort();
}

}

void relacy_random(const struct driver *with, unsigned int seed)
{
	rl::test_params params;
	char first[16];

	snprintf(first, sizeof(first), "%u ", seed);
	params.initial_state = first;
	params.iteration_count = UINT64_MAX;
	simulate<Execution<RUN_CPUS, &steered>>(with, params);
}

bool relacy_bounded(const struct driver *with, unsigned int preemptions)
{
	rl::test_params params;

	params.search_type = rl::sched_bound;
	params.context_bound = preemptions;
	return simulate<Execution<BOUNDED_CPUS, &searching>>(with, params);
}
