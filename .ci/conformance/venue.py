"""The real binary on its default addresses, with a listener on its multicast feed.

`optiq` is a strict client built from Euronext's XML schemas, sharing no code with Recinto. Run
these tests in a network namespace of their own, with the binary's path in RECINTO.
"""

import itertools
import json
import os
import select
import socket
import struct
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable, Iterator
from decimal import Decimal
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import optiq

RECINTO = os.environ["RECINTO"]
GROUP = "239.255.70.1"
BY_ORDER, BY_LEVEL, TRADES = 10001, 10002, 10003
OFF_BOOK = "Cash_On_Exchange_Off_book"
PATIENCE = 60
NOTICE = struct.Struct("<HHHHHQQI2s500s")
NOTICE_SCHEMA = 7001
MARKER = 9000
PERSISTENT: dict[str, Any] = {"executionInstruction": {"DisabledCancelOnDisconnectIndicator"}}
ORDER_ACTIONS = {
    "NewOrder": "add",
    "DeletionOfIdentifiedOrder": "delete",
    "ModificationOfExistingOrderWithoutLossOfPriority": "reduce",
    "ModificationOfExistingOrderWithLossOfPriority": "requeue",
    "RetransmissionOfAllOrders": "resend",
}

Message = dict[str, Any]


def read_packet(packet: bytes) -> Iterator[Message]:
    """As `optiq.read_packet`, but also knows the operator's notice."""
    header, body = packet[: optiq.PACKET.size], packet[optiq.PACKET.size :]
    assert len(packet) <= 1400
    while body:
        length, _, _, schema, _ = optiq.FRAME.unpack_from(body)
        frame, body = body[:length], body[length:]
        if schema != NOTICE_SCHEMA:
            yield from optiq.read_packet(header + frame)
            continue
        _, block, template, _, version, number, _, symbol, group, text = NOTICE.unpack(frame)
        assert (block, template, version) == (length - optiq.FRAME.size, 7000, 1)
        _, sequence, _, channel = optiq.PACKET.unpack(header)
        yield {
            "message": "Notice",
            "channel": channel,
            "packet": sequence,
            "mDSeqNum": number,
            "symbolIndex": None if symbol == 0xFFFF_FFFF else symbol,
            "instrumentGroupCode": group.rstrip(b"\0").decode() or None,
            "text": text.rstrip(b"\0").decode(),
        }


class VenueTest(unittest.TestCase):
    """A test with a new venue of its own."""

    def serve(self, rulebook: str, *flags: str) -> None:
        self.init(rulebook)
        self.start(*flags)

    def init(self, rulebook: str) -> None:
        self.folder = self.enterContext(tempfile.TemporaryDirectory())
        self.recinto("init", self.folder, "--rulebook", rulebook)
        self.channels = [self.listen(port) for port in (7101, 7102, 7103)]

    def start(self, *flags: str) -> None:
        command = [RECINTO, "serve", self.folder, *flags]
        quiet = {**os.environ, "RECINTO_LOG": "warn"}
        server = self.enterContext(subprocess.Popen(command, stdout=subprocess.PIPE, env=quiet))
        self.addCleanup(server.terminate)
        self.server = server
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
            messages += read_packet(ready[0].recv(2048))
        return messages


def px(price: str) -> int:
    return int(Decimal(price) * 10_000)


def decimal(price: int | None) -> str:
    return "-" if price is None else f"{Decimal(price) / 10_000:f}"


def size(quantity: int | None, price: int | None) -> str:
    return decimal(price) if quantity is None else f"{quantity}@{decimal(price)}"


def entries(message: Message) -> list[Message]:
    """The parts of a feed message that each name an instrument."""
    groups = ("Updates", "Orders", "Prices", "MarketStates")
    return next((message[group] for group in groups if group in message), [message])


