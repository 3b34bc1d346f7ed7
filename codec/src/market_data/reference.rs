//! Instruments, trades and statistics.

use super::{
    Mechanism, MmtMarketMechanism, MmtTradingMode, OrderEntryQualifier, PhaseId, PhaseQualifier,
    ScheduledEvent, StatisticType, TradeQualifier, TradeType, TradingPeriod,
};
use crate::field::{I64, Text, U8, U16, U32, U64};
use crate::layout::Unused;

messages! {
    /// An instrument's definition.
    1007 StandingData {
        md_seq_num: U64, rebroadcast_indicator: U8, symbol_index: U32, optiq_segment: U8,
        partition_id: U16, full_instrument_name: Text<102>, instrument_name: Text<18>,
        instrument_trading_code: Text<15>, instrument_group_code: Text<2>, isin_code: Text<12>,
        price_decimals: U8, quantity_decimals: U8, amount_decimals: U8, ratio_decimals: U8,
        cfi: Text<6>, instrument_event_date: U16, strike_price: I64, dark_eligibility: U8,
        dark_lis_threshold: U64, dark_min_quantity: U32, date_of_last_trade: U16,
        depositary_list: Text<20>, main_depositary: Text<5>, first_settlement_date: U16,
        guarantee_indicator: U8, icb: Text<16>, issuing_country: Text<3>,
        last_adjusted_closing_price: I64, lot_size: U64, maturity_date: Text<8>,
        maximum_decimals_in_quantity: U8, mic: Text<4>, mic_list: Text<20>,
        country_of_exchange: Text<3>, mnemonic: Text<5>, underlying_mic: Text<4>,
        underlying_isin_code: Text<12>, trading_currency: Text<3>, currency_coefficient: U32,
        trading_currency_indicator: U8, strike_currency_indicator: U8,
        number_instrument_circulating: U64, par_value: U64, quantity_notation: Text<3>,
        inst_unit_exp: U8, settlement_delay: Text<2>, strike_currency: Text<3>, tax_code: U8,
        type_of_corporate_event: Text<2>, type_of_market_admission: Text<1>, repo_indicator: U8,
        issue_price: I64, nominal_currency: Text<3>, issue_price_decimals: U8,
        strike_price_decimals: U8, liquid_instrument_indicator: U8,
        market_of_reference_mic: Text<4>, icb_code: Text<8>, threshold_lis_post_trade60mn: U64,
        threshold_lis_post_trade120mn: U64, threshold_lis_post_trade_eod: U64,
        long_mnemonic: Text<6>, max_order_amount_call: U64, max_order_amount_continuous: U64,
        max_order_quantity_call: U64, max_order_quantity_continuous: U64, pool_factor: U32,
    } [Pattern]

    /// The phases of the day.
    1006 Timetable {
        md_seq_num: U64, rebroadcast_indicator: U8, emm: Mechanism, pattern_id: U16,
        symbol_index: U32,
    } [TimetablePhase]

    /// A trade, as regulation has it published.
    1004 FullTradeInformation {
        md_seq_num: U64, rebroadcast_indicator: U8, emm: Mechanism, event_time: U64,
        symbol_index: U32, trading_date_time: Text<27>, publication_date_time: Text<27>,
        trade_type: TradeType, mifid_instrument_id_type: Text<4>, mifid_instrument_id: Text<12>,
        mifid_execution_id: Text<52>, mifid_price: Text<20>, mifid_quantity: Text<20>,
        mifid_price_notation: Text<4>, mifid_currency: Text<3>,
        mifid_qty_in_msrmt_unit_notation: Text<25>, mifid_quantity_measurement_unit: Text<20>,
        mifid_notional_amount: Text<20>, notional_currency: Text<3>, mifid_clearing_flag: Text<5>,
        mmt_market_mechanism: MmtMarketMechanism, mmt_trading_mode: MmtTradingMode,
        mmt_transaction_category: Text<4>, mmt_negotiation_indicator: Text<4>,
        mmt_agency_cross_trade_indicator: Text<4>, mmt_modification_indicator: Text<4>,
        mmt_benchmark_indicator: Text<4>, mmt_special_dividend_indicator: Text<4>,
        mmt_off_book_automated_indicator: Text<1>, mmt_contribution_to_price: Text<4>,
        mmt_algorithmic_indicator: Text<4>, mmt_publication_mode: Text<4>,
        mmt_post_trade_deferral: Text<4>, mmt_duplicative_indicator: Text<4>,
        trade_qualifier: TradeQualifier, transaction_type: U8, effective_date_indicator: U8,
        block_trade_code: Text<1>, trade_reference: Text<30>, original_report_timestamp: U64,
        transparency_indicator: U8, currency_coefficient: U32, price_multiplier: U32,
        price_multiplier_decimals: U8, venue: Text<11>, start_time_vwap: U32, end_time_vwap: U32,
        mifid_emission_allowance_type: Text<4>, market_of_reference_mic: Text<4>,
        evaluated_price: I64, message_price_notation: U8, settlement_date: U16,
        repo_settlement_date: U16, trade_unique_identifier: Text<16>, missing_price: Text<4>,
        mmt_pre_trade_transparency_waiver_related_to_size_and_scale: Text<4>,
        mmt_portfolio_transaction_indicator: Text<4>, mmt_contingent_transaction_indicator: Text<4>,
        mmt_publication_mode_illiquid: Text<4>, mmt_publication_mode_size_specific: Text<4>,
        venue_of_publication: Text<4>, post_trade_deferral_flags: Text<4>,
    } [Unused since 106]

    /// The figures of an instrument's day that have changed.
    1009 Statistics { md_seq_num: U64, rebroadcast_indicator: U8, symbol_index: U32 } [Statistic]
}

blocks! {
    /// How an instrument trades in one mechanism.
    Pattern {
        emm: Mechanism, pattern_id: U16, tick_size_index_id: U16, market_model: U8, lot_size: U64,
        inst_unit_exp: U8, anonymous: U8,
    }

    /// One entry of a [`Timetable`].
    TimetablePhase {
        phase_time: U64, phase_id: PhaseId, phase_qualifier: PhaseQualifier,
        trading_period: TradingPeriod, order_entry_qualifier: OrderEntryQualifier, session: U8,
        scheduled_event: ScheduledEvent,
    }

    /// One entry of [`Statistics`].
    Statistic { stats_update_type: StatisticType, stats_update_value: I64 }
}
