//! Events as short strings. `trade 5 @10.2 a/b` says that order `a` bought 5 from order `b`.

use jiff::civil::DateTime;
use serde_json::Value;

use crate::venue::SYMBOL;

pub(crate) fn local_time(event: &Value) -> DateTime {
    event["time"].as_str().unwrap().parse().unwrap()
}

pub(crate) fn kind(event: &Value) -> &str {
    match event["event"].as_str().unwrap() {
        "phase" if event["cause"] != "timetable" => "halt",
        kind => kind,
    }
}

pub(crate) fn describe(event: &Value, timed: bool) -> String {
    let template = match event["event"].as_str().unwrap() {
        "trade" if !event["vat"].is_null() && event["vat"] != "0.00" => {
            "trade {quantity} @{price} {buy}/{sell} vat {vat}"
        }
        "trade" | "busted" => "{event} {quantity} @{price} {buy}/{sell}",
        "rejected" if missing(event).is_some() => "rejected {id} {code} short ",
        "rejected" if event["id"] == "" => "refused {code}",
        "rejected" => "rejected {id} {code}",
        "cancelled" if event["reason"] == "expired" => "expired {id} {quantity}",
        "cancelled" => "cancelled {id} {quantity}",
        "priced" => "priced {id} @{price}",
        "phase" if event["cancel_only"] == true => "cancel-only",
        "phase" => "{phase}",
        "indicative" if event["price"].is_null() => "no indicative",
        "indicative" => "indicative {quantity} @{price} {surplus} {imbalance}",
        "summary" => "close {closing_price}, official {average_price}, volume {volume}",
        "status" if !event["reasonable"].is_null() => "reasonable {reasonable}, trading {collar}",
        "status" => "{phase}: collar {collar}, static {static}, dynamic {dynamic}",
        "declaration" => "{id} {state}",
        "standing" => "{firm} {standing}",
        "notice" => "notice {text}",
        "cash" => "{payer} pays {amount} for trade {trade}",
        "warning" => "warning {id} beyond {bound}",
        "funds" if event["locked"] != "0.00" => "{account} has {deposit}, locked {locked}",
        "funds" if event["blocked"] != "0.00" => "{account} has {deposit}, blocked {blocked}",
        "funds" => "{account} has {deposit}, committed {committed}",
        "holding" if event["locked"] != 0 => "{account} holds {held}, locked {locked}",
        "holding" => "{account} holds {held}, committed {committed}",
        "posted" if event["cash"].is_null() => "{kind} {account} {quantity}",
        "posted" => "{kind} {account} cash {cash}",
        "top_up" | "invoice" => "{event} {number} {state}",
        "shortfall" if event["overdue"] == true && event["state"] == "open" => "shortfall overdue",
        "shortfall" => "shortfall {state}: {missing} missing, {blocked} blocked",
        "seen" => "{access} sees {side} {quantity} @{price}",
        "session" => {
            "{low}..{high}, last {last_trades}, volume {volume}, reference {reference}, provisional {provisional}"
        }
        "beyond" => "beyond {trade}",
        "review" => "{low}..{high}: trades {trades}, counterparties {counterparties}, fee {fee}",
        _ => "{event} {id}",
    };
    let mut line = String::new();
    if timed {
        line += &local_time(event).strftime("%m-%d %H:%M ").to_string();
    }
    if let Some(symbol) = event["symbol"].as_str().filter(|&symbol| symbol != SYMBOL) {
        line += &format!("{symbol} ");
    }
    for piece in template.split_terminator('}') {
        let (literal, field) = piece.split_once('{').unwrap_or((piece, ""));
        line += literal;
        if !field.is_empty() {
            let value = text(&event[field]);
            line += if field == "account" { value.trim_start_matches('0') } else { &value };
        }
    }
    line + missing(event).unwrap_or_default()
}

/// How much cover a refusal says is missing.
fn missing(event: &Value) -> Option<&str> {
    let (_, tail) = event["reason"].as_str()?.split_once("does not cover it: ")?;
    tail.split(' ').next().map(shortest)
}

fn text(value: &Value) -> String {
    match value {
        Value::Null => "none".into(),
        Value::String(text) => shortest(text).into(),
        Value::Array(prices) => prices.iter().map(text).collect::<Vec<_>>().join(".."),
        number => number.to_string(),
    }
}

/// A decimal without its trailing zeros.
pub(crate) fn shortest(text: &str) -> &str {
    let is_decimal = text.contains('.') && text.parse::<f64>().is_ok();
    if is_decimal { text.trim_end_matches('0').trim_end_matches('.') } else { text }
}
