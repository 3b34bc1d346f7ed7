//! Fills add up, and busts take them back.

use crate::rig::*;

fn trade(code: &str, order_side: Side, quantity: u64) -> Fill {
    Fill { trade_unique_identifier: code.into(), order_side, ..fill(5, quantity, 0) }
}

fn bust(code: &str) -> TradeBustNotification {
    TradeBustNotification {
        symbol_index: ACME.into(),
        trade_unique_identifier: code.into(),
        ..TradeBustNotification::default()
    }
}

/// Quantity, cash, unmatched busts, and executions remembered.
fn figures(rig: &mut Rig) -> (i64, i128, u32, usize) {
    rig.events();
    let position = rig.endpoint.position(ACME);
    (position.quantity, position.cash, position.unmatched_busts, rig.endpoint.executions().len())
}

#[test]
fn a_bust_undoes_its_own_fill() {
    let mut rig = Rig::open(&login());
    rig.reply(trade("A", Side::BUY, 10));
    rig.reply(trade("B", Side::SELL, 3));
    assert_eq!(figures(&mut rig), (7, -700, 0, 2));
    rig.reply(bust("A"));
    assert_eq!(figures(&mut rig), (-3, 300, 0, 1));
}

#[test]
fn a_trade_with_oneself_is_busted_one_side_at_a_time() {
    let mut rig = Rig::open(&login());
    rig.reply(trade("A", Side::BUY, 10));
    rig.reply(trade("A", Side::SELL, 10));
    rig.reply(bust("A"));
    rig.reply(bust("A"));
    assert_eq!(figures(&mut rig), (0, 0, 0, 0));
}

#[test]
fn a_declared_trade_counts() {
    let mut rig = Rig::open(&login());
    for declaration_status in [DeclarationStatus::WAITING, DeclarationStatus::FILLED] {
        rig.reply(DeclarationNotice {
            declaration_status,
            symbol_index: ACME.into(),
            side: Side::SELL,
            quantity: 5.into(),
            price: 10.into(),
            ..DeclarationNotice::default()
        });
    }
    assert_eq!(figures(&mut rig), (-5, 50, 0, 1));
}

#[test]
fn a_bust_of_a_forgotten_fill_is_counted_apart() {
    let mut login = login();
    login.max_executions = 2;
    let mut rig = Rig::open(&login);
    ["A", "B", "C"].into_iter().for_each(|code| rig.reply(trade(code, Side::BUY, 1)));
    rig.reply(bust("A"));
    assert_eq!(figures(&mut rig), (3, -300, 1, 2));
}
