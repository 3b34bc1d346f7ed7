"""A whole bit-gem day on a fast clock, which members, the feed and the journal must tell alike."""

import random
from decimal import Decimal

from venue import BY_LEVEL, TRADES, MarketTest, Message, entries, px

Trade = tuple[int, int, int]


class Day(MarketTest):
    def test_fills_feed_and_replay_agree_on_a_whole_day(self) -> None:
        rules = '[rules.orders]\nvalidities = ["day", "close"]'
        self.open("bit-gem", "07:00", "--speed", "2500", rules=rules)
        self.phases: list[str] = []
        self.seen = 0

        self.await_entry(BY_LEVEL, lambda entry: entry.get("bookState") == "Call")
        self.one.buy("beyond", "100@10.6")
        self.two.sell("beyond", "100@10.6")
        self.one.buy("close", "50000@10.6", timeInForce="Valid_for_Closing_Uncrossing")
        self.two.sell("close", "50000@10.6", timeInForce="Valid_for_Closing_Uncrossing")
        self.await_entry(TRADES, lambda entry: "mifidPrice" in entry)
        self.trade_until_the_close()

        self.assertRegex(
            " ".join(self.phases),
            r"Call .*Reserved Uncrossing Continuous Call Uncrossing Continuous Closed$",
        )
        self.catch_up()
        self.check_no_packet_is_missing()
        reported = [m for m in self.heard(TRADES) if m["message"] == "FullTradeInformation"]
        self.server.terminate()
        self.assertEqual(self.server.wait(), 0)

        (verified,) = self.records("journal verify")
        *events, replayed = self.records("replay")
        self.has(replayed, digest=verified["digest"], commands=verified["commands"])
        trades = [event for event in events if event["event"] == "trade"]
        expected = [(each["trade"], px(each["price"]), each["quantity"]) for each in trades]
        self.assertGreater(len(expected), 1)
        self.assertEqual([self.reported(message) for message in reported], expected)
        for side in ("Buy", "Sell"):
            fills = self.fills(side)
            self.assertEqual([self.filled(fill) for fill in fills], expected)
            orders = [each[side.lower()] for each in trades]
            self.assertEqual([str(fill["orderID"]) for fill in fills], orders)
        (summary,) = [e for e in events if e["event"] == "summary" and e["symbol"] == "ARNO"]
        self.has(summary, closing_price="10.60", volume=sum(each["quantity"] for each in trades))

    def trade_until_the_close(self) -> None:
        dice = random.Random(1)
        while "Closed" not in self.phases[2:]:
            price = Decimal(dice.randint(1055, 1065)) / 100
            member, side = dice.choice(self.members), dice.choice(("Buy", "Sell"))
            member.order("any", side, f"{dice.randint(1, 50)}@{price}")
            self.hear(0.02)
            self.follow_phases()

    def follow_phases(self) -> None:
        fresh, self.seen = self.unread[self.seen :], len(self.unread)
        for message in fresh:
            if (message["channel"], message["message"]) == (BY_LEVEL, "MarketStatusChange"):
                self.phases += [state["bookState"] for state in entries(message)]

    def check_no_packet_is_missing(self) -> None:
        for channel in {message["channel"] for message in self.unread}:
            packets = {m["packet"] for m in self.unread if m["channel"] == channel}
            self.assertEqual(packets, set(range(1, len(packets) + 1)))

    def fills(self, side: str) -> list[Message]:
        replies = self.one.inbox + self.two.inbox
        fills = [m for m in replies if m["message"] == "Fill" and m["orderSide"] == side]
        return sorted(fills, key=lambda fill: fill["executionID"])

    def filled(self, fill: Message) -> Trade:
        return fill["executionID"], fill["lastTradedPx"], fill["lastShares"]

    def reported(self, report: Message) -> Trade:
        number = int(report["mifidExecutionID"][-10:])
        return number, px(report["mifidPrice"]), int(report["mifidQuantity"])
