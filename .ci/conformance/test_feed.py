"""The PyPI package `sbe`, given only the XML schemas, reads every kind of message that we send.

The demo plays a day and records it. Its venue is then started again at noon on the next day, for
what the demo's members never do. What we meant is taken from the journal and the venue's files.
"""

import csv
import json
import subprocess
import tempfile
from collections import Counter
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

from decoding import COMPRESSED, Wire, read_capture
from venue import BY_LEVEL, BY_ORDER, GROUP, RECINTO, TRADES, MarketTest, Message, entries, px

SNAPSHOT = 10_000
MONDAY = (date(2026, 3, 9) - date(1970, 1, 1)).days
BOOK, OFF_BOOK = "Cash_and_Derivative_Central_Order_Book", "Cash_On_Exchange_Off_book"
SETTINGS = """rulebook = "bit-gem"
order_entry.heartbeat_s = 2
journal.segment_mib = 8
feed = { compress_snapshots = true, snapshot_interval_ms = 500 }
"""
FEED = """StartOfDay EndOfDay HealthStatus TechnicalNotification StartOfSnapshot EndOfSnapshot
    MarketUpdate OrderUpdate PriceUpdate MarketStatusChange FullTradeInformation Statistics
    Timetable StandingData Notice"""
REPLIES = """LogonAck LogonReject Logout Heartbeat TestRequest TechnicalReject Ack Fill Kill Reject
    MassCancelAck OwnershipRequestAck TradeBustNotification UserNotification DeclarationEntryAck
    DeclarationNotice DeclarationEntryReject InstrumentSynchronizationList"""
COPIES = """DCLongOrder DCShortOrderReject DCTrade DCTradeBustNotification DCDeclarationNew
    DCShortDeclarationCancel DCShortDeclarationFill"""


def of(messages: list[Message], channel: int, kind: str) -> list[Message]:
    return [m for m in messages if (m["channel"], m["message"]) == (channel, kind)]


def parts(messages: list[Message], channel: int, kind: str) -> list[Message]:
    return [entry for message in of(messages, channel, kind) for entry in entries(message)]


def nanoseconds(time: str) -> int:
    """Reads RFC 3339 with an offset, to more digits than `datetime` keeps."""
    whole, _, fraction = time[:-6].partition(".")
    seconds = int(datetime.fromisoformat(whole + time[-6:]).timestamp())
    return seconds * 10**9 + int(fraction.ljust(9, "0"))


def orders_after(messages: list[Message]) -> dict[tuple[int, int], tuple[str, int, int]]:
    """The books that some messages of a channel by order add up to."""
    book: dict[tuple[int, int], tuple[str, int, int]] = {}
    for entry in (e for m in messages if m["message"] == "OrderUpdate" for e in entries(m)):
        symbol = entry["symbolIndex"]
        book.pop((symbol, entry["previousPriority"]), None)
        if entry["orderPriority"] is not None:
            terms = entry["orderSide"], entry["orderPx"], entry["orderQuantity"]
            book[symbol, entry["orderPriority"]] = terms
    return book


