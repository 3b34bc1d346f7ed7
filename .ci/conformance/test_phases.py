"""Calls, auctions, price controls and the close of a bit-gem day, stepped by the operator."""

from venue import BY_LEVEL, BY_ORDER, TRADES, MarketTest, px

LONG_HALTS = "[rules.controls]\nreservation_s = 3600\npause_s = 3600\n"


def collars(**bands: tuple[str, str]) -> str:
    return ", ".join(
        f"High_{kind}_Collar {high}, Low_{kind}_Collar {low}" for kind, (low, high) in bands.items()
    )


class Opening(MarketTest):
    def setUp(self) -> None:
        self.open("bit-gem", "08:00", rules=LONG_HALTS)
        self.forget()

    def test_g1_a_call_publishes_each_change_of_the_indicative_price(self) -> None:
        self.has(self.one.buy("bid", "10@10.2"), ackPhase="Call_Phase")
        self.two.sell("ask", "4@10.1")
        self.two.sell("far", "9@10.4")
        self.two.sell("more", "8@10.2")
        messages = self.published(
            BY_LEVEL,
            "Best_Bid 10@10.2, New_Bid 10@10.2",
            "Best_Offer 4@10.1, New_Offer 4@10.1",
            "Indicative_Matching_Price 4@10.2",
            "New_Offer 9@10.4",
            "New_Offer 8@10.2",
            "Indicative_Matching_Price 10@10.2",
        )
        self.has(messages[2]["Prices"][0], imbalanceQty=6, imbalanceQtySide="Buy")
        self.has(messages[5]["Prices"][0], imbalanceQty=2, imbalanceQtySide="Sell")
        self.published(TRADES)

    def test_g16_the_auction_fills_market_orders_first_at_one_price(self) -> None:
        self.one.buy("limit", "10@10.2")
        self.one.buy("market", "3")
        self.two.sell("ask", "7@10.1")
        self.forget()
        self.ctl("end-phase ARNO")
        fill, _ = self.told(self.one, "Fill market 3@10.2 leaves 0", "Fill limit 4@10.2 leaves 6")
        self.told(self.two, "Fill ask 3@10.2 leaves 4", "Fill ask 4@10.2 leaves 0")
        qualifier = {"UncrossingTrade", "FirstTradePrice"}
        self.has(fill, executionPhase="Uncrossing_Phase", tradeQualifier=qualifier)
        self.published(
            BY_ORDER,
            "Uncrossing Scheduled",
            "Conventional_Trade 3@10.2, Conventional_Trade 4@10.2, Best_Bid 6@10.2, Best_Offer 0@-",
            "delete market 0@-, reduce limit 6@10.2, delete ask 0@-",
            "Continuous Scheduled",
            collars(
                Static=("9.18", "11.22"),
                Dynamic=("9.69", "10.71"),
                Order_Price_Control=("5.1", "15.3"),
            ),
        )
        _, report, _, totals = self.published(
            TRADES,
            "Uncrossing_Price 7@10.2",
            "Conventional_Trade 3@10.2",
            "Conventional_Trade 4@10.2",
            "Statistics",
        )
        self.has(report, mMTTradingMode="Scheduled_Opening_Auction_equal_Uncrossing")
        self.has(self.statistics(totals), Open_Price=px("10.2"), On_Book_Auction_Cumul_Qty=7)

    def test_g17_after_an_auction_with_no_price_the_first_trade_moves_every_band(self) -> None:
        self.ctl("end-phase ARNO")
        self.one.sell("ask", "5@10.2")
        self.forget()
        self.two.buy("bid", "5@10.2")
        self.published(
            BY_LEVEL,
            "Offer_Execution_Summary 5@10.2",
            "Conventional_Trade 5@10.2, Best_Offer 0@-, Updated_Offer 0@10.2",
            collars(
                Static=("9.18", "11.22"),
                Dynamic=("9.69", "10.71"),
                Order_Price_Control=("5.1", "15.3"),
            ),
        )

    def test_g20_an_auction_beyond_a_threshold_gives_way_to_a_reservation(self) -> None:
        self.one.buy("bid", "5@10.8")
        self.two.sell("ask", "5@10.8")
        self.forget()
        self.ctl("end-phase ARNO")
        self.told(self.one)
        self.published(BY_ORDER, "Reserved Collars_Breach")
        self.ctl("end-phase ARNO")
        self.told(self.one)
        centred = collars(Static=("9.45", "11.55"), Dynamic=("9.98", "11.02"))
        self.published(BY_ORDER, "Reserved Collars_Breach", centred)
        self.ctl("end-phase ARNO")
        self.told(self.one, "Fill bid 5@10.8 leaves 0")


