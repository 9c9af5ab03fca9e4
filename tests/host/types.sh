#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: the macros of the typed snapshot and the peak refuse what they should.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/linux"
sed -n 's/^#include <\(linux\/.*\)>/\1/p' "$ROOT"/include/waitfree/{,private/}*.h | sort -u |
	grep -vE '/(errno|limits|types)\.h' | (cd "$scratch" && xargs touch)
cat >"$scratch/scene.h" <<'END'
#include <waitfree/peak.h>
#include <waitfree/snapshot.h>
struct route { u32 gateway, hops, mtu; } now;
struct twin { u32 gateway, hops, mtu; } twin;
struct padded { u8 small; u64 large; } padded;
struct arg { u8 byte[WF_SNAPSHOT_ARG_MAX + MORE]; } arg;
struct result { u8 byte[WF_SNAPSHOT_RESULT_MAX + MORE]; } result;
const struct route fixed;
u32 number;
s32 negative;
DECLARE_WF_SNAPSHOT(struct route, s);
DECLARE_WF_SNAPSHOT(struct padded, gaps);
DECLARE_WF_SNAPSHOT(u32, scalar);
DECLARE_WF_SNAPSHOT(u32[3], array);
u32 three[3];
void both(struct route *, const u32 *, u32 *);
void bare(struct route *, const u32 *);
void other(struct twin *, const u32 *, u32 *);
void writes_arg(struct route *, u32 *, u32 *);
int returns(struct route *, const u32 *, u32 *);
void long_arg(struct route *, const struct arg *);
void long_result(struct route *, const u32 *, struct result *);
void untyped_arg(struct route *, const void *);
void untyped_result(struct route *, const u32 *, void *);
void whole_array(struct route *, const u32 (*)[3], u32 (*)[3]);
void wrapped(struct route *, const u32 *);
WF_SNAPSHOT_UPDATER(wrapped, value, arg)
END

# verdict CODE OPTION...: "compiles", or the compiler's first error.
verdict() {
	if echo "void f(void) { $1; }" | "$cc" -xc -fsyntax-only -w -DMORE=0 "${@:2}" \
		-include "$ROOT/tools/host/kernel.h" -include "$scratch/scene.h" \
		-I"$ROOT/include" -I"$ROOT/tools/host/native" -I"$scratch" - 2>"$scratch/errors"
	then
		echo compiles
	else
		grep -m 1 'error:' "$scratch/errors"
	fi
}

# refused MESSAGE CODE OPTION...
refused() {
	local said

	said=$(verdict "${@:2}")
	[[ $said != *"$1"* ]] || said=$1
	same "$cc refuses $2" "$1" "$said"
}

for cc in gcc clang-19; do
	command -v $cc >/dev/null || continue
	same "$cc takes the right types, up to the limits" compiles "$(verdict '
		DECLARE_WF_SNAPSHOT(u8[WF_SNAPSHOT_BYTES_MAX], most);
		wf_snapshot_get(&s, &now); wf_snapshot_set(&s, &fixed);
		wf_snapshot_update(&s, both, &number, &number); wf_snapshot_update(&s, bare, &number);
		wf_snapshot_update(&s, long_arg, &arg);
		wf_snapshot_update(&s, whole_array, &three, &three);
		wf_snapshot_update(&s, long_result, &number, &result)')"
	same "$cc takes the greatest first value of a peak" compiles \
		"$(verdict 'static struct wf_peak peak = WF_PEAK_INIT(WF_PEAK_MAX)')"
	refused void 'static struct wf_peak peak = WF_PEAK_INIT(-1)'
	refused void 'static struct wf_peak peak = WF_PEAK_INIT(WF_PEAK_MAX + 1)'
	same "$cc takes a compound literal as a new value" compiles "$(verdict '
		wf_snapshot_set(&s, &(struct route){ 1, 2, 3 });
		wf_snapshot_cmpxchg(&s, &now, &(struct route){ 1, 2, 3 })')"
	refused 'too large' 'DECLARE_WF_SNAPSHOT(u8[WF_SNAPSHOT_BYTES_MAX + 1], more)'
	refused 'is empty' 'DECLARE_WF_SNAPSHOT(struct {}, none)'
	refused 'not of the type' 'wf_snapshot_get(&s, &twin)'
	refused 'not of the type' 'wf_snapshot_get(&s, (void *)&now)'
	refused 'is const' 'wf_snapshot_get(&s, &fixed)'
	refused 'not of the type' 'wf_snapshot_set(&s, &twin)'
	for call in 'other, &number, &number' 'both, &negative, &number' 'both, &number, &negative' \
		'writes_arg, &number, &number' 'returns, &number, &number' 'bare, &negative' \
		'both, &number' 'bare, &number, &number'; do
		refused 'does not take these types' "wf_snapshot_update(&s, $call)"
	done
	for call in 'untyped_arg, NULL' 'untyped_arg, (const void *)&now' 'bare, three' \
		'untyped_result, &number, (void *)&now' 'both, &number, three'; do
		refused 'address of a whole object' "wf_snapshot_update(&s, $call)"
	done
	refused 'argument is too large' 'wf_snapshot_update(&s, long_arg, &arg)' -UMORE -DMORE=1
	refused 'result is too large' 'wf_snapshot_update(&s, long_result, &number, &result)' \
		-UMORE -DMORE=1
	refused WF_SNAPSHOT_UPDATER 'wf_snapshot_update(&s, bare, &number)' -DCONFIG_CFI_CLANG
	same "$cc takes a wrapped function under kCFI" compiles \
		"$(verdict 'wf_snapshot_update(&s, wrapped, &number)' -DCONFIG_CFI_CLANG)"

	same "$cc compares a plain struct" compiles "$(verdict 'wf_snapshot_cmpxchg(&s, &now, &fixed)')"
	same "$cc compares an integer and an array" compiles "$(verdict '
		wf_snapshot_cmpxchg(&scalar, &number, &number);
		wf_snapshot_cmpxchg(&array, &three, &three)')"
	refused 'is const' 'wf_snapshot_cmpxchg(&s, &fixed, &now)'
	refused 'not of the type' 'wf_snapshot_cmpxchg(&s, &now, &twin)'
	if [ $cc = gcc ]; then
		same "gcc compares a padded struct" compiles \
			"$(verdict 'wf_snapshot_cmpxchg(&gaps, &padded, &padded)')"
	else
		refused 'cannot skip padding' 'wf_snapshot_cmpxchg(&gaps, &padded, &padded)'
	fi
done
