"""The energy markets on the wire: with Optiq's schema alone, and with ours beside it."""

from pathlib import Path
from typing import Any

import optiq
from decoding import Wire
from venue import BY_LEVEL, BY_ORDER, TRADES, MarketTest, Member, Message

OWN = optiq.Schema(str(Path(__file__).parents[2].resolve() / "codec/schemas/recinto.xml"))


class EnergyTest(MarketTest):
    """Prices have two decimals here, so the harness's 0.1 is 10.00."""

    def init(self, rulebook: str) -> None:
        super().init(rulebook)
        self.write("members.csv", "access,firm\n" + "".join(f"{n},{n}\n" for n in range(1, 7)))
        if rulebook != "cimd-cime":
            self.write("accounts.csv", "account,deposit,vat\n1,1000,22\n2,0,22\n3,500,0\n")
            self.write("holdings.csv", "account,symbol,quantity\n2,ARNO,50\n")


class WithOptiqAlone(EnergyTest):
    def test_c1_a_reject_says_how_much_cover_is_missing(self) -> None:
        self.open("gme-mcic", "10:00")
        for member, side, code, missing in [
            (self.one, "Buy", 2027, 22_000),
            (self.two, "Sell", 2028, 50),
        ]:
            reject = member.order("a", side, "100@0.1")
            self.has(reject, errorCode=code)
            self.assertEqual(
                reject["CollarFields"], [{"collarRejType": None, "breachedCollarPrice": missing}]
            )

    def test_v4_a_warning_is_a_reject_and_a_confirmation_enters_the_order(self) -> None:
        self.open("cimd-cime", "10:00")
        warning = self.one.buy("a", "5@0.0899")
        self.has(warning, errorCode=2029)
        self.has(
            warning["CollarFields"][0], collarRejType="Low_dynamic_collar", breachedCollarPrice=900
        )
        self.names[warning["orderID"]] = "a"
        confirmation = {"eMM": 1, "orderID": warning["orderID"], "executionWithinFirmShortCode": 7}
        self.two.request("CollarBreachConfirmation", **confirmation)
        self.one.request("CollarBreachConfirmation", **confirmation)
        self.one.request("CollarBreachConfirmation", **confirmation)
        self.told(self.two, "Reject 2103")
        self.told(self.one, "Reject 2029", "Collar_Confirmation_Ack a", "Reject 2103")

    def test_v6_a_circuit_breaker_is_told_to_all_with_its_new_ranges(self) -> None:
        self.open("cimd-cime", "10:00")
        self.one.buy("a", "5@0.1")
        self.forget()
        self.ctl("circuit-break ARNO --minutes 2 --reference -20")
        self.told(self.one, "Kill a Order_Cancelled_by_Market_Operations")
        said = self.heard(BY_LEVEL)
        states = [state for message in said for state in message.get("MarketStates", [])]
        self.has(states[0], bookState="Halted", statusReason="Action_by_Market_Operations")
        updates = {u["updateType"]: u["price"] for m in said for u in m.get("Updates", [])}
        self.has(
            updates,
            Low_Order_Price_Control_Collar=-2400,
            Low_Dynamic_Collar=-2200,
            High_Dynamic_Collar=-1800,
            High_Order_Price_Control_Collar=-1600,
        )

    def test_p7_a_deal_is_confirmed_and_then_waits_for_its_hour(self) -> None:
        self.open("tge-prm", "23:00")
        self.restart("2026-03-11 10:00")
        self.declare(self.one, "Buy", "00000002")
        self.told(self.one, "DeclarationEntryReject 1020")
        self.declare(self.two, "Sell", "00000001")
        self.declare(self.one, "Buy", "00000002")
        confirmed = "Confirmed_by_Counterparty"
        self.told(
            self.one, "New_Waiting_for_Counterparty_Confirmation", "DeclarationEntryAck", confirmed
        )
        self.told(self.two, "DeclarationEntryAck", confirmed)
        self.restart("2026-03-11 13:29:58")
        self.await_entry(TRADES, lambda entry: entry.get("mifidQuantity") == "50")
        self.told(self.one, "Filled")
        (report,) = [m for m in self.unread if m["message"] == "FullTradeInformation"]
        self.has(report, mifidPrice="300", miFIDNotionalAmount="15")

    def test_t3_the_feed_has_the_trade_and_no_order(self) -> None:
        self.open("gme-mtee", "10:00")
        self.forget()
        self.two.sell("a", "5@0.1")
        self.one.buy("b", "2@0.1")
        for channel in (BY_ORDER, BY_LEVEL):
            self.published(channel, "*Execution_Summary 2@0.1", "Conventional_Trade 2@0.1")

    def declare(self, member: Member, side: str, counterparty: str) -> None:
        member.declare(side, counterparty, 30_000, settlementFlag=1)


class WithOurSchema(EnergyTest):
    """Requests are written from our XML by one package, and answers read from it by another."""

    def connect(self) -> None:
        self.wire = Wire(7001, 3)
        self.addCleanup(self.wire.close)
        self.wire.next("InstrumentSynchronizationList")

    def ask(self, name: str, answer: str, **values: Any) -> Message:
        heading = {"clMsgSeqNum": 1, "firmID": self.wire.firm, "clientOrderID": 5}
        self.wire.socket.sendall(OWN.encode(name, **heading, **values))
        return self.wire.next(answer)

    def test_c4_a_top_up_counts_once_it_is_validated(self) -> None:
        self.open("gme-mcic", "10:00")
        self.connect()
        self.has(self.ask("TopUpRequest", "TopUp", amount=12_345), topUpID=1, status="Waiting")
        self.has(self.wire.next("RequestAck"), clientOrderID=5)
        self.ctl("top-up validate 1")
        self.has(self.wire.next("Posting"), kind="TopUp", amount=12_345)
        self.has(self.ask("StatementRequest", "Funds"), deposit=62_345, refundKind="Keep")

    def test_t3_a_member_is_sent_its_own_view(self) -> None:
        self.open("gme-mtee", "10:00")
        self.connect()
        self.has(self.ask("ViewRequest", "ViewUpdate", symbolIndex=1), action="Clear")
        self.wire.next("RequestAck")
        self.two.sell("a", "5@0.1")
        self.has(self.wire.next("ViewUpdate"), action="Add", orderPx=1000, orderQty=5, own="No")
