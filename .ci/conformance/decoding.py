"""Decoding with packages that know nothing of Recinto: `sbe`, `lz4` and `dpkt`."""

import socket
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dpkt
import lz4.block
import optiq
import sbe
from venue import NOTICE_SCHEMA, PATIENCE, Message


def schema(path: Path) -> Any:
    with path.open() as file:
        return sbe.Schema.parse(file)


MARKET_DATA = schema(optiq.SCHEMAS / "market-data-6.67.xml")
ORDER_ENTRY = schema(optiq.SCHEMAS / "order-entry-6.67.xml")
DROP_COPY = schema(optiq.SCHEMAS / "drop-copy-6.67.xml")
OWN = schema(Path(__file__).parents[2] / "codec/schemas/recinto.xml")
COMPRESSED = 1


def decode(frame: bytes, *schemas: Any) -> Message:
    """Decodes a frame with the first of the schemas that has its template, or else with ours."""
    template, schema_id = struct.unpack_from("<HH", frame, 4)
    known = [OWN] if schema_id == NOTICE_SCHEMA else schemas
    decoded = next(each for each in known if template in each.messages).decode(frame[2:])
    return {"message": decoded.message_name, **decoded.value}


def read_capture(path: Path) -> Iterator[Message]:
    """Every message in a pcap file, with what its datagram says of it."""
    with path.open("rb") as file:
        for _, captured in dpkt.pcap.Reader(file):
            ip = dpkt.ethernet.Ethernet(captured).data
            _, packet, flags, channel = struct.unpack_from("<QIHH", ip.data.data)
            body = ip.data.data[16:]
            if flags & COMPRESSED:
                body = lz4.block.decompress(body, uncompressed_size=8192)
            to = (socket.inet_ntoa(ip.dst), ip.data.dport)
            header = {"to": to, "channel": channel, "packet": packet, "flags": flags}
            while body:
                length = int.from_bytes(body[:2], "little")
                yield {**header, **decode(body[:length], MARKET_DATA)}
                body = body[length:]


class Wire:
    """A connection to order entry or drop copy, which keeps all that it is sent."""

    def __init__(self, port: int, access: int) -> None:
        self.firm = f"{access:08}"
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=PATIENCE)
        self.stream = self.socket.makefile("rb")
        self.heard: list[Message] = []
        self.sent = 0
        self.send("Logon", logicalAccessID=access, oEPartitionID=0, queueingIndicator=1)

    def close(self) -> None:
        self.stream.close()
        self.socket.close()

    def send(self, name: str, **values: Any) -> None:
        self.socket.sendall(optiq.ORDER_ENTRY.encode(name, **values))

    def request(self, name: str, **values: Any) -> None:
        """Sends a request about the first instrument, whose client id is its number."""
        self.sent += 1
        common = {"clMsgSeqNum": self.sent, "clientOrderID": self.sent, "firmID": self.firm}
        if name != "DeclarationCancelAndRefusal":
            common["executionWithinFirmShortCode"] = 7
        self.send(name, symbolIndex=1, **common, **values)

    def next(self, name: str) -> Message:
        """Reads on to the next message of this kind."""
        while True:
            length = self.stream.read(2)
            assert length, f"the connection closed before any {name}"
            frame = length + self.stream.read(int.from_bytes(length, "little") - 2)
            self.heard.append(decode(frame, ORDER_ENTRY, DROP_COPY))
            if self.heard[-1]["message"] == name:
                return self.heard[-1]
            if self.heard[-1]["message"] == "TestRequest":
                self.send("Heartbeat")
