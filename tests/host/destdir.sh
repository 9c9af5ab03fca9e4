#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the host: make install, under DESTDIR.  What is installed does not matter here, so the
# checkout has an empty module and a wfctl of one line.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/lib.sh
. "$ROOT/tests/lib.sh"

unset DEPMOD INSTALL_MOD_STRIP KBUILD_SIGN_PIN SIGN_CERT SIGN_KEY
stock=$("$ROOT/scripts/kernel.sh" 6.12)/build
release=$(kernel_release "$stock")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
dest="$scratch/a root"
modules=$dest/lib/modules/$release

mkdir -p checkout/{build/tools,include/uapi/linux}
cp -R "$ROOT"/{Makefile,scripts} checkout
echo 'obj-m := waitfree.o' >checkout/Kbuild
printf '#include <linux/module.h>\nMODULE_LICENSE("GPL");\n' >checkout/waitfree.c
logged "$BUILD/log/destdir.log" make -C "$stock" M="$scratch/checkout" \
	CONFIG_DEBUG_INFO_BTF_MODULES= modules

# The same kernel, for the many runs that need no more of Kbuild than a copy.
mkdir -p quick/include/{config,generated}
cp "$stock/include/generated/utsrelease.h" quick/include/generated
touch quick/include/config/auto.conf
# shellcheck disable=SC2016 # for make
printf 'modules_install:\n\tinstall -Dt $(MODLIB)/$(INSTALL_MOD_DIR) $(M)/*.ko\n' >quick/Makefile

# run TARGET ARGUMENT...
run() {
	command make -sC checkout -o all -o wfctl DESTDIR="$dest" KDIR="$scratch/quick" \
		PREFIX=/usr "$@"
}

# edition TEXT: make each file differ from the one that is installed.
edition() {
	echo "$1" | tee -a checkout/{waitfree.ko,Module.symvers,build/tools/wfctl{,.8}} \
		checkout/{include/uapi/linux/waitfree_bpf.h,scripts/percpu_counter.cocci} \
		>checkout/include/uapi/linux/waitfree.h
}

state() {
	[ -e "$dest" ] || return 0
	find "$dest" -type d -printf '%P %m\n' -o -printf '%P %m %s %T@ %l\n' | sort
	find "$dest" -type f -exec cksum {} + | sort
}

# harmless NAME MESSAGE COMMAND...: it fails, says so, and changes nothing.
harmless() {
	local before output

	before=$(state)
	output=$(outcome "${@:3}")
	[[ $output != *"$2"*"status 2" || $output = *SSL* ]] || output=$2
	same "$1" "$2 $before" "$output $(state)"
}

# faulty COMMAND...: they count their calls, and one fails in its turn, before or after its work.
faulty() {
	local command

	rm -rf faulty
	mkdir faulty
	for command in "$@"; do
		cat >"faulty/$command" <<-END
			#!/bin/sh
			read -r left <"$scratch/turn"
			echo \$((left - 1)) >"$scratch/turn"
			[ "\$left" = 1 ] || exec $(command -v "$command") "\$@"
			echo $command >>"$scratch/failed"
			[ "\$FAULT" = before ] || $(command -v "$command") "\$@"
			exit 1
		END
		chmod +x "faulty/$command"
	done
}

# sweep NAME COMMANDS before|after TARGET...: fail at each call in turn, until the target is made.
sweep() {
	local before turn=1 harmed=

	# shellcheck disable=SC2086 # a list of names
	faulty $2
	before=$(state)
	: >failed
	while echo $turn >turn && ! FAULT=$3 PATH=$scratch/faulty:$PATH run "${@:4}" &>/dev/null; do
		[ "$(state)" = "$before" ] || harmed+=" $turn"
		[ $((turn++)) = "$(wc -l <failed)" ] || die "$1: it fails with no fault"
	done
	same "$1, at each of $((turn - 1)) calls" "$2; $((turn - 1)) faults; harm at:" \
		"$(sort -u failed | xargs); $(wc -l <failed) faults; harm at:$harmed"
}

