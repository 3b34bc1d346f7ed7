"""What members and the feed see when the operator acts on instruments, members and trades."""

from venue import BY_LEVEL, BY_ORDER, PERSISTENT, TRADES, MarketTest, px

KILLED = "Order_cancelled_due_to_a_Kill_command"
BY_OPERATOR = "Order_Cancelled_by_Market_Operations"


class Instruments(MarketTest):
    def setUp(self) -> None:
        self.open("sandbox", "12:00")
        self.bid = self.one.buy("bid", "5@10")
        self.forget()

    def cancel(self) -> None:
        self.one.request(
            "CancelRequest",
            eMM=1,
            executionWithinFirmShortCode=7,
            orderID=self.bid["orderID"],
            orderSide="Buy",
            orderType="Limit",
        )

    def test_g24_a_suspension_stops_everything_and_keeps_the_book(self) -> None:
        self.ctl("suspend ARNO")
        (status,) = self.published(BY_LEVEL, "Suspended Action_by_Market_Operations")
        self.has(
            status["MarketStates"][0],
            instrumentState="Suspended_by_MO",
            orderEntryQualifier="Order_EntryCancelModify_Disabled",
        )
        self.cancel()
        self.one.buy("more", "5@10")
        self.told(self.one, "Reject 2011", "Reject 2011")
        self.ctl("resume ARNO")
        self.published(BY_LEVEL, "Continuous Action_by_Market_Operations")
        self.two.sell("ask", "5@10")
        self.told(self.one, "Fill bid 5@10 leaves 0")

    def test_g24_an_instrument_can_resume_for_cancellations_only(self) -> None:
        self.ctl("suspend ARNO")
        self.ctl("resume ARNO --into cancel-only")
        self.one.buy("more", "5@10")
        self.cancel()
        self.told(self.one, "Reject 2012", "Kill bid Order_Cancelled_by_Client")

    def test_g24_the_operator_cancels_an_order_by_its_id(self) -> None:
        self.ctl(f"cancel {self.bid['orderID']}")
        (kill,) = self.told(self.one, f"Kill bid {BY_OPERATOR}")
        self.has(kill, clientOrderID=None)
        self.published(BY_ORDER, "Best_Bid 0@-", "delete bid 0@-")

    def test_g24_a_phase_that_is_put_off_is_published_for_its_instrument(self) -> None:
        self.ctl("extend ARNO --minutes 5")
        (hours,) = self.published(TRADES, "Timetable*")
        self.has(hours, symbolIndex=1, patternID=None)

    def test_g24_a_notice_reaches_the_feed(self) -> None:
        self.ctl("notice", "Più tardi: è tutto")
        self.ctl("notice Results --symbol ARNO")
        self.ctl("notice Delayed --group 01")
        market, share, group = self.published(TRADES, "Notice", "Notice", "Notice")
        self.has(market, text="Più tardi: è tutto", symbolIndex=None, instrumentGroupCode=None)
        self.has(share, text="Results", symbolIndex=1)
        self.has(group, text="Delayed", symbolIndex=None, instrumentGroupCode="01")


