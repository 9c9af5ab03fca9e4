# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh source=tests/lib.sh
# In a stock guest, with the modules that install.sh left.
. ./lib.sh

mkdir /lib
ln -s /job/modules /lib/modules
modprobe wf_bucket
same "on $(uname -r), modprobe of the dependant pulls in waitfree" "waitfree wf_bucket," \
	"$(awk '$1 == "waitfree" { print $1, $4 }' /proc/modules)"
same "and the dependant runs" "wf_bucket: 100 of 4000 requests granted" \
	"$(dmesg | grep -o 'wf_bucket: .* granted')"
if [ -e wfctl ]; then
	ln -s /job /lib64
	same "and so does the installed wfctl" "create c: ok" \
		"$(echo create c counter | LD_LIBRARY_PATH=/job wfctl run)"
fi
