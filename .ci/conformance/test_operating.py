"""Running a venue: the control socket, changes to its files, restarts and the clock."""

import os
import stat
import subprocess
from pathlib import Path

from venue import BY_ORDER, PERSISTENT, RECINTO, TRADES, MarketTest, px


class Control(MarketTest):
    def setUp(self) -> None:
        self.open("bit-gem", "12:00")
        self.forget()

    def fails(self, command: str, status: int, reason: str) -> None:
        words = [RECINTO, "ctl", self.folder, *command.split()]
        done = subprocess.run(words, check=False, capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stdout), (status, ""))
        self.assertIn(reason, done.stderr)

    def test_only_the_owner_can_use_the_socket(self) -> None:
        mode = Path(self.folder, "control.sock").stat().st_mode
        self.assertEqual(stat.filemode(mode), "srw-------")

    def test_a_refusal_exits_with_1_and_wrong_usage_with_2(self) -> None:
        self.fails("suspend NILO", 1, "NILO")
        self.fails("trade ARNO 1 cancel", 1, "no such trade stands today")
        self.fails("limit 1 --quantity 5 --sponsor 00000002", 1, "not sponsored by this firm")
        self.fails("suspend", 2, "Usage")
        self.fails("dance", 2, "dance")
        self.server.terminate()
        self.assertEqual(self.server.wait(), 0)
        self.fails("status", 1, "running")

    def test_g24_the_journal_names_who_gave_a_command(self) -> None:
        self.ctl("suspend ARNO --by", "market supervision")
        record = self.records("journal dump")[-1]
        self.has(
            record, source="operator", instruction={"intervene": [{"instrument": 1}, "suspend"]}
        )
        self.has(record, by=f"market supervision (uid {os.getuid()})")

    def test_g24_what_the_operator_lists_and_admits_survives_a_restart(self) -> None:
        self.ctl("list TEVERE --index 2 --reference 20 --tick 0.05 --lot 10 --isin IT0000000015")
        self.ctl("add-member 7 00000007")
        listing, _ = self.published(TRADES, "StandingData", "Adjusted_Closing_Price 20")
        self.has(listing, symbolIndex=2, iSINCode="IT0000000015", lastAdjustedClosingPrice=px("20"))
        newcomer = self.join(7)
        newcomer.sell("odd", "5@20", symbol=2)
        newcomer.sell("ask", "30@20.05", symbol=2, **PERSISTENT)
        self.one.buy("bid", "10@20.05", symbol=2)
        self.told(newcomer, "Reject 1002", "New_Order_Ack ask", "Fill ask 10@20.05 leaves 20")
        self.restart("2026-03-10 13:00")
        newcomer = self.join(7)
        self.one.buy("again", "20@20.05", symbol=2)
        self.told(newcomer, "Fill ask 20@20.05 leaves 0")

    def test_reload_applies_edited_rules_instruments_and_members(self) -> None:
        self.one.buy("early", "1@10", timeInForce="Good_Till_Cancel")
        self.told(self.one, "Reject 2002")
        for file, line in {
            "venue.toml": '[rules.orders]\nvalidities = ["day", "gtc"]',
            "instruments.csv": "TEVERE,2,20,0.05",
            "members.csv": "7,00000007,127.0.0.1",
        }.items():
            self.write(file, f"{Path(self.folder, file).read_text()}{line}\n")
        self.ctl("reload")
        newcomer = self.join(7)
        newcomer.buy("bid", "1@20", symbol=2, timeInForce="Good_Till_Cancel")
        self.told(newcomer, "New_Order_Ack bid")

    def test_reload_refuses_an_edit_that_would_strand_orders(self) -> None:
        self.one.buy("bid", "1@10.01")
        self.write("instruments.csv", "symbol,index,reference_price,tick\nARNO,1,10,0.05\n")
        self.fails("reload", 1, "live orders")
        self.two.sell("ask", "1@10.01")
        self.told(self.one, "New_Order_Ack bid", "Fill bid 1@10.01 leaves 0")


class Clock(MarketTest):
    def test_a_venue_that_was_down_holds_its_auction_at_the_proper_time(self) -> None:
        self.open("bit-gem", "08:00")
        self.one.buy("bid", "8@10.1", **PERSISTENT)
        self.two.sell("ask", "5@10.1", **PERSISTENT)
        self.restart("2026-03-10 10:00")
        (trade,) = [event for event in self.records("replay") if event["event"] == "trade"]
        self.has(trade, price="10.10", quantity=5)
        self.assertRegex(trade["time"], r"^2026-03-10T09:00:[0-3]")
        self.has(self.two.sell("rest", "3@10.1"), ackPhase="Continuous_Trading_Phase")
        self.told(self.one, "Fill bid 3@10.1 leaves 0")

    def test_g4_an_order_good_till_a_time_expires_at_that_time_in_utc(self) -> None:
        self.open("bit-gem", "12:00", rules='[rules.orders]\nvalidities = ["day", "gtt"]')
        for name, until in (("past", 105900), ("brief", 113000), ("long", 120000)):
            expiry = [{"orderExpirationTime": until}]
            self.one.buy(
                name, "1@10", timeInForce="Good_till_Time", OptionalFields=expiry, **PERSISTENT
            )
        self.told(self.one, "Reject 1011", "New_Order_Ack brief", "New_Order_Ack long")
        self.restart("2026-03-10 12:31")
        (expired,) = [event for event in self.records("replay") if event["event"] == "cancelled"]
        self.has(expired, time="2026-03-10T12:30:00+01:00")
        self.two.sell("ask", "2@10")
        self.told(self.one, "Fill long 1@10 leaves 0")

    def test_g4_the_owner_and_the_feed_are_told_when_its_time_comes(self) -> None:
        self.open("sandbox", "12:00")
        for seconds in (2**power for power in range(1, 7)):
            self.forget()
            expiry = [{"orderExpirationTime": 120000 + seconds // 60 * 100 + seconds % 60}]
            reply = self.one.buy("bid", "1@10", timeInForce="Good_till_Time", OptionalFields=expiry)
            if reply["message"] == "Ack":
                break
        self.await_entry(BY_ORDER, lambda entry: entry.get("previousPriority") is not None)
        self.told(self.one, "New_Order_Ack bid", "Kill bid Order_Expired")
        self.published(BY_ORDER, "Best_Bid 1@10", "add bid 1@10", "Best_Bid 0@-", "delete bid 0@-")