class Members(MarketTest):
    def setUp(self) -> None:
        self.open("sandbox", "12:00")
        self.ctl("add-member 5 00000001")
        self.ctl("add-member 6 00000006 --sponsor 00000002")
        self.sibling, self.sponsored = self.join(5, firm=1), self.join(6)
        self.one.buy("first", "5@10")
        self.sibling.buy("second", "5@9.9", executionWithinFirmShortCode=8)
        self.sponsored.buy("guest", "5@9.8")
        self.forget()

    def test_g25_a_suspended_firm_keeps_its_orders_and_enters_no_more(self) -> None:
        self.ctl("member suspend --firm 00000001")
        self.one.buy("barred", "1@9")
        self.ctl("member reinstate --firm 00000001")
        self.told(self.one, "Firm_Suspended", "Reject 2512", "Firm_Suspension_Cleared")
        self.told(self.sibling, "Firm_Suspended", "Firm_Suspension_Cleared")
        self.told(self.two)
        self.published(BY_ORDER)

    def test_g25_a_kill_is_announced_before_its_cancellations(self) -> None:
        self.ctl("member kill --firm 00000001")
        self.told(self.one, "Firm_Killed", f"Kill first {KILLED}")
        self.told(self.sibling, "Firm_Killed", f"Kill second {KILLED}")
        self.published(BY_ORDER, "Best_Bid 5@9.8", "delete first 0@-, delete second 0@-")
        self.ctl("member reinstate --firm 00000001")
        self.one.buy("anew", "1@9")
        self.told(self.one, "Firm_Kill_Cleared", "New_Order_Ack anew")

    def test_g25_killing_a_trader_spares_the_rest_of_the_firm(self) -> None:
        self.ctl("member kill --firm 00000001 --trader 8")
        self.one.buy("barred", "1@9", executionWithinFirmShortCode=8)
        self.one.buy("other", "1@9")
        self.told(self.sibling, "Trader_Algo_Killed", f"Kill second {KILLED}")
        notice, *_ = self.told(self.one, "Trader_Algo_Killed", "Reject 2512", "New_Order_Ack other")
        self.has(notice, executionWithinFirmShortCode=8)

    def test_g25_closing_only_allows_no_more_than_the_position(self) -> None:
        self.two.sell("short", "3@10")
        self.forget()
        self.ctl("member closing-only --firm 00000002")
        self.two.sell("deeper", "1@11")
        self.two.buy("beyond", "4@9")
        self.two.buy("cover", "3@9")
        self.told(
            self.two,
            "MEP_Action_Activated__Accept_only_actions_decreasing_position",
            "Reject 2020",
            "Reject 2020",
            "New_Order_Ack cover",
        )

    def test_g25_a_cap_counts_the_orders_of_the_day(self) -> None:
        self.ctl("member cap --firm 00000002 --orders 1")
        self.two.buy("only", "1@9")
        self.two.buy("extra", "1@9")
        self.told(self.two, "New_Order_Ack only", "Reject 2021")

    def test_g25_a_sponsor_limits_quantity_value_and_price(self) -> None:
        self.ctl("limit 6 --quantity 100 --value 995 --price 2% --sponsor 00000002")
        for terms in ("101@9.8", "100@10", "1@9.79", "100@9.8"):
            self.sponsored.buy("within", terms)
        self.told(
            self.sponsored, "Reject 2022", "Reject 2023", "Reject 2024", "New_Order_Ack within"
        )

    def test_g25_suspending_a_sponsored_access_cancels_its_orders(self) -> None:
        self.ctl("member suspend --access 6")
        notice, _ = self.told(
            self.sponsored, "Logical_Access_Suspended_by_Risk_Manager", f"Kill guest {KILLED}"
        )
        self.has(notice, logicalAccessID=6)

    def test_g25_a_sponsored_access_loses_its_orders_when_it_disconnects(self) -> None:
        self.members.remove(self.sponsored)
        self.sponsored.session.socket.close()
        self.await_entry(BY_ORDER, lambda entry: "actionType" in entry)
        self.published(BY_ORDER, "delete guest 0@-")

    def test_g25_a_removed_access_is_logged_out_and_only_its_persistent_orders_stay(self) -> None:
        self.sibling.buy("lasting", "5@9.7", **PERSISTENT)
        self.forget()
        self.members.remove(self.sibling)
        self.ctl("remove-member 5")
        logout = self.sibling.session.receive(60)
        self.has(logout, message="Logout", logOutReasonCode="Logout_By_Market_Operations")
        self.published(BY_ORDER, "delete second 0@-")


class ErroneousTrades(MarketTest):
    def setUp(self) -> None:
        self.open("sandbox", "12:00")
        self.one.buy("sound", "5@10")
        self.two.sell("other", "5@10")
        self.one.buy("bid", "3@12")
        self.two.sell("ask", "3@12")
        self.fill = self.two.inbox[-1]
        *_, self.report, _ = self.heard(TRADES)
        self.forget()

    def test_g26_a_cancelled_trade_leaves_the_statistics(self) -> None:
        self.ctl(f"trade ARNO {self.fill['executionID']} cancel")
        names = {name: self.fill[name] for name in ("executionID", "tradeUniqueIdentifier")}
        for member in (self.one, self.two):
            (bust,) = self.told(member, "Bust 3@12")
            self.has(bust, **names)
        self.published(BY_LEVEL, "Trade_Cancellation 3@12")
        report, totals = self.published(TRADES, "Trade_Cancellation 3@12", "Statistics")
        repeated = ("mifidExecutionID", "tradeUniqueIdentifier", "tradingDateTime")
        self.has(report, mMTModificationIndicator="CANC", **{k: self.report[k] for k in repeated})
        self.has(
            self.statistics(totals),
            Daily_High=px("10"),
            Last_Traded_Price=px("10"),
            Trade_Count=1,
            On_and_Off_Book_Cumul_Qty=5,
        )

    def test_g26_a_corrected_trade_is_cancelled_and_entered_again(self) -> None:
        self.ctl(f"trade ARNO {self.fill['executionID']} price 10.2")
        self.told(self.one, "Bust 3@12", "Fill bid 3@10.2 leaves 0")
        _, fill = self.told(self.two, "Bust 3@12", "Fill ask 3@10.2 leaves 0")
        self.assertIn("TradeCreationByMarketOperations", fill["tradeQualifier"])
        self.assertNotEqual(fill["executionID"], self.fill["executionID"])
        self.published(BY_LEVEL, "Trade_Cancellation 3@12", "Conventional_Trade 3@10.2")
        _, report, totals = self.published(
            TRADES, "Trade_Cancellation 3@12", "Conventional_Trade 3@10.2", "Statistics"
        )
        self.has(report, tradeUniqueIdentifier=fill["tradeUniqueIdentifier"])
        self.has(
            self.statistics(totals),
            Daily_High=px("10.2"),
            Last_Traded_Price=px("10.2"),
            Trade_Count=2,
            On_and_Off_Book_Cumul_Qty=8,
        )
