#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: all that state a version agree with dkms.conf.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

cd "$ROOT"
version=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)
releases=$(sed -n 's/^waitfree (\(.*\)).*/\1/p' debian/changelog)
tools wfctl

same "the module has the version" "MODULE_VERSION(\"$version\");" \
	"$(grep ^MODULE_VERSION src/module.c)"
same "and so have the packages" "$version" "${releases%%$'\n'*}"
same "and the changelog, with every release" "$releases" "$(sed -n 's/^## //p' CHANGELOG.md)"
same "and wfctl" "wfctl $version" "$("$(tools_dir)/wfctl" --version)"
same "each release is higher than the last, so that DKMS replaces its module" \
	"$(sort -ruV <<<"$releases")" "$releases"
