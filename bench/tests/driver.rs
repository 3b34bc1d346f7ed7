//! The benchmark's own binary.

use std::process::{Command, Output};

use hdrhistogram::serialization::interval_log::{IntervalLogIterator, LogEntry};
use sha2::{Digest, Sha256};

fn hash(workload: &str) -> Output {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("orders.csv");
    std::fs::write(&path, format!("action,id,side,price,quantity\n{workload}")).unwrap();
    Command::new(env!("CARGO_BIN_EXE_recinto-bench")).arg("hash").arg(path).output().unwrap()
}

#[test]
fn the_hash_is_that_of_the_reports_that_the_rules_give() {
    let output = hash(
        "new,7,1,100,10\nioc,8,0,101,4\nnew,9,0,99,1\nmodify,7,1,99,3\nioc,5,0,99,9\ncancel,7,,,\nmodify,9,0,1,1\n",
    );
    let reports = [
        "0,0,1,7,100,10",
        "0,1,0,8,101,4",
        "1,1,100,4,7,8",
        "0,2,0,9,99,1",
        "1,3,99,1,9,7",
        "3,3,1,7,99,3",
        "0,4,0,5,99,9",
        "1,4,99,2,7,5",
        "2,4,0,5,99",
        "4,5,7",
        "5,6,9",
    ];
    let expected = format!("{:x}  orders.csv\n", Sha256::digest(reports.join("\n")));
    assert_eq!(String::from_utf8_lossy(&output.stdout), expected);
}

#[test]
fn a_bad_workload_is_named_with_its_row() {
    let output = hash("new,1,0,100,10\nnew,2,0,,10\n");
    let error = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1));
    assert!(error.contains("orders.csv, row 3: fill in side, price and quantity"), "{error}");
}

#[test]
fn the_curve_has_a_row_a_plot_and_a_log_for_each_rate() {
    let dir = tempfile::tempdir().unwrap();
    let mut curve = Command::new(env!("CARGO_BIN_EXE_recinto-bench"));
    curve.args("curve --unicast --up-to 1000 --runs 1 --out".split(' ')).arg(dir.path());
    let Output { status, stdout, stderr } = curve.output().unwrap();
    assert!(status.success(), "{}", String::from_utf8_lossy(&stderr));
    let table = String::from_utf8(stdout).unwrap();
    let row = table.lines().nth(2).unwrap().split_whitespace();
    let row: Vec<f64> = row.map(|figure| figure.parse().unwrap()).collect();
    assert_eq!((row.len(), row[0]), (8, 1000.0));
    assert!(row[5] + row[6] > 0.0, "the venue's own stages are timed: {table}");

    let plot = std::fs::read_to_string(dir.path().join("latency.svg")).unwrap();
    assert!(plot.contains("process journal") && plot.contains(">p99.9<"));
    let log = std::fs::read(dir.path().join("latency.hlog")).unwrap();
    let intervals = IntervalLogIterator::new(&log).filter_map(|entry| match entry.unwrap() {
        LogEntry::Interval(interval) => Some(interval.tag().unwrap().as_str().to_owned()),
        _ => None,
    });
    assert_eq!(Vec::from_iter(intervals), ["1000"]);
}
