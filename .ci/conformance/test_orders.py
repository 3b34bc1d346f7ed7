"""Order types, validities and conditions: the replies and the feed, message by message."""

from typing import Any

from venue import BY_LEVEL, BY_ORDER, PERSISTENT, TRADES, MarketTest, Message, px

CROSS = 3


def options(**fields: Any) -> Message:
    return {"OptionalFields": [fields]}


def stop(trigger: str, kind: str = "market") -> Message:
    order_type = f"Stop_{kind}_or_Stop_{kind}_on_quote"
    return {"orderType": order_type, **options(stopPx=px(trigger), stopTriggeredTimeInForce="Day")}


def iceberg(peak: int) -> Message:
    return {"orderType": "Iceberg", **options(disclosedQty=peak)}


class Orders(MarketTest):
    def setUp(self) -> None:
        rules = '[rules.orders]\niceberg_min_value = 200\nsmall_iceberg = "limit"'
        self.open("sandbox", "12:00", rules=rules)
        self.forget()

    def test_g8_a_stop_is_hidden_then_enters_as_an_order_of_its_own(self) -> None:
        self.one.sell("ask", "8@10.1")
        self.forget()
        self.two.buy("reached", "5", **stop("10"))
        self.two.buy("stop", "10@10.1", **stop("10.1", "limit"))
        self.told(self.two, "Reject 1007", "New_Order_Ack stop")
        self.published(BY_ORDER)
        self.two.buy("bid", "3@10.1")
        self.told(
            self.two,
            "New_Order_Ack bid",
            "Fill bid 3@10.1 leaves 0",
            "Stop_Triggered_Ack stop",
            "Fill stop 5@10.1 leaves 5",
        )
        self.told(self.one, "Fill ask 3@10.1 leaves 5", "Fill ask 5@10.1 leaves 0")
        *_, shown = self.published(
            BY_ORDER,
            "Offer_Execution_Summary 3@10.1",
            "Conventional_Trade 3@10.1, Best_Offer 5@10.1",
            "reduce ask 5@10.1",
            "Offer_Execution_Summary 5@10.1",
            "Conventional_Trade 5@10.1, Best_Bid 5@10.1, Best_Offer 0@-",
            "delete ask 0@-, add stop' 5@10.1",
        )
        self.has(shown["Orders"][1], orderType="Limit", orderSide="Buy")

    def test_g9_an_iceberg_refills_at_the_back_of_the_queue(self) -> None:
        ack = self.one.sell("ice", "30@10", **iceberg(10))
        self.has(ack, ackType="New_Order_Ack", orderQty=30)
        _, shown = self.published(BY_ORDER, "Best_Offer 10@10", "add ice 10@10")
        self.has(shown["Orders"][0], orderType="Limit")
        self.one.sell("plain", "5@10")
        self.forget()
        self.two.buy("bid", "18@10")
        _, refill, *_ = self.told(
            self.one,
            "Fill ice 10@10 leaves 20",
            "Refilled_Iceberg_Ack ice",
            "Fill plain 5@10 leaves 0",
            "Fill ice 3@10 leaves 17",
        )
        self.has(refill, orderQty=30, clientOrderID=None)
        trades = "Conventional_Trade 10@10, Conventional_Trade 5@10, Conventional_Trade 3@10"
        self.published(
            BY_ORDER,
            "Offer_Execution_Summary 18@10",
            f"{trades}, Best_Offer 7@10",
            "requeue ice>ice' 10@10, delete plain 0@-, reduce ice' 7@10",
        )
        self.published(
            BY_LEVEL,
            "Offer_Execution_Summary 18@10",
            f"{trades}, Best_Offer 7@10, Updated_Offer 7@10",
        )

    def test_g9_a_small_iceberg_becomes_a_limit_order(self) -> None:
        self.one.sell("small", "19@10", **iceberg(5))
        self.told(self.one, "Iceberg_Transformed_to_Limit small")
        self.published(BY_ORDER, "Best_Offer 19@10", "add small 19@10")

    def test_g10_market_to_limit_takes_the_best_opposite_price(self) -> None:
        self.two.buy("alone", "8", orderType="Market_to_limit")
        self.told(self.two, "Reject 2016")
        self.one.sell("near", "5@10.1")
        self.one.sell("far", "5@10.2")
        self.forget()
        self.two.buy("bid", "8", orderType="Market_to_limit")
        self.told(self.two, "New_Order_Ack bid", "Fill bid 5@10.1 leaves 3")
        self.published(
            BY_ORDER,
            "Offer_Execution_Summary 5@10.1",
            "Conventional_Trade 5@10.1, Best_Bid 3@10.1, Best_Offer 5@10.2",
            "delete near 0@-, add bid 3@10.1",
        )

    def test_g10_in_a_call_market_to_limit_takes_the_auction_price_or_is_killed(self) -> None:
        self.ctl("call ARNO")
        self.two.buy("alone", "8", orderType="Market_to_limit")
        self.ctl("resume ARNO")
        self.told(
            self.two, "New_Order_Ack alone", "Kill alone Cancelled_MTL_in_an_empty_Order_Book"
        )
        self.ctl("call ARNO")
        self.two.buy("bid", "8", orderType="Market_to_limit")
        self.one.sell("ask", "5@10.1")
        self.forget()
        self.ctl("resume ARNO")
        _, priced = self.told(self.two, "Fill bid 5@10.1 leaves 3", "MTL_Second_Ack bid")
        self.has(priced, orderPx=px("10.1"), orderQty=8)

    def test_g4_minimum_quantity_and_fill_or_kill_trade_at_once_or_are_refused(self) -> None:
        self.one.sell("ask", "5@10")
        self.forget()
        self.two.buy("greedy", "9@10", **options(minOrderQty=6))
        self.two.buy("whole", "6@10", timeInForce="Fill_or_Kill")
        self.told(self.two, "Reject 2009", "Reject 2005")
        self.published(BY_LEVEL)
        self.two.buy("whole", "2@10", timeInForce="Fill_or_Kill")
        self.two.buy("bid", "9@10", **options(minOrderQty=3))
        self.told(
            self.two,
            "New_Order_Ack whole",
            "Fill whole 2@10 leaves 0",
            "New_Order_Ack bid",
            "Fill bid 3@10 leaves 6",
        )

    def test_g4_an_immediate_order_is_never_shown(self) -> None:
        self.one.buy("bid", "5@10")
        self.forget()
        self.two.sell("ioc", "8@9.9", timeInForce="Immediate_or_Cancel")
        self.told(
            self.two,
            "New_Order_Ack ioc",
            "Fill ioc 5@10 leaves 3",
            "Kill ioc Remaining_quantity_killed_IOC",
        )
        self.published(
            BY_ORDER,
            "Bid_Execution_Summary 5@10",
            "Conventional_Trade 5@10, Best_Bid 0@-",
            "delete bid 0@-",
        )

    def test_g4_dated_orders_outlive_the_day_until_their_date(self) -> None:
        dated = {"timeInForce": "Good_till_Date", **PERSISTENT}
        self.one.buy("bad", "1@10", **dated, **options(orderExpirationDate=1332))
        self.told(self.one, "Reject 3115")
        self.one.buy("day", "1@10", **PERSISTENT)
        self.one.buy("tenth", "2@10", **dated, **options(orderExpirationDate=310))
        self.one.buy("eleventh", "4@10", **dated, **options(orderExpirationDate=311))
        self.one.buy("open", "8@10", timeInForce="Good_Till_Cancel", **PERSISTENT)
        self.restart("2026-03-11 12:00")
        self.two.sell("ask", "5@10")
        self.told(self.one, "Fill eleventh 4@10 leaves 0", "Fill open 1@10 leaves 7")

    def test_g4_orders_for_an_auction_sleep_until_its_call_and_expire_after_it(self) -> None:
        self.one.buy("auction", "5@10", timeInForce="Valid_for_Uncrossing")
        self.one.buy("close", "7@10", timeInForce="Valid_for_Closing_Uncrossing")
        self.two.sell("ask", "2@10")
        self.told(self.one, "New_Order_Ack auction", "New_Order_Ack close")
        self.published(BY_ORDER, "Best_Offer 2@10", "add ask 2@10")
        self.ctl("call ARNO")
        self.told(self.one, "VFU_VFC_Triggered_Ack auction")
        self.published(
            BY_ORDER,
            "Call Action_by_Market_Operations",
            "Best_Bid 5@10",
            "add auction' 5@10",
            "Indicative_Matching_Price 2@10",
        )
        self.ctl("resume ARNO")
        self.told(self.one, "Fill auction 2@10 leaves 3", "Kill auction Order_Expired")

    def test_g11_self_trade_prevention_cancels_what_the_incoming_order_asks(self) -> None:
        resting, incoming = "Kill ask Cancelled_by_STP", "Kill bid Cancelled_by_STP"
        for instruction, kills, shown in (
            ("STPIncomingOrder", [incoming], []),
            ("STPBothOrders", [resting, incoming], ["Best_Offer 0@-", "delete ask 0@-"]),
            (
                "STPRestingOrder",
                [resting],
                ["Best_Bid 3@10, Best_Offer 0@-", "delete ask 0@-, add bid 3@10"],
            ),
        ):
            with self.subTest(instruction):
                self.ctl("cancel-all ARNO")
                self.one.sell("ask", "5@10", sTPID=4)
                self.forget()
                self.one.buy("bid", "3@10", sTPID=4, executionInstruction={instruction})
                self.told(self.one, "New_Order_Ack bid", *kills)
                self.published(BY_ORDER, *shown)
                self.published(TRADES)

    def test_g12_a_cross_trades_inside_the_spread_and_leaves_the_book_alone(self) -> None:
        self.two.buy("bid", "5@9.9")
        self.two.sell("ask", "5@10.1")
        self.forget()
        sides = [{}, {"accountTypeCross": "House", "tradingCapacityCross": 1}]
        self.one.order("outside", CROSS, "7@10.11", ClearingFields=sides)
        self.one.order("cross", CROSS, "7@10.1", ClearingFields=sides)
        fill = "Fill cross 7@10.1 leaves 0"
        *_, bought, sold = self.told(self.one, "Reject 2018", "New_Order_Ack cross", fill, fill)
        flag = "Guaranteed_Cross_Negotiated_deal_NLIQ"
        self.has(bought, orderSide="Buy", tradeType=flag)
        self.has(sold, orderSide="Sell", tradeType=flag, executionID=bought["executionID"])
        self.told(self.two)
        self.published(BY_ORDER, f"{flag} 7@10.1")
        _, totals = self.published(TRADES, f"{flag} 7@10.1", "Statistics")
        self.has(self.statistics(totals), Last_Traded_Price=px("10.1"), On_and_Off_Book_Cumul_Qty=7)

    def test_g14_the_journal_keeps_short_codes_and_the_feed_names_nobody(self) -> None:
        self.ctl("add-member 5 87654321")
        self.join(5, firm=87654321).buy(
            "bid",
            "5@10",
            accountType="Client",
            tradingCapacity="Any_other_capacity",
            miFIDIndicators={"DEAIndicator", "ExecutionAlgoIndicator"},
            executionWithinFirmShortCode=111111,
            MiFIDShortcodes=[
                {
                    "investmentDecisionWFirmShortCode": 222222,
                    "clientIdentificationShortcode": 333333,
                }
            ],
        )
        self.two.sell("ask", "3@10")
        report, _ = self.published(TRADES, "Conventional_Trade 3@10", "Statistics")
        self.has(report, mMTAlgorithmicIndicator="ALGO")
        for packet in self.packets:
            self.assertNotIn(b"87654321", packet)
            self.assertNotIn((87654321).to_bytes(4, "little"), packet)
        order, _ = [each for each in self.records("journal dump") if each["event"] == "new"]
        self.has(order, access=5, account_type="client", capacity="any_other")
        self.has(order, flags=["direct_access", "execution_algorithm"])
        self.has(order, execution=111111, decision=222222, client=333333)

    def test_g23_levels_show_quantity_and_count_and_each_trade_its_value(self) -> None:
        self.one.buy("first", "5@10.1")
        self.one.buy("second", "2@10.1")
        self.one.buy("deep", "4@9.9")
        _, second, _ = self.published(
            BY_LEVEL,
            "Best_Bid 5@10.1, New_Bid 5@10.1",
            "Best_Bid 7@10.1, Updated_Bid 7@10.1",
            "New_Bid 4@9.9",
        )
        self.assertEqual([update["numberOfOrders"] for update in second["Updates"]], [2, 2])
        self.two.sell("ask", "8@9.9")
        trades = [f"Conventional_Trade {terms}" for terms in ("5@10.1", "2@10.1", "1@9.9")]
        *reports, totals = self.published(TRADES, *trades, "Statistics")
        self.assertEqual([each["miFIDNotionalAmount"] for each in reports], ["50.5", "20.2", "9.9"])
        self.has(
            self.statistics(totals),
            Open_Price=px("10.1"),
            Daily_High=px("10.1"),
            Daily_Low=px("9.9"),
            Last_Traded_Price=px("9.9"),
            Percent_Variation_Previous_Close=-10_000,
            Trade_Count=3,
            On_Book_Continuous_Cumul_Qty=8,
            On_and_Off_Book_Cumul_Qty=8,
        )