class Member:
    """A session that names its orders and keeps its replies until a test reads them."""

    def __init__(self, session: Any, names: dict[int, str], priorities: dict[int, str]) -> None:
        self.session, self.names, self.priorities = session, names, priorities
        self.inbox: list[Message] = []

    def sync(self) -> None:
        """Collects all that is owed, by waiting for the refusal of a request sent behind it."""
        unknown = {"symbolIndex": 1, "orderID": 1, "orderSide": "Buy", "orderType": "Limit"}
        self.session.send(self.session.request("CancelRequest", clientOrderID=MARKER, **unknown))
        while (reply := self.session.receive(PATIENCE)).get("clientOrderID") != MARKER:
            self.inbox.append(reply)

    def request(self, kind: str, **values: Any) -> None:
        common = {"clMsgSeqNum": 1, "firmID": self.session.firm, "clientOrderID": 1}
        self.session.send(optiq.ORDER_ENTRY.encode(kind, symbolIndex=1, **common, **values))
        self.sync()

    def order(
        self, name: str, side: str | int, terms: str, symbol: int = 1, **more: Any
    ) -> Message:
        """Enters `terms`, as in `5@10.01` or `5` at market, and returns the first reply."""
        quantity, _, limit = terms.partition("@")
        price = px(limit) if limit else None
        self.session.send(self.session.new_order(2, symbol, side, int(quantity), price, **more))
        unread = len(self.inbox)
        self.sync()
        reply = next(reply for reply in self.inbox[unread:] if reply.get("clientOrderID") == 2)
        if reply["message"] == "Ack":
            self.names[reply["orderID"]] = name
            self.priorities[reply["orderPriority"]] = name
        return reply

    def buy(self, name: str, terms: str, **more: Any) -> Message:
        return self.order(name, "Buy", terms, **more)

    def declare(self, side: str, counterparty: str, price: int, **more: Any) -> None:
        self.request(
            "DeclarationEntry",
            eMM=OFF_BOOK,
            operationType="Declaration_of_a_trade_outside_the_book",
            enteringCounterparty=counterparty,
            side=side,
            quantity=50,
            price=price,
            accountType="House",
            tradingCapacity="Dealing_on_own_account",
            executionWithinFirmShortCode=7,
            **more,
        )

    def sell(self, name: str, terms: str, **more: Any) -> Message:
        return self.order(name, "Sell", terms, **more)

    def describe(self, reply: Message) -> str:
        kind: str = reply["message"]
        name = self.names.get(reply.get("orderID", 0))
        match kind:
            case "Ack":
                return f"{reply['ackType']} {name}"
            case "Fill":
                traded = size(reply["lastShares"], reply["lastTradedPx"])
                return f"Fill {name} {traded} leaves {reply['leavesQty']}"
            case "Kill":
                return f"Kill {name} {reply['killReason']}"
            case "Reject" | "DeclarationEntryReject":
                return f"{kind} {reply['errorCode']}"
            case "TradeBustNotification":
                return f"Bust {size(reply['lastShares'], reply['lastTradedPx'])}"
            case "DeclarationNotice":
                return str(reply["declarationStatus"])
            case "UserNotification":
                return str(reply["userStatus"])
        return kind