class Controls(MarketTest):
    def breach(self, reaction: str) -> None:
        """Sweeps an offer on the dynamic threshold, and meets one a tick beyond it."""
        self.open("bit-gem", "12:00", rules=f'{LONG_HALTS}reaction = "{reaction}"')
        self.one.sell("edge", "2@10.5")
        self.one.sell("beyond", "3@10.51")
        self.forget()
        self.two.buy("bid", "6@10.51")

    def test_g18_the_entry_collar_is_published_and_enforced(self) -> None:
        self.open("bit-gem", "12:00")
        self.forget()
        self.ctl("controls ARNO --collar 20%")
        self.published(BY_LEVEL, collars(Order_Price_Control=("8", "12")))
        self.one.buy("low", "1@7.99")
        self.one.buy("edge", "1@8")
        self.one.sell("high", "1@12.01")
        self.told(self.one, "Reject 2015", "New_Order_Ack edge", "Reject 2015")

    def test_g19_a_breach_reserves_the_instrument_until_an_auction_reopens_it(self) -> None:
        self.breach("reservation")
        self.told(self.two, "New_Order_Ack bid", "Fill bid 2@10.5 leaves 4")
        messages = self.published(
            BY_ORDER,
            "Offer_Execution_Summary 2@10.5",
            "Conventional_Trade 2@10.5, Best_Bid 4@10.51, Best_Offer 3@10.51",
            "delete edge 0@-, add bid 4@10.51",
            "Reserved Collars_Breach",
            collars(Dynamic=("9.98", "11.02")),
            "Indicative_Matching_Price 3@10.51",
        )
        (state,) = messages[3]["MarketStates"]
        self.has(state, instrumentState="Reserved_Dynamic_Collars", scheduledEvent="Reopening")
        self.assertEqual(state["scheduledEventTime"] - state["eventTime"], 3600 * 10**9)
        self.has(self.one.sell("late", "1@10.51"), ackPhase="Reserved")
        self.forget()
        self.ctl("end-phase ARNO")
        self.told(self.two, "Fill bid 3@10.51 leaves 1", "Fill bid 1@10.51 leaves 0")
        self.published(
            BY_LEVEL,
            "Uncrossing Automatic_Reopening",
            "Conventional_Trade 3@10.51, Conventional_Trade 1@10.51, "
            "Best_Bid 0@-, Best_Offer 0@-, Updated_Offer 0@10.51, Updated_Bid 0@10.51",
            "Continuous Scheduled",
            collars(
                Static=("9.46", "11.56"),
                Dynamic=("9.99", "11.03"),
                Order_Price_Control=("5.26", "15.76"),
            ),
        )

    def test_g19_a_pause_cancels_the_order_and_ends_with_no_auction(self) -> None:
        self.breach("pause")
        self.two.buy("barred", "1@10")
        self.told(
            self.two,
            "New_Order_Ack bid",
            "Fill bid 2@10.5 leaves 4",
            "Kill bid Order_cancelled_due_to_Static_Collars",
            "Reject 2012",
        )
        *_, halt, _ = self.published(
            BY_ORDER,
            "Offer_Execution_Summary 2@10.5",
            "Conventional_Trade 2@10.5, Best_Offer 3@10.51",
            "delete edge 0@-",
            "Halted Collars_Breach",
            collars(Dynamic=("9.98", "11.02")),
        )
        self.has(halt["MarketStates"][0], orderEntryQualifier="Cancel_Only")
        self.ctl("end-phase ARNO")
        self.published(BY_ORDER, "Continuous Scheduled")
        self.two.buy("again", "1@10.51")
        self.told(self.two, "New_Order_Ack again", "Fill again 1@10.51 leaves 0")


class Closing(MarketTest):
    def setUp(self) -> None:
        rules = '[rules.orders]\nvalidities = ["day", "close"]'
        self.open("bit-gem", "12:00", rules=rules)
        self.one.buy("close", "8@10.1", timeInForce="Valid_for_Closing_Uncrossing")
        self.one.buy("day", "1@9.9")
        self.two.sell("ask", "5@10.1")
        self.forget()
        self.ctl("end-phase ARNO")

    def test_g4_an_order_for_the_close_lives_only_in_the_closing_call(self) -> None:
        self.told(self.one, "VFU_VFC_Triggered_Ack close")
        call, *_ = self.published(
            BY_ORDER,
            "Call Scheduled",
            "Best_Bid 8@10.1",
            "add close' 8@10.1",
            "Indicative_Matching_Price 5@10.1",
        )
        self.has(call["MarketStates"][0], tradingPeriod="Closing")
        self.ctl("end-phase ARNO")
        self.told(self.one, "Fill close 5@10.1 leaves 3", "Kill close Order_Expired")

    def test_g3_trading_at_last_takes_only_the_closing_price(self) -> None:
        self.ctl("end-phase ARNO")
        *_, last = [m for m in self.heard(BY_LEVEL) if m["message"] == "MarketStatusChange"]
        self.has(last["MarketStates"][0], bookState="Continuous", phaseQualifier={"TradingAtLast"})
        self.forget()
        self.two.sell("off", "2@10.11")
        self.two.sell("last", "2@10.1")
        self.one.buy("market", "2")
        *_, fill = self.told(
            self.two, "Reject 2014", "New_Order_Ack last", "Fill last 2@10.1 leaves 0"
        )
        self.has(fill, executionPhase="Trading_At_Last_Phase")
        report, _ = self.published(TRADES, "Conventional_Trade 2@10.1", "Statistics")
        self.has(report, mMTTradingMode="At_Market_Close_Trading")

    def test_g21_the_close_publishes_the_prices_of_the_day_and_expires_day_orders(self) -> None:
        self.ctl("end-phase ARNO")
        *_, closing = self.published(
            TRADES,
            "Uncrossing_Price 5@10.1",
            "Conventional_Trade 5@10.1",
            "Statistics",
            "Closing_Price 10.1",
        )
        self.has(closing["Prices"][0], priceQualifier="Closing_Uncrossing_Price")
        self.forget()
        self.ctl("end-phase ARNO")
        self.one.buy("late", "1@10")
        self.told(self.one, "Kill day Order_Expired", "Reject 2010")
        self.published(BY_ORDER, "Closed Scheduled", "Best_Bid 0@-", "delete day 0@-")
        self.published(TRADES, "Official_Daily 10.1")