edition first
sweep "a first install that fails leaves nothing" mv before install
silent "DESTDIR gets no index" find "$dest" -name 'modules.*'
touch "$modules"/{modules.{order,builtin},updates/waitfree/dropped.ko}
edition second
sweep "one that fails over another changes nothing" "cp depmod install mkdir mv" after \
	install DEPMOD=depmod
same "one that succeeds replaces every file" \
	"second second second second second second second second second" \
	"$(find "$dest" -type f ! -name 'modules.*' -exec tail -qn 1 {} + | grep -ao '[a-z]*$' |
		sed 's/.*second/second/' | xargs)"
same "and removes a module that is no longer built" waitfree.ko "$(ls "$modules/updates/waitfree")"
same "and depmod sees only the new one" updates/waitfree/waitfree.ko: \
	"$(cat "$modules/modules.dep")"

edition third
cat >spoil <<'END'
#!/bin/sh
cd "$2/lib/modules/$3" || exit
echo spoilt | tee modules.dep >modules.dep.tmp
rm modules.alias
[ -z "$SIGNAL" ] || exec kill "-$SIGNAL" $PPID
exit 1
END
chmod +x spoil
harmless "a depmod that fails half way changes nothing" "depmod failed" \
	run install DEPMOD="$scratch/spoil"
harmless "nor in make uninstall" "depmod failed" run uninstall DEPMOD="$scratch/spoil"
harmless "nor does a depmod that is missing" "depmod failed" run install DEPMOD=/no/depmod
for signal in HUP TERM; do
	harmless "nor SIG$signal" "nothing was changed" \
		run install DEPMOD="$scratch/spoil" SIGNAL=$signal
done
harmless "nor a PREFIX that is a file" "is not a directory" run install PREFIX=/usr/sbin/wfctl
mkdir -p "$dest/opt/sbin/wfctl/kept"
harmless "nor a directory in a file's place" "wfctl is a directory" run install PREFIX=/opt
rm -r "$dest/opt"
for file in waitfree.ko build/tools/wfctl.8; do
	mv "checkout/$file" away
	harmless "nor a missing $file" "${file##*/}" run install KDIR="$stock"
	mv away "checkout/$file"
done

touch "$modules/updates/waitfree/waitfree.ko.waitfree-old" "$dest/usr/sbin/wfctl.waitfree-new"
run uninstall 2>/dev/null
silent "uninstall leaves nothing, even of a run that was killed" \
	find "$dest" -name '*waitfree*' -o -name 'wfctl*'

# make_key NAME OPTION...: NAME.key, and NAME.der to check it with.
make_key() {
	openssl req -new -x509 -newkey rsa:2048 -subj "/CN=$1" -keyout "$1.key" -outform DER \
		-out "$1.der" "${@:2}" 2>/dev/null
	openssl x509 -inform DER -in "$1.der" -out "$1.pem"
}

