//! Where two rules meet. A name's prefix is the rule that decides.

use recinto_engine::*;

use crate::scene::*;
use crate::setting::{Setting, firm, instrument_id};

fn target(access: AccessId, order: u64) -> Target {
    Target::new(access, FIRST, OrderRef::Id(OrderId(order)))
}

fn bust(trade: u32) -> Instruction {
    Instruction::Correct(FIRST, TradeId(trade), Correction::Cancel)
}

fn circuit_break(seconds: u32, reference: Option<i64>) -> Instruction {
    let act = Intervention::CircuitBreak(seconds, reference.map(Price::new));
    Instruction::Intervene(Scope::Instrument(FIRST), act)
}

fn uncleared_deal(buyer: AccessId) -> Instruction {
    let (seller, quantity, price) = (AccessId(2), Quantity(5), Price::new(30_000));
    let deal = Deal { instrument: FIRST, buyer, seller, quantity, price, cleared: false };
    Instruction::Treasury(Treasury::Deal(deal))
}

/// In its first stage.
fn opened(setting: &Setting) -> Scene {
    let mut scene = Scene::new(setting);
    scene.begin_stage(0);
    scene
}

#[test]
fn v2_a_bust_leaves_the_periods_reference_alone() {
    let mut scene = opened(&Setting::cimd_cime());
    scene.trade(1, 50);
    scene.begin_stage(1);
    // Only a reference of 0.50 or more has this within its trading range.
    scene.enter(buy(1, 1, 150));
    assert_eq!(scene.send(bust(1)).cancelled, []);
}

#[test]
fn v2_with_no_trade_left_standing_the_next_period_has_the_same_reference() {
    let mut scene = opened(&Setting::cimd_cime());
    scene.send(circuit_break(10, Some(400)));
    scene.wait(10);
    scene.trade(1, 410);
    scene.send(bust(1));
    scene.enter(buy(1, 1, 400));
    assert_eq!(scene.begin_stage(1).cancelled, []);
    assert_eq!(scene.market().last_price(), Price::new(400));
}

#[test]
fn v6_a_second_break_cannot_prolong_the_first() {
    let mut scene = opened(&Setting::cimd_cime());
    scene.send(circuit_break(300, None));
    scene.wait(299);
    scene.check_refused(circuit_break(300, None), Refusal::BadBreak);
    scene.wait(1);
    scene.enter(buy(1, 1, 7));
    scene.send(circuit_break(300, None));
}

#[test]
fn p2_a_load_spares_a_buy_that_blocked_cash_covers() {
    let mut setting = Setting::gme_mcic();
    setting.rules.orders.validities.push(Validity::Gtc);
    let mut scene = opened(&setting);
    scene.trade(10, 300);
    let (trade, missing) = (TradeId(1), Quantity(10));
    let shortfall = Treasury::Shortfall { instrument: FIRST, trade, is_earlier: false, missing };
    scene.send(Instruction::Treasury(shortfall));

    let lasting = NewOrder { validity: Validity::Gtc, ..buy(4, 5, 300) };
    let older = scene.enter(NewOrder { instrument: instrument_id(1), ..lasting });
    scene.enter(lasting);
    let (account, deposit) = (setting.accounts()[3].name, Some(Money::ZERO));
    scene.send(Instruction::Load(Statement { account, deposit, holdings: Vec::new() }));
    assert_eq!(scene.begin_stage(1).cancelled, [(older, 5, CancelReason::NoCover)]);
}

#[test]
fn m3_another_profile_cannot_park_an_order() {
    let mut scene = opened(&Setting::covered_ranges());
    let order = scene.enter(sell(1, 1, 1_337));
    scene.check_refused(Command::Park(target(COLLEAGUE, order)), Refusal::OtherAccount);
    scene.send(Command::Park(target(AccessId(1), order)));
}

#[test]
fn m3_another_profile_cannot_adopt_an_order() {
    let mut scene = opened(&Setting::gme_mcic());
    let order = scene.enter(buy(1, 1, 337));
    let all = Adopt::All { access: COLLEAGUE, instrument: FIRST, from: AccessId(1) };
    for request in [Adopt::Order(target(COLLEAGUE, order)), all] {
        scene.check_refused(Command::Adopt(request), Refusal::OtherAccount);
    }
}

#[test]
fn m3_another_profile_cannot_confirm_a_warning() {
    let mut scene = opened(&Setting::covered_ranges());
    let order = scene.enter_expecting(sell(1, 1, 1_500), Some(Refusal::NeedsConfirmation));
    scene.check_refused(Command::Confirm(target(COLLEAGUE, order)), Refusal::OtherAccount);
    scene.send(Command::Confirm(target(AccessId(1), order)));
}

#[test]
fn m3_the_operator_cannot_enter_a_deal_in_which_a_producer_buys() {
    let mut scene = Scene::new(&Setting::screened_fixing());
    scene.attend(Appointment::OpenDeals);
    scene.check_refused(uncleared_deal(COLLEAGUE), Refusal::ProducersOnlySell);
    scene.send(uncleared_deal(AccessId(1)));
}

#[test]
fn p5_a_waiting_stop_keeps_its_time_only_when_its_quantity_is_lowered() {
    for (quantity, limit, keeps) in [(4, 30_600, true), (6, 30_600, false), (5, 30_601, false)] {
        let mut scene = Scene::new(&Setting::tge_prm());
        scene.begin_stage(2);
        let stops = [1, 3].map(|access| scene.enter(stop(buy(access, 5, 30_600), 30_500)));
        let (quantity, limit) = (Quantity(quantity), Some(Price::new(limit)));
        let mut change = Modify::new(target(AccessId(1), stops[0]), quantity, limit);
        change.conditions.stop = Some(Price::new(30_500));
        scene.send(Command::Modify(change));

        let offer = scene.enter(sell(5, 1, 30_600));
        let first = stops[usize::from(!keeps)];
        assert_eq!(scene.trade(1, 30_500).trades[1].orders, Some([first, offer]));
    }
}

#[test]
fn g8_a_screened_fixing_triggers_stops_by_the_prices_that_it_trades_at() {
    let mut scene = Scene::new(&Setting::screened_fixing());
    scene.send(Command::Avoid(AccessId(1), firm(1), true));
    scene.begin_stage(0);
    // These two set the price at 304.00, and may not meet.
    scene.enter(buy(1, 10, 30_700));
    scene.enter(sell(2, 20, 30_400));
    scene.enter(sell(4, 1, 30_600));
    let unreached = scene.enter(stop(sell(5, 1, 31_000), 30_450));
    scene.enter(stop(buy(5, 1, 30_000), 30_550));

    let prices: Vec<_> = scene.begin_stage(1).trades.iter().map(|trade| trade.price).collect();
    assert_eq!(prices, [30_600]);
    scene.begin_stage(2);
    let waiting: Vec<_> = scene.market().waiting_orders().map(|order| order.id.0).collect();
    assert_eq!(waiting, [unreached]);
}

#[test]
fn t3_a_confirmed_deal_is_dropped_once_a_party_lists_the_other() {
    for is_listed in [false, true] {
        // With no call on the eve, its deals are outside the session.
        let mut scene = Scene::with_day(&Setting::screened_fixing(), |day| {
            day.stages[0].0 = day.date.midnight();
        });
        scene.attend(Appointment::OpenDeals);
        scene.send(uncleared_deal(AccessId(1)));
        scene.send(Command::Avoid(AccessId(1), firm(1), is_listed));
        assert_eq!(scene.attend(Appointment::CloseDeals).trades.is_empty(), is_listed);
    }
}
