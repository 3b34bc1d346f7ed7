//! The benchmark's canonical form of reports, and its hash.

use recinto_bench::abi::Report;
use sha2::{Digest, Sha256};

use super::{Library, Workload};

/// The SHA-256 of one line per report, by message and then by kind, with no newline at the end.
pub(crate) fn hash(library: &Library, workload: &Workload) -> String {
    let mut reports = Vec::new();
    library.replay(&workload.messages, &mut |report: &Report| reports.push(*report));
    // Stable, so that trades stay in the order of their matching.
    reports.sort_by_key(|report| (report.sequence, report.kind));
    let mut hasher = Sha256::new();
    for (at, report) in reports.iter().enumerate() {
        hasher.update(if at == 0 { "" } else { "\n" });
        hasher.update(line(report));
    }
    format!("{:x}", hasher.finalize())
}

fn line(report: &Report) -> String {
    let Report { kind, side, sequence, id, price, quantity, maker, taker, .. } = report;
    match *kind {
        Report::ORDER_ACK | Report::MODIFY_ACK => {
            format!("{kind},{sequence},{side},{id},{price},{quantity}")
        }
        Report::TRADE => format!("{kind},{sequence},{price},{quantity},{maker},{taker}"),
        Report::CANCEL_ACK => format!("{kind},{sequence},{side},{id},{price}"),
        _ => format!("{kind},{sequence},{id}"),
    }
}
