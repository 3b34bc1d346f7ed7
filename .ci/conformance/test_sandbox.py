"""Continuous trading, as a client that knows only the schemas sees it."""

import subprocess
import sys

import optiq
from venue import BY_LEVEL, BY_ORDER, TRADES, VenueTest

TEN = 100_000


class Sandbox(VenueTest):
    def setUp(self) -> None:
        self.serve("sandbox", "--start-at", "2026-03-10 12:00")

    def test_the_reference_client_trades_from_its_command_line(self) -> None:
        command = [sys.executable, optiq.__file__, "127.0.0.1:7001", "1", "00000001", "1", str(TEN)]
        printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        self.assertEqual(printed.count("'message': 'Fill'"), 2)

    def test_every_reply_and_packet_decodes(self) -> None:
        seller, buyer = self.member(1), self.member(2)
        for number in range(1, 81):
            seller.send(seller.new_order(number, 1, "Sell", 5, TEN + 100 * number))
        acks = self.replies(seller, *["Ack"] * 80)
        buyer.send(buyer.new_order(1, 1, "Buy", 400, TEN + 7000, timeInForce="Immediate_or_Cancel"))
        ack, first, *_, kill = self.replies(buyer, "Ack", *["Fill"] * 70, "Kill")
        self.replies(seller, *["Fill"] * 70)
        self.assertIn("ExecutedUponEntryFlag", ack["ackQualifiers"])
        self.assertEqual(first["tradeQualifier"], {"AggressiveOrder", "FirstTradePrice"})
        self.assertEqual(kill["killReason"], "Remaining_quantity_killed_IOC")

        order = {"symbolIndex": 1, "orderSide": "Sell", "orderType": "Limit"}
        order |= {"clientOrderID": 99, "orderID": acks[-1]["orderID"]}
        seller.send(
            seller.request("CancelReplace", **order, orderPx=TEN, orderQty=9, timeInForce=0)
        )
        seller.send(seller.request("CancelRequest", **order) * 2)
        seller.send(seller.request("MassCancel", clientOrderID=100, symbolIndex=1))
        seller.send(optiq.ORDER_ENTRY.encode("Fill"))
        answers = {message["message"]: message for message in seller.drain(1)}
        self.assertEqual(answers["Ack"]["ackType"], "Replace_Ack")
        self.assertEqual(answers["Reject"]["errorCode"], 2101)
        self.assertEqual(answers["MassCancelAck"]["totalAffectedOrders"], 9)
        self.assertEqual(answers["TechnicalReject"]["rejectedMessageID"], 4)

        feed = self.feed()
        while not any(message["message"] == "HealthStatus" for message in feed):
            feed += self.feed()
        books = {"MarketStatusChange", "MarketUpdate"}
        for channel, expected in {
            BY_ORDER: books | {"OrderUpdate"},
            BY_LEVEL: books,
            TRADES: {"StandingData", "FullTradeInformation", "Statistics"},
        }.items():
            heard = [message for message in feed if message["channel"] == channel]
            self.assertLessEqual(expected, {message["message"] for message in heard})
            packets = {message["packet"] for message in heard}
            self.assertEqual(packets, set(range(1, len(packets) + 1)))
            numbers = [message["mDSeqNum"] for message in heard]
            self.assertEqual(numbers, sorted(numbers))
        trade = next(message for message in feed if message["message"] == "FullTradeInformation")
        self.assertEqual(trade["tradeUniqueIdentifier"], first["tradeUniqueIdentifier"])
        self.assertEqual((trade["mifidPrice"], trade["mifidQuantity"]), ("10.01", "5"))
        self.assertRegex(trade["tradingDateTime"], r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}Z$")

    def test_every_request_of_the_schema_gets_a_numbered_reject_with_its_client_id(self) -> None:
        member = self.member(1)
        number = 1
        for template, block in optiq.ORDER_ENTRY.blocks.items():
            fields = [field.name for field in block.fields]
            if "clMsgSeqNum" not in fields:
                continue
            number += 1
            values = {"clMsgSeqNum": number, "firmID": member.firm, "clientOrderID": 77}
            values = {name: value for name, value in values.items() if name in fields}
            member.send(optiq.ORDER_ENTRY.encode(block.name, **values))
            reject = member.receive()
            self.assertIn(reject["message"], ("Reject", "DeclarationEntryReject"))
            self.assertEqual((reject["msgSeqNum"], reject["rejectedMessageID"]), (number, template))
            self.assertEqual(reject["clientOrderID"], values.get("clientOrderID"))
        self.assertGreater(number, 20)
