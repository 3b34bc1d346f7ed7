"""Trades agreed off the book: declared by one firm, and answered by the other."""

from venue import BY_LEVEL, OFF_BOOK, TRADES, MarketTest, Member, Message, px


class Declarations(MarketTest):
    def setUp(self) -> None:
        self.open("sandbox", "12:00")
        self.forget()
        self.declare(self.one, "Buy", "00000002")
        (self.ack,) = self.told(self.one, "DeclarationEntryAck")
        (self.notice,) = self.told(self.two, "New_Waiting_for_Counterparty_Confirmation")

    def declare(self, member: Member, side: str, counterparty: str) -> None:
        member.declare(
            side, counterparty, px("10.2"), investmentDecisionWFirmShortCode=7, settlementPeriod=2
        )

    def act(self, member: Member, action: str, on: Message) -> None:
        member.request(
            "DeclarationCancelAndRefusal",
            eMM=OFF_BOOK,
            declarationID=on["declarationID"],
            actionType=action,
        )

    def test_g13_a_confirmed_trade_enters_no_price_statistic(self) -> None:
        self.has(
            self.notice, declarationID=self.ack["declarationID"], quantity=50, price=px("10.2")
        )
        self.published(TRADES)
        self.declare(self.two, "Sell", "00000001")
        (bought,) = self.told(self.one, "Filled")
        _, sold = self.told(self.two, "DeclarationEntryAck", "Filled")
        self.has(bought, side="Buy", enteringCounterparty="00000002")
        self.has(sold, side="Sell", tradeUniqueIdentifier=bought["tradeUniqueIdentifier"])
        (update,) = self.published(BY_LEVEL, "Out_of_Market_Trade 50@10.2")
        report, totals = self.published(TRADES, "Out_of_Market_Trade 50@10.2", "Statistics")
        self.has(update, eMM=OFF_BOOK)
        self.has(report, eMM=OFF_BOOK, mMTTradingMode="Trade_Reporting_On_Exchange")
        self.assertEqual(
            self.statistics(totals), {"Off_Book_Cumul_Qty": 50, "On_and_Off_Book_Cumul_Qty": 50}
        )

    def test_g13_the_counterparty_can_refuse(self) -> None:
        self.act(self.two, "Declaration_Refusal", self.notice)
        self.told(self.one, "Refused_by_Counterparty")
        self.told(self.two, "Refused_by_Counterparty")
        self.published(TRADES)

    def test_g13_only_the_declarer_can_withdraw(self) -> None:
        self.act(self.two, "Declaration_Cancellation_Request", self.notice)
        self.told(self.two, "DeclarationEntryReject 2102")
        self.act(self.one, "Declaration_Cancellation_Request", self.ack)
        self.told(self.one, "Cancelled")
        self.told(self.two, "Cancelled")

    def test_g13_a_trade_is_cancelled_once_both_have_asked(self) -> None:
        self.declare(self.two, "Sell", "00000001")
        ack, _ = self.told(self.two, "DeclarationEntryAck", "Filled")
        self.forget()
        self.act(self.one, "Trade_Cancellation_Request", self.ack)
        self.published(TRADES)
        self.act(self.two, "Trade_Cancellation_Request", ack)
        self.told(self.one, "Pending_Cancellation", "Bust 50@10.2", "Cancelled")
        self.told(self.two, "Pending_Cancellation", "Bust 50@10.2", "Cancelled")
        _, totals = self.published(TRADES, "Trade_Cancellation 50@10.2", "Statistics")
        self.has(self.statistics(totals), Off_Book_Cumul_Qty=0)

    def test_g13_an_unconfirmed_declaration_expires_at_the_close(self) -> None:
        self.ctl("close ARNO")
        self.told(self.one, "Expiration_of_a_pending_declaration")
        self.told(self.two, "Expiration_of_a_pending_declaration")