unpacked() {
	local file=("$modules"/updates/waitfree/*)

	case ${file[0]} in
	*.gz) gzip -dc ;;
	*.xz) xz -dc ;;
	*.zst) zstd -dc ;;
	*) cat ;;
	esac <"${file[0]}"
}

# The certificate that verifies the installed module, whose contents must be those built.
signer() {
	local size certificate

	unpacked >module
	cmp -s module checkout/waitfree.ko && echo nobody && return
	# After the module come the signature, 12 bytes that describe it, and a marker of 28.
	size=$(stat -c %s checkout/waitfree.ko)
	tail -c +$((size + 1)) module | head -c -40 >signature
	head -c "$size" module >contents
	cmp contents checkout/waitfree.ko
	for certificate in *.pem; do
		! openssl cms -verify -binary -inform DER -in signature -content contents \
			-noverify -certfile "$certificate" &>/dev/null || echo "${certificate%.pem}"
	done
}

# signs NAME SIGNER MESSAGE ARGUMENT...
signs() {
	local output

	output=$(outcome run install "${@:4}")
	[[ $output != *"$3"*"status 0" || $output =~ SSL|[Ee]rror|[Ww]arning ]] || output=$3
	same "$1" "$2: $3" "$(signer): $output"
}

make_key named -nodes
make_key kernel -nodes
make_key dkms -nodes
make_key locked -passout pass:secret
named=("SIGN_KEY=$scratch/named.key" "SIGN_CERT=$scratch/named.der")
locked=("SIGN_KEY=$scratch/locked.key" "SIGN_CERT=$scratch/locked.der")

signs "with no key, it says what Secure Boot needs" nobody "mokutil --import" KDIR="$stock"
signs "SIGN_KEY signs" named "signed with $scratch/named.key" KDIR="$stock" "${named[@]}"
run install KDIR="$stock" INSTALL_MOD_STRIP=1 "${named[@]}" 2>/dev/null
same "a module is stripped before it is signed" "named 0" \
	"$(modinfo -F signer "$modules"/updates/waitfree/*) $(unpacked | grep -ac '[.]debug_info')"

# From here the quick kernel takes signatures, and compresses.
mkdir quick/{certs,output,scripts}
printf 'CONFIG_MODULE_SIG_%s\n' HASH=sha256 KEY=output/signing_key.pem \
	>quick/include/config/auto.conf
cp "$stock/scripts/sign-file" quick/scripts
# shellcheck disable=SC2016 # for make
printf '\txz -0 $(MODLIB)/$(INSTALL_MOD_DIR)/*.ko\n' >>quick/Makefile

harmless "a key that is missing is refused" "cannot read SIGN_KEY" run install SIGN_KEY=/no/key
harmless "and a certificate alone" "needs SIGN_KEY" run install "${named[1]}"
harmless "and another key's certificate" "cannot sign" run install "${named[0]}" "${locked[1]}"
harmless "and a key without its passphrase" KBUILD_SIGN_PIN run install "${locked[@]}"
KBUILD_SIGN_PIN=secret signs "with it, that key signs" locked "signed with" "${locked[@]}"
cat named.{key,pem} >both
signs "one file can have both key and certificate" named "signed with" SIGN_KEY="$scratch/both"
same "and the kernel's xz can unpack it" CRC32 \
	"$(xz --robot --list "$modules"/updates/waitfree/* | awk '$1 == "file" { print $7 }')"

install -D dkms.key "$dest/var/lib/dkms/mok.key"
install -D dkms.der "$dest/var/lib/dkms/mok.pub"
signs "DKMS's key signs" dkms "signed with $dest/var/lib/dkms/mok.key"
install -D named.key "$dest/var/lib/shim-signed/mok/MOK.priv"
install -D named.der "$dest/var/lib/shim-signed/mok/MOK.der"
signs "also where Ubuntu keeps it" named "MOK.priv"
install -Dt "$dest/keys/$release" dkms.{key,der}
install -D /dev/stdin "$dest/etc/dkms/framework.conf.d/keys.conf" <<'END'
mok_signing_key="/keys/$kernelver/dkms.key" # a comment
mok_certificate=/keys/${kernelver}/dkms.der
# mok_certificate=/var/lib/dkms/mok.pub
END
signs "and where its settings say" dkms "signed with $dest/keys/$release/dkms.key"

cat kernel.{key,pem} >quick/output/signing_key.pem
cp kernel.der quick/certs/signing_key.x509
signs "the kernel's own key comes before DKMS's" kernel "output/signing_key.pem"
signs "and SIGN_KEY before both" named "signed with" "${named[@]}"
signs "SIGN_KEY=none uses none" nobody installed SIGN_KEY=none
sed -i /MODULE_SIG/d quick/include/config/auto.conf
signs "a kernel that checks no signatures gets none" nobody "checks no" "${named[@]}"
