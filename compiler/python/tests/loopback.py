"""Runs a command with loopback up: `unshare -rn python loopback.py COMMAND...`.

Dask looks for an outside address when it starts. In a new network namespace there is none.
"""

import fcntl
import os
import socket
import struct
import sys

SET_FLAGS, UP = 0x8914, 1

with socket.socket() as any_socket:
    fcntl.ioctl(any_socket, SET_FLAGS, struct.pack("16sH22x", b"lo", UP))
os.execvp(sys.argv[1], sys.argv[1:])
