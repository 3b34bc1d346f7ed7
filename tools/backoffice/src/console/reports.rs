//! Reports to download, and the public's tables.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};

use axum::body::Body;
use axum::http::header;
use axum::response::IntoResponse;
use clap::ValueEnum;
use recinto_engine::Rulebook;
use recinto_gateway::Dialect;
use serde_json::{Value, json};

use super::form::NOT_OFFERED;
use super::http::{Answer, Call, Problem, Reply};
use super::limits::{Place, Queue};
use super::member::Seat;
use super::sessions::Session;
use crate::Principal;
use crate::report::{Error, Filter, Format, Kind, Report};

const PUBLIC: [Kind; 2] = [Kind::Results, Kind::Log];
const MAX_BYTES: u64 = 256 << 20;
const MAX_TABLE_ROWS: usize = 500;
const CHUNK_BYTES: u64 = 32 << 10;

/// The reports that do not tell a member who was on the other side, unless its market does.
fn for_members(rulebook: &Rulebook) -> Vec<Kind> {
    let of_accounts =
        rulebook.cover.iter().flat_map(|_| [Kind::Positions, Kind::Cash, Kind::Refunds]);
    let for_invoices = rulebook.invoices.iter().map(|_| Kind::Confirmations);
    [Kind::Trades, Kind::Refused]
        .into_iter()
        .chain(for_invoices)
        .chain(of_accounts)
        .chain(PUBLIC)
        .collect()
}

/// The name of each that a principal may have, and what it is about.
pub(super) fn offered(principal: &Principal, rulebook: &Rulebook) -> Vec<(String, String)> {
    let kinds = principal
        .access()
        .map_or_else(|| Kind::value_variants().to_vec(), |_| for_members(rulebook));
    let about = |kind: Kind| Some(kind.to_possible_value()?.get_help()?.to_string());
    kinds.into_iter().map(|kind| (kind.to_string(), about(kind).unwrap_or_default())).collect()
}

pub(super) fn public(call: &Call) -> Answer {
    download(call, report(call, &PUBLIC)?, &call.context.limits.public_replays)
}

pub(super) fn members(call: &Call, seat: Seat) -> Answer {
    let mut report = report(call, &call.look(|sight| sight.rulebook().map(for_members))?)?;
    (report.filter.firms, report.filter.is_discreet) = (vec![seat.firm], true);
    download(call, report, &call.context.limits.members_replays)
}

pub(super) fn operators(call: &Call, _: &Session) -> Answer {
    let mut report = report(call, Kind::value_variants())?;
    report.filter.firms.extend(call.form.optional("firm", recinto_engine::FirmId::padded)?);
    download(call, report, &call.context.limits.operators_replays)
}

/// A public report's last rows, to be shown.
pub(super) fn public_table(call: &Call) -> Answer {
    let (report, queue) = (report(call, &PUBLIC)?, &call.context.limits.public_replays);
    let (file, _place) = write(call, &report, Format::Json, queue)?;
    let (mut lines, mut total) = (VecDeque::new(), 0_u64);
    for line in BufReader::new(file).lines() {
        lines.truncate(MAX_TABLE_ROWS - 1);
        lines.push_front(line?);
        total += 1;
    }
    let rows: Result<Vec<Value>, _> =
        lines.iter().rev().map(|line| serde_json::from_str(line)).collect();
    Reply::json(json!({ "rows": rows.map_err(Problem::internal)?, "total": total }))
}

fn report<'a>(call: &Call<'a>, allowed: &[Kind]) -> Result<Report<'a>, Problem> {
    let form = &call.form;
    let kind =
        form.required("kind", |text| Kind::from_str(text, false).map_err(|_| NOT_OFFERED))?;
    if !allowed.contains(&kind) {
        return Err(Problem::forbidden("that report is not for you"));
    }
    let date = |text: &str| Dialect::read_date(text).ok_or("write a date such as 2026-03-10");
    let (from, to) = (form.required("from", date), form.required("to", date));
    let (from, to) = (from?, to?);
    if to < from {
        return Err(form.fault("to", "this is before the first day"));
    }
    let symbols = form.text("symbol").into_iter().map(str::to_owned).collect();
    let filter = Filter { from: Some(from), to: Some(to), symbols, ..Filter::default() };
    Ok(Report { venue: &call.context.folder, kind, filter })
}

/// It is written whole before any is sent, so that a failure cannot pass for a shorter report.
fn write(
    call: &Call,
    report: &Report,
    format: Format,
    queue: &Queue,
) -> Result<(File, Place), Problem> {
    let ((place, _turn), mut file) = (queue.join(&call.caller())?, tempfile::tempfile()?);
    let mut bounded = Bounded { file: &file, bytes: 0 };
    match report.write(&mut bounded, format, |_, _| std::thread::yield_now()) {
        Err(Error::Output(_)) if bounded.bytes > MAX_BYTES => {
            return Err(Problem::refused("that report is too long to download; choose fewer days"));
        }
        other => other?,
    };
    file.rewind()?;
    Ok((file, place))
}

fn download(call: &Call, report: Report, queue: &Queue) -> Answer {
    let (format, extension, media_type) = match call.form.text("format") {
        None | Some("csv") => (Format::Csv, "csv", "text/csv; charset=utf-8"),
        Some("xlsx") => (
            Format::Xlsx,
            "xlsx",
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        ),
        _ => return Err(call.form.fault("format", NOT_OFFERED)),
    };
    let (file, place) = write(call, &report, format, queue)?;
    let day = report.filter.to.map(|day| Dialect::of(None).date(day)).unwrap_or_default();
    let headers = [
        (header::CONTENT_TYPE, media_type.to_owned()),
        (header::CONTENT_LENGTH, file.metadata()?.len().to_string()),
        (
            header::CONTENT_DISPOSITION,
            format!("attachment; filename=\"{}-{day}.{extension}\"", report.kind),
        ),
    ];
    // The file has only just been written, so reading it waits for no disk.
    let chunks = std::iter::from_fn(move || {
        let (_held, mut chunk) = (&place, Vec::new());
        (&file)
            .take(CHUNK_BYTES)
            .read_to_end(&mut chunk)
            .map(|bytes| (bytes > 0).then_some(chunk))
            .transpose()
    });
    Ok(Reply::Whole(
        (headers, Body::from_stream(futures_util::stream::iter(chunks))).into_response(),
    ))
}

struct Bounded<'a> {
    file: &'a File,
    bytes: u64,
}

impl Write for Bounded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes += bytes.len() as u64;
        if self.bytes > MAX_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