class MarketTest(VenueTest):
    """Compares all that members are told, and all that the feed says, with a transcript.

    One line stands for one message. On the feed an order goes by the name that the test gave it,
    with a prime for each later priority that its owner was told of. A `*` matches anything.
    """

    maxDiff = None

    def open(self, rulebook: str, at: str, *flags: str, rules: str = "") -> None:
        """Starts a venue on 10 March 2026 whose only share, ARNO, closed at 10."""
        self.init(rulebook)
        self.write("instruments.csv", "symbol,index,reference_price,tick\nARNO,1,10,0.01\n")
        self.write("venue.toml", f'rulebook = "{rulebook}"\n[journal]\nsegment_mib = 1\n{rules}\n')
        self.names: dict[int, str] = {}
        self.priorities: dict[int, str] = {}
        self.markers = itertools.count(MARKER)
        self.members: list[Member] = []
        self.unread: list[Message] = []
        self.packets: list[bytes] = []
        self.start("--start-at", f"2026-03-10 {at}", *flags)
        self.one, self.two = self.join(1), self.join(2)

    def restart(self, at: str) -> None:
        """Kills the venue and starts it again. What the first run published is dropped."""
        self.server.kill()
        self.server.wait()
        self.feed(0)
        self.members, self.unread = [], []
        self.start("--start-at", at)
        self.one, self.two = self.join(1), self.join(2)

    def write(self, file: str, text: str) -> None:
        Path(self.folder, file).write_text(text)

    def join(self, access: int, firm: int | None = None) -> Member:
        """Logs on without asking for anything to be sent again."""
        session = optiq.Session(("127.0.0.1", 7001), access, f"{firm or access:08}", last_seen=None)
        self.addCleanup(session.socket.close)
        session.logon = session.logon or session.receive(PATIENCE)
        self.assertEqual(session.logon["message"], "LogonAck")
        member = Member(session, self.names, self.priorities)
        member.sync()
        member.inbox = [m for m in member.inbox if m["message"] != "InstrumentSynchronizationList"]
        self.members.append(member)
        return member

    def ctl(self, command: str, *words: str) -> str:
        return self.recinto("ctl", self.folder, *command.split(), *words)

    def records(self, command: str, *words: str) -> list[Message]:
        printed = self.recinto(*command.split(), self.folder, *words, "--json")
        return [json.loads(line) for line in printed.splitlines()]

    def collect(self, member: Member) -> None:
        member.sync()
        for reply in member.inbox:
            if reply["message"] == "Ack" and reply["orderPriority"] not in self.priorities:
                name = self.names[reply["orderID"]]
                while name in self.priorities.values():
                    name += "'"
                self.priorities[reply["orderPriority"]] = name

    def told(self, member: Member, *lines: str) -> list[Message]:
        """Checks every reply since the last check, and returns them."""
        self.collect(member)
        replies, member.inbox = member.inbox, []
        self.assertEqual([member.describe(reply) for reply in replies], list(lines))
        return replies

    def hear(self, wait: float) -> None:
        """Reads the packets that are waiting, or that come within `wait` seconds."""
        while ready := select.select(self.channels, [], [], wait)[0]:
            self.packets.append(ready[0].recv(2048))
            self.unread += read_packet(self.packets[-1])
            wait = 0

    def await_entry(self, channel: int, wanted: Callable[[Message], bool]) -> None:
        """Listens until an unread message on the channel has an entry that is wanted."""
        deadline = time.monotonic() + PATIENCE
        while not any(
            wanted(entry) for m in self.unread if m["channel"] == channel for entry in entries(m)
        ):
            self.assertLess(time.monotonic(), deadline, "the feed never said it")
            self.hear(1)

    def catch_up(self) -> None:
        """Hears the feed out, by listing an instrument and waiting for it on every channel."""
        for member in self.members:
            self.collect(member)
        index = next(self.markers)
        self.ctl(f"list M{index} --index {index} --reference 1 --tick 1 --group ZZ")
        for channel in (BY_ORDER, BY_LEVEL, TRADES):
            self.await_entry(channel, lambda entry: entry.get("symbolIndex") == index)

    def forget(self) -> None:
        """Skips all that has been said so far."""
        self.catch_up()
        self.unread.clear()
        for member in self.members:
            member.inbox.clear()

    def heard(self, channel: int) -> list[Message]:
        """Takes a channel's unread messages, but for heartbeats and those of `catch_up`."""
        self.catch_up()
        taken = [message for message in self.unread if message["channel"] == channel]
        self.unread = [message for message in self.unread if message["channel"] != channel]
        return [
            message
            for message in taken
            if message["message"] != "HealthStatus"
            and any((entry.get("symbolIndex") or 0) < MARKER for entry in entries(message))
        ]

    def published(self, channel: int, *lines: str) -> list[Message]:
        """Checks every message on a channel since the last check, and returns them."""
        messages = self.heard(channel)
        said = [", ".join(self.describe(m["message"], e) for e in entries(m)) for m in messages]
        for at, (line, pattern) in enumerate(zip(said, lines, strict=False)):
            said[at] = pattern if fnmatchcase(line, pattern) else line
        self.assertEqual(said, list(lines))
        return messages

    def describe(self, kind: str, entry: Message) -> str:
        match kind:
            case "MarketUpdate":
                return f"{entry['updateType']} {size(entry['quantity'], entry['price'])}"
            case "PriceUpdate":
                return f"{entry['priceType']} {size(entry['quantity'], entry['price'])}"
            case "MarketStatusChange":
                return f"{entry['bookState']} {entry['statusReason']}"
            case "FullTradeInformation":
                return f"{entry['tradeType']} {entry['mifidQuantity']}@{entry['mifidPrice']}"
            case "OrderUpdate":
                action = ORDER_ACTIONS[entry["actionType"]]
                priorities = (entry["previousPriority"], entry["orderPriority"])
                name = ">".join(self.priorities[each] for each in priorities if each is not None)
                return f"{action} {name} {size(entry['orderQuantity'], entry['orderPx'])}"
        return kind

    def statistics(self, message: Message) -> Message:
        return {each["statsUpdateType"]: each["statsUpdateValue"] for each in message["NewStats"]}

    def has(self, message: Message, /, **fields: Any) -> None:
        self.assertEqual({name: message[name] for name in fields}, fields)