class Decoding(MarketTest):
    def test_sbe_decodes_every_kind_of_message_to_what_was_meant(self) -> None:
        scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.folder = str(scratch / "venue")
        demo, later = scratch / "demo.pcap", scratch / "later.pcap"
        self.recinto("demo", "--seconds", "3", "--keep", self.folder, "--record", str(demo))
        day = list(read_capture(demo))
        self.events = self.records("replay")
        self.check_packets(day)
        self.check_reference_data(day)
        self.check_trades(day)
        self.check_phases_and_prices(day)
        self.check_snapshots(day)

        self.write("venue.toml", SETTINGS)
        self.write(
            "members.csv",
            "access,firm,drop_copy\n1,1,\n2,2,\n3,3,\n101,1,trades orders declarations\n",
        )
        command = [RECINTO, "feed", self.folder, "--record", str(later)]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as feed:
            try:
                assert feed.stderr is not None
                self.assertIn(b"Listening", feed.stderr.readline())
                self.start("--start-at", "2026-03-10 12:00")
                heard = self.visit()
            finally:
                feed.terminate()
                feed.communicate()
        morrow = list(read_capture(later))
        self.check_restart_and_morning(morrow)

        self.assertEqual({m["message"] for m in day + morrow}, set(FEED.split()))
        self.assertEqual({m["message"] for m in heard}, {*REPLIES.split(), *COPIES.split()})

    def happened(self, event: str) -> list[Message]:
        return [each for each in self.events if each["event"] == event]

    def check_packets(self, day: list[Message]) -> None:
        marks = {"StartOfSnapshot": 1 << 7, "EndOfSnapshot": 1 << 8}
        marks |= dict.fromkeys(("StartOfDay", "HealthStatus", "EndOfDay"), 1 << 9)
        latest: dict[int, int] = {}
        for message in day:
            channel = message["channel"]
            port = 7000 + channel // 10_000 * 100 + channel % 10
            self.has(message, to=(GROUP, port), flags=marks.get(message["message"], 0))
            self.assertIn(message["packet"] - latest.get(channel, 0), (0, 1))
            latest[channel] = message["packet"]
        for channel in latest:
            (start,) = of(day, channel, "StartOfDay")
            self.has(start, packet=1, mDSeqNum=0, sessionTradingDay=MONDAY)
        numbers = {m["mDSeqNum"] for m in day if m["channel"] < 2 * SNAPSHOT}
        self.assertEqual(numbers, set(range(len(numbers))))

        health, *_ = of(day, BY_ORDER, "HealthStatus")
        for message in day:
            if message["channel"] == BY_ORDER and message["packet"] != health["packet"]:
                is_earlier = message["packet"] < health["packet"]
                self.assertTrue(is_earlier or message["mDSeqNum"] >= health["mDSeqNum"])
                self.assertTrue(not is_earlier or message["mDSeqNum"] <= health["mDSeqNum"])
        self.assertEqual(health["eventTime"] // (86_400 * 10**9), MONDAY)

    def check_reference_data(self, day: list[Message]) -> None:
        with Path(self.folder, "instruments.csv").open() as file:
            rows = list(csv.DictReader(file))
        self.index = {row["symbol"]: int(row["index"]) for row in rows}
        reference = json.loads(Path(self.folder, "reference/2026-03-09.json").read_text())
        tables: dict[str, int] = {}
        listings = zip(of(day, TRADES, "StandingData"), rows, reference["instruments"], strict=True)
        for data, row, listed in listings:
            self.has(
                data,
                symbolIndex=int(row["index"]),
                instrumentName=row["symbol"],
                fullInstrumentName=row["name"],
                instrumentGroupCode=row["group"],
                lastAdjustedClosingPrice=px(row["reference_price"]),
                priceDecimals=4,
                tradingCurrency="EUR",
            )
            table = tables.setdefault(row["tick"], len(tables) + 1)
            (pattern,) = data["EMMPatternRep"]
            self.has(pattern, eMM=BOOK, lotSize=int(row["lot"]), tickSizeIndexID=table)
            self.has(listed, symbol=row["symbol"], tick_table=table)

        (timetable,) = of(day, TRADES, "Timetable")
        hours = [(each["phaseId"], each["phaseTime"]) for each in timetable["Timetables"]]
        self.assertEqual(hours[1:3], [("Continuous", 80000), ("Call", 163000)])
        ends = of(day, BY_LEVEL, "TechnicalNotification")
        self.assertEqual(
            [(each["technicalNotificationType"], each["symbolIndex"]) for each in ends],
            [("Instrument_Book_Retransmission_End", index) for index in self.index.values()],
        )

    def check_trades(self, day: list[Message]) -> None:
        trades = self.happened("trade")
        self.assertGreater(len(trades), 20)
        meant = [
            (self.index[each["symbol"]], px(each["price"]), each["quantity"]) for each in trades
        ]
        for channel in (BY_ORDER, BY_LEVEL):
            updates = parts(day, channel, "MarketUpdate")
            shown = [each for each in updates if each["updateType"] == "Conventional_Trade"]
            self.assertEqual([(e["symbolIndex"], e["price"], e["quantity"]) for e in shown], meant)

        reports = of(day, TRADES, "FullTradeInformation")
        for report, trade, (index, price, quantity) in zip(reports, trades, meant, strict=True):
            time = nanoseconds(trade["time"])
            seconds = datetime.fromtimestamp(time // 10**9, UTC)
            self.assertEqual(px(report["mifidPrice"]), price)
            self.has(
                report,
                symbolIndex=index,
                mifidQuantity=str(quantity),
                mifidExecutionID=f"{index:010}001{trade['trade']:010}",
                eventTime=time,
                tradingDateTime=f"{seconds:%FT%T}.{time // 1000 % 10**6:06}Z",
            )

        figures: Message = {}
        for message in of(day, TRADES, "Statistics"):
            figures |= self.statistics(message) if message["symbolIndex"] == 1 else {}
        prices, quantities = zip(*(each[1:] for each in meant if each[0] == 1), strict=True)
        self.has(
            figures,
            Daily_High=max(prices),
            Daily_Low=min(prices),
            Last_Traded_Price=prices[-1],
            Trade_Count=len(prices),
            On_and_Off_Book_Cumul_Qty=sum(quantities),
        )

    def check_phases_and_prices(self, day: list[Message]) -> None:
        states = [e for e in parts(day, BY_LEVEL, "MarketStatusChange") if e["symbolIndex"] == 1]
        shown = [
            (each["bookState"].lower(), each["eventTime"])
            for each in states
            if each["bookState"] not in ("Inaccessible", "Uncrossing")
        ]
        meant = [
            (each["phase"].replace("trading_at_last", "continuous"), nanoseconds(each["time"]))
            for each in self.happened("phase")
            if each["symbol"] == "ARNO"
        ]
        self.assertEqual(shown, meant)

        indicative = parts(day, BY_LEVEL, "PriceUpdate")
        self.assertEqual({each["priceType"] for each in indicative}, {"Indicative_Matching_Price"})
        self.assertEqual(
            [(each["symbolIndex"], each["price"], each["quantity"]) for each in indicative],
            [
                (self.index[each["symbol"]], each["price"] and px(each["price"]), each["quantity"])
                for each in self.happened("indicative")
            ],
        )

    def check_snapshots(self, day: list[Message]) -> None:
        """The last image by order holds the live channel's orders, and that by level their sums."""
        through, image = self.last_image(day, BY_ORDER)
        live = [m for m in day if m["channel"] == BY_ORDER and m["mDSeqNum"] <= through]
        book = orders_after(image)
        self.assertGreater(len(book), 20)
        self.assertEqual(book, orders_after(live))

        sums: Counter[tuple[int, str, int]] = Counter()
        for (symbol, _), (side, price, quantity) in book.items():
            sums[symbol, "New_Bid" if side == "Buy" else "New_Offer", price] += quantity
        also_through, image = self.last_image(day, BY_LEVEL)
        levels = {
            (each["symbolIndex"], each["updateType"], each["price"]): each["quantity"]
            for each in parts(image, SNAPSHOT + BY_LEVEL, "MarketUpdate")
            if each["updateType"] in ("New_Bid", "New_Offer")
        }
        self.assertEqual((also_through, levels), (through, sums))

    def last_image(self, messages: list[Message], channel: int) -> tuple[int, list[Message]]:
        *_, end = of(messages, SNAPSHOT + channel, "EndOfSnapshot")
        starts = of(messages, SNAPSHOT + channel, "StartOfSnapshot")
        start = next(each for each in starts if each["snapshotTime"] == end["snapshotTime"])
        self.has(start, lastMDSeqNum=end["lastMDSeqNum"])
        image = [
            m
            for m in messages
            if m["channel"] == SNAPSHOT + channel and start["packet"] < m["packet"] < end["packet"]
        ]
        self.assertEqual({message["rebroadcastIndicator"] for message in image}, {1})
        return end["lastMDSeqNum"], image

    def connect(self, port: int, access: int) -> Wire:
        wire = Wire(port, access)
        self.addCleanup(wire.close)
        return wire

    def visit(self) -> list[Message]:
        """Draws every kind of reply and of copy, checking each, and returns them all."""
        stranger = self.connect(7001, 999)
        self.has(stranger.next("LogonReject"), logonRejectCode="Unknown_Connection_Identifier")
        one, two, copy = self.connect(7001, 1), self.connect(7001, 2), self.connect(7002, 101)
        for wire in (one, two, copy):
            self.has(wire.next("LogonAck"), exchangeID="EURONEXT")
        listed = one.next("InstrumentSynchronizationList")["InstrumentSynchronizationSection"]
        self.assertEqual([each["symbolIndex"] for each in listed], list(self.index.values()))

        self.trade(one, two, copy)
        self.declare(one, two, copy)
        self.ctl("notice Results --symbol ARNO")
        self.ctl("member suspend --firm 00000002")
        self.has(two.next("UserNotification"), userStatus="Firm_Suspended")
        one.send("Fill")
        self.has(one.next("TechnicalReject"), rejectedMessageID=4)
        one.send("TestRequest")
        one.next("Heartbeat")
        self.ctl("remove-member 1")
        self.has(one.next("Logout"), logOutReasonCode="Logout_By_Market_Operations")
        # Several snapshots go by before the venue asks after a silent member.
        idle = self.connect(7001, 3)
        idle.next("TestRequest")
        return [message for wire in (idle, stranger, one, two, copy) for message in wire.heard]

    def trade(self, one: Wire, two: Wire, copy: Wire) -> None:
        closes = [each for each in self.records("replay") if each["event"] == "summary"]
        self.price = price = px(next(e["closing_price"] for e in closes if e["symbol"] == "ARNO"))

        def order(wire: Wire, side: str, quantity: int) -> None:
            terms = {"orderSide": side, "orderQty": quantity, "orderPx": price, "eMM": BOOK}
            wire.request(
                "NewOrder",
                **terms,
                orderType="Limit",
                timeInForce="Day",
                tradingCapacity="Any_other_capacity",
                accountType="RO",
            )

        order(one, "Buy", 30)
        ack = one.next("Ack")
        self.has(ack, ackType="New_Order_Ack", clientOrderID=1, orderPx=price, firmID=one.firm)
        name = {"orderID": ack["orderID"]}
        self.has(copy.next("DCLongOrder"), orderQty=30, orderPriority=ack["orderPriority"], **name)
        order(two, "Sell", 10)
        fill = one.next("Fill")
        self.has(fill, lastShares=10, lastTradedPx=price, leavesQty=20, orderSide="Buy", **name)
        execution = {"executionID": fill["executionID"]}
        traded = copy.next("DCTrade")
        self.has(traded, quantity=10, price=price, **execution)
        self.assertEqual([each["firmID"] for each in traded["MatchedOrders"]], [one.firm])
        self.ctl(f"trade ARNO {fill['executionID']} cancel")
        self.has(one.next("TradeBustNotification"), lastShares=10, **execution)
        self.has(copy.next("DCTradeBustNotification"), lastTradedPx=price, **execution, **name)

        order(one, "Buy", 0)
        reject = one.next("Reject")
        self.has(reject, clientOrderID=2, rejectedMessageID=1)
        self.has(copy.next("DCShortOrderReject"), clientOrderID=2, errorCode=reject["errorCode"])
        one.request("OwnershipRequest", eMM=BOOK, **name)
        self.has(one.next("OwnershipRequestAck"), symbolIndex=1, **name)
        one.request("MassCancel")
        self.has(one.next("Kill"), killReason="Order_Cancelled_by_Client", **name)
        self.has(one.next("MassCancelAck"), totalAffectedOrders=1)

    def declare(self, one: Wire, two: Wire, copy: Wire) -> None:
        terms: dict[str, Any] = {"quantity": 500_000, "price": self.price}

        def declare(wire: Wire, side: str, other: Wire) -> Message:
            wire.request(
                "DeclarationEntry",
                **terms,
                eMM=OFF_BOOK,
                operationType="Declaration_of_a_trade_outside_the_book",
                enteringCounterparty=other.firm,
                side=side,
                accountType="House",
                tradingCapacity="Dealing_on_own_account",
                investmentDecisionWFirmShortCode=7,
                settlementPeriod=2,
            )
            ack = wire.next("DeclarationEntryAck")
            self.has(ack, clientOrderID=wire.sent, eMM=OFF_BOOK)
            return {"declarationID": ack["declarationID"]}

        withdrawal = {"eMM": OFF_BOOK, "actionType": "Declaration_Cancellation_Request"}
        name = declare(one, "Buy", two)
        self.has(two.next("DeclarationNotice"), **terms, **name)
        self.has(copy.next("DCDeclarationNew"), side="Buy", **terms, **name)
        two.request("DeclarationCancelAndRefusal", **withdrawal, **name)
        self.has(two.next("DeclarationEntryReject"), errorCode=2102)
        one.request("DeclarationCancelAndRefusal", **withdrawal, **name)
        self.has(copy.next("DCShortDeclarationCancel"), firmID=one.firm, **name)
        name = declare(one, "Buy", two)
        declare(two, "Sell", one)
        self.has(copy.next("DCShortDeclarationFill"), **terms, **name)

    def check_restart_and_morning(self, morrow: list[Message]) -> None:
        for channel in (BY_ORDER, BY_LEVEL, TRADES):
            restart, morning = of(morrow, channel, "StartOfDay")
            self.has(restart, packet=1, flags=1 << 9 | 1 << 1, sessionTradingDay=MONDAY)
            self.has(morning, packet=1, flags=1 << 9, sessionTradingDay=MONDAY + 1)
            (end,) = of(morrow, channel, "EndOfDay")
            self.has(end, flags=1 << 9 | 1 << 1, sessionTradingDay=MONDAY)

        start, end = of(morrow, TRADES, "TechnicalNotification")
        self.has(start, technicalNotificationType="Trade_Retransmission_Start", symbolIndex=None)
        self.has(end, technicalNotificationType="Trade_Retransmission_End")
        window = range(start["retransmissionStartTime"], start["retransmissionEndTime"] + 1)
        *again, made, cancelled, declared = of(morrow, TRADES, "FullTradeInformation")
        trades = [each for each in self.records("replay") if each["event"] == "trade"]
        times = [nanoseconds(each["time"]) for each in trades]
        self.assertEqual([m["eventTime"] for m in again], [t for t in times if t in window])
        self.assertTrue(all(message["rebroadcastIndicator"] == 1 for message in again))
        self.has(made, mifidQuantity="10", rebroadcastIndicator=0, tradeType="Conventional_Trade")
        self.has(cancelled, mifidQuantity="10", mMTModificationIndicator="CANC")
        self.has(declared, mifidQuantity="500000", eMM=OFF_BOOK)
        (notice,) = of(morrow, TRADES, "Notice")
        self.has(notice, text="Results", symbolIndex=1)

        _, image = self.last_image(morrow, TRADES)
        self.assertTrue(any(message["flags"] & COMPRESSED for message in image))
        shown = of(image, SNAPSHOT + TRADES, "FullTradeInformation")
        self.assertEqual(
            [m["mDSeqNum"] for m in shown], [cancelled["mDSeqNum"], declared["mDSeqNum"]]
        )
