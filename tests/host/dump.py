# SPDX-License-Identifier: GPL-2.0
"""dump.py SOCKET FILE: dump the guest of that QMP socket once it stops."""

import json
import socket
import sys
import time

qmp = socket.socket(socket.AF_UNIX)
deadline = time.monotonic() + 120
while qmp.connect_ex(sys.argv[1]):
    assert time.monotonic() < deadline, "QEMU did not start"
    time.sleep(0.1)
replies = map(json.loads, qmp.makefile())


def execute(command, **arguments):
    request = {"execute": command, "arguments": arguments}
    qmp.sendall(json.dumps(request).encode())
    for reply in replies:
        assert "error" not in reply, reply
        if "return" in reply:
            return reply["return"]


execute("qmp_capabilities")
while execute("query-status")["status"] != "shutdown":
    time.sleep(0.1)
# Older drgn needs virtual addresses, as /proc/vmcore has them.
execute("dump-guest-memory", paging=True, protocol="file:" + sys.argv[2])
execute("quit")
