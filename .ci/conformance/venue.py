"""The real binary on its default addresses, with a listener on its multicast feed.

`optiq` is a strict client built from Euronext's XML schemas, sharing no code with Recinto. Run
these tests in a network namespace of their own, with the binary's path in RECINTO.
"""

import os
import select
import socket
import subprocess
import tempfile
import unittest
from typing import Any

import optiq

RECINTO = os.environ["RECINTO"]
GROUP = "239.255.70.1"
BY_ORDER, BY_LEVEL, TRADES = 10001, 10002, 10003

Message = dict[str, Any]


class VenueTest(unittest.TestCase):
    """A test with a new venue of its own."""

    def serve(self, rulebook: str, *flags: str) -> None:
        self.folder = self.enterContext(tempfile.TemporaryDirectory())
        self.recinto("init", self.folder, "--rulebook", rulebook)
        self.channels = [self.listen(port) for port in (7101, 7102, 7103)]
        command = [RECINTO, "serve", self.folder, *flags]
        quiet = {**os.environ, "RECINTO_LOG": "warn"}
        server = self.enterContext(subprocess.Popen(command, stdout=subprocess.PIPE, env=quiet))
        self.addCleanup(server.terminate)
        assert server.stdout is not None
        self.assertIn(b"127.0.0.1:7001", server.stdout.readline())

    def recinto(self, *words: str) -> str:
        return subprocess.run([RECINTO, *words], check=True, capture_output=True, text=True).stdout

    def listen(self, port: int) -> socket.socket:
        channel = self.enterContext(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        channel.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        channel.bind((GROUP, port))
        membership = socket.inet_aton(GROUP) + socket.inet_aton("127.0.0.1")
        channel.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        return channel

    def member(self, access: int) -> Any:
        session = optiq.Session(("127.0.0.1", 7001), access, f"{access:08}")
        self.addCleanup(session.socket.close)
        self.assertEqual(session.logon["exchangeID"], "EURONEXT")
        self.assertEqual(session.receive()["message"], "InstrumentSynchronizationList")
        return session

    def replies(self, session: Any, *names: str) -> list[Message]:
        """Checks the kinds of the next replies, and returns them."""
        messages: list[Message] = [session.receive(30) for _ in names]
        self.assertEqual([message["message"] for message in messages], list(names))
        return messages

    def feed(self, quiet: float = 0.5) -> list[Message]:
        """Decodes every packet that arrives before a silence."""
        messages: list[Message] = []
        while ready := select.select(self.channels, [], [], quiet)[0]:
            messages += optiq.read_packet(ready[0].recv(2048))
        return messages
