#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# sign.sh RELEASE MODULE...: sign modules for the kernel in KDIR, or say why they are not.
#
# The key is the first that there is of SIGN_KEY, the kernel's own, and that of the DKMS under
# DESTDIR.  Kbuild would try only the second, and takes a failure for success.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

release=$1
shift
root=${DESTDIR:-}

kernel_option() {
	sed -n "s/^CONFIG_$1=//p" "$KDIR/include/config/auto.conf" | tr -d '"'
}

# DKMS runs its settings as a script.  Here they are only read, as they may be another system's.
dkms_setting() {
	local value

	value=$(cat "$root"/etc/dkms/framework.conf{,.d/*.conf} 2>/dev/null |
		sed -En "s/^\s*$1=//p" | sed -E 's/\s+(#.*)?$//' | tail -n 1 | tr -d "\"'") || true
	value=${value//\$\{kernelver\}/$release}
	echo "${value//\$kernelver/$release}"
}

readable() {
	[[ $1 = pkcs11:* || (-f $1 && -r $1) ]]
}

# under DIRECTORY KEY: a key in a token has no path.
under() {
	[[ $2 = pkcs11:* ]] || echo -n "$1"
	echo "$2"
}

# take KEY CERTIFICATE
take() {
	key=$1 certificate=$2
	readable "$key" && readable "$certificate"
}

find_key() {
	local own mok public

	own=$(kernel_option MODULE_SIG_KEY)
	[[ $own = /* ]] || own=$(under "$KDIR/" "$own")
	take "$own" "$KDIR/certs/signing_key.x509" && return

	mok=$(dkms_setting mok_signing_key)
	public=$(dkms_setting mok_certificate)
	# Ubuntu's DKMS keeps its key with the boot loader's files.
	[ -z "$mok" ] && take "$root"/var/lib/shim-signed/mok/MOK.{priv,der} && return
	take "$(under "$root" "${mok:-/var/lib/dkms/mok.key}")" \
		"$root${public:-/var/lib/dkms/mok.pub}"
}

sign() {
	local output

	output=$("$KDIR/scripts/sign-file" "$hash" "$key" "$certificate" "$1" 2>&1) && return
	# Of OpenSSL's stack of errors, only the first reason means anything to a user.
	output=$(awk -F: '/SSL error/ && !ssl { ssl = $5 } { last = $0 }
		END { print ssl ? ssl : last }' <<<"$output")
	die "cannot sign with the key $key and the certificate $certificate: $output
A passphrase goes in KBUILD_SIGN_PIN, and SIGN_KEY=none installs the module unsigned."
}

# The signature is inside the compression, and the kernel's own xz takes only these options.
sign_packed() {
	local pack

	case $1 in
	*.gz) pack=(gzip -n) ;;
	*.xz) pack=(xz --check=crc32 --lzma2=dict=1MiB) ;;
	*.zst) pack=(zstd -q --rm) ;;
	esac
	"${pack[@]}" -d "$1"
	sign "${1%.*}"
	"${pack[@]}" "${1%.*}"
}

[[ -n ${SIGN_KEY:-} || -z ${SIGN_CERT:-} ]] || die "SIGN_CERT needs SIGN_KEY"
[ "${SIGN_KEY:-}" != none ] || exit 0
hash=$(kernel_option MODULE_SIG_HASH)
if [ -z "$hash" ]; then
	[ -z "${SIGN_KEY:-}" ] || say "not signed, as Linux $release checks no signatures"
	exit 0
elif [ -n "${SIGN_KEY:-}" ]; then
	readable "$SIGN_KEY" || die "cannot read SIGN_KEY, $SIGN_KEY"
	take "$SIGN_KEY" "${SIGN_CERT:-$SIGN_KEY}" || die "cannot read SIGN_CERT, $SIGN_CERT"
elif ! find_key; then
	say "the module is not signed, as there is no key.  Under Secure Boot it will not load:
   make a key, enrol it with 'mokutil --import', and install with SIGN_KEY= and SIGN_CERT=.
   Documentation/installing.rst has the commands."
	exit 0
fi

for module in "$@"; do
	if [[ $module = *.ko ]]; then sign "$module"; else sign_packed "$module"; fi
done
say "signed with $key; the kernel must trust $certificate"
