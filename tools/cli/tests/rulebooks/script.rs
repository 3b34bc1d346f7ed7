//! A shorthand for scripts, with rows between semicolons or on lines of their own.
//!
//! ```text
//! 08:00 buy a 100 @10.02         a limit order; without a price, a market order
//! sell b 100 stop=@9.9 access=3  any column by name; `stop` and `peak` imply the type
//! modify a 50; cancel a          other actions take the same words
//! park buy c 100 @10             a new order that is parked
//! top_up 1 amount=50             an action that is about an access
//! 2026-03-11 09:05 ctl call ARNO
//! 18:00                          only moves the clock
//! ```
//!
//! The clock starts at 10:00 on Tuesday 10 March 2026. Access 2 sells, and access 1 does all else.

use std::collections::HashMap;

use jiff::civil::{DateTime, date};

use crate::venue::SYMBOL;

const HEADER: &str = "time,action,access,symbol,id,side,quantity,price,type,stop,peak,min_quantity,\
                      validity,until,self_trade,self_trade_id,trader,client,counterparty,amount,cleared,command";

const ABOUT_AN_ACCESS: &str =
    "disconnect lose_drop_copy statement top_up confirm_invoice avoid accept view";

pub(crate) struct Script {
    pub(crate) start: DateTime,
    pub(crate) csv: String,
}

pub(crate) fn parse(rows: &str) -> Script {
    let mut now = date(2026, 3, 10).at(10, 0, 0, 0);
    let mut start = None;
    let mut csv = format!("{HEADER}\n");
    for row in rows.split([';', '\n']).filter(|row| !row.trim().is_empty()) {
        let mut words = row.split_whitespace().peekable();
        if let Some(day) = words.next_if(|word| word.starts_with("20") && word.contains('-')) {
            now = now.with().date(day.parse().unwrap()).build().unwrap();
        }
        if let Some(time) = words.next_if(|word| word.contains(':')) {
            now = now.with().time(time.parse().unwrap()).build().unwrap();
        }
        start.get_or_insert(now);
        let mut cells = cells(&words.collect::<Vec<_>>());
        cells.insert("time", format!("{} {}", now.date(), now.time()));
        let line = HEADER.split(',').map(|column| cells.remove(column).unwrap_or_default());
        csv += &(line.collect::<Vec<_>>().join(",").replace('@', "") + "\n");
        assert!(cells.is_empty(), "no such columns: {cells:?}");
    }
    Script { start: start.unwrap(), csv }
}

fn cells<'a>(words: &[&'a str]) -> HashMap<&'a str, String> {
    let cells = match *words {
        [] => vec![("action", "wait")],
        ["ctl", ref command @ ..] => {
            return [("action", "ctl".into()), ("command", command.join(" "))].into();
        }
        ["park", side @ ("buy" | "sell"), ref rest @ ..] => {
            let mut cells = cells(&[&[side], rest].concat());
            cells.insert("action", "park".into());
            return cells;
        }
        [action, access, ref rest @ ..] if ABOUT_AN_ACCESS.split(' ').any(|it| it == action) => {
            let implied = [("action", action), ("access", access), ("symbol", SYMBOL)];
            implied.into_iter().chain(terms(rest)).collect()
        }
        [side @ ("buy" | "sell"), id, ref rest @ ..] => {
            let access = if side == "buy" { "1" } else { "2" };
            let order = [("action", "new"), ("access", access), ("symbol", SYMBOL), ("side", side)];
            let implied = order.into_iter().chain([("id", id), ("type", order_type(rest))]);
            implied.chain(terms(rest)).collect()
        }
        [action @ ("cross" | "declare"), id, ref rest @ ..] => {
            let implied = [("action", action), ("access", "1"), ("symbol", SYMBOL), ("id", id)];
            implied.into_iter().chain(terms(rest)).collect()
        }
        [action, id, ref rest @ ..] => {
            [("action", action), ("id", id)].into_iter().chain(terms(rest)).collect()
        }
        [word] => panic!("{word} needs an id"),
    };
    cells.into_iter().map(|(column, value)| (column, value.into())).collect()
}

fn terms<'a>(words: &[&'a str]) -> impl Iterator<Item = (&'a str, &'a str)> {
    words.iter().map(|&word| {
        word.split_once('=')
            .unwrap_or((if word.starts_with('@') { "price" } else { "quantity" }, word))
    })
}

fn order_type(words: &[&str]) -> &'static str {
    let has = |column| terms(words).any(|(name, _)| name == column);
    match (has("price"), has("stop")) {
        _ if has("peak") => "iceberg",
        (true, false) => "limit",
        (false, false) => "market",
        (true, true) => "stop_limit",
        (false, true) => "stop",
    }
}
