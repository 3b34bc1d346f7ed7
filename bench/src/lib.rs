//! Recinto's engine behind the C ABI of Flash One Technologies' matching-engine benchmark.
//!
//! The adapter only translates. Every message goes through the `Engine::apply` that the server
//! calls, under the `sandbox` rulebook with all of its checks.
//!
//! ```
//! use recinto_bench::abi::{Order, Report};
//! use recinto_bench::Adapter;
//!
//! let mut reports = Vec::new();
//! let mut adapter = Adapter::new(|report: &Report| reports.push(report.kind));
//! adapter.new_order(&Order { id: 1, price: 100, quantity: 5, side: 0, ..Order::default() });
//! adapter.new_order(&Order { id: 2, price: 100, quantity: 5, side: 1, ..Order::default() });
//! assert_eq!(reports, [Report::ORDER_ACK, Report::ORDER_ACK, Report::TRADE]);
//! ```

pub mod abi;
mod adapter;
mod exports;

pub use adapter::{Adapter, BIT_GEM_PRICE, Reporter};
pub use exports::{ENTRY_POINTS, ENTRY_POINTS_UNDER_BIT_GEM, ENTRY_POINTS_WITH_COVER};
