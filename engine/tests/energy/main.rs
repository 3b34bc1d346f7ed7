//! The energy and certificate rulebooks, checked against a second statement of their rules.
//!
//! Each test gives the same random commands to the engine and to the [`model`]. Set `SEEDS=N` for a
//! longer run, or `SEED=N` to repeat one. [`corners`] has short scripts for cases that are rare by
//! chance.

mod calendar;
mod corners;
mod coverage;
mod flow;
mod model;
mod outcome;
mod run;
mod scene;
mod seeds;
mod setting;
mod state;
mod views;
mod watch;

use coverage::*;
use setting::Setting;

#[test]
fn tge_prm_agrees_with_the_model() {
    seeds::agree(&Setting::tge_prm(), &[COVER, FIXING, LASTING, DEALS, IMMEDIATE]);
}

#[test]
fn gme_mcic_agrees_with_the_model() {
    seeds::agree(&Setting::gme_mcic(), &[COVER, GME, PROFILES]);
}

#[test]
fn gme_mtee_agrees_with_the_model() {
    seeds::agree(&Setting::gme_mtee(), &[COVER, GME, AVOIDANCE, INVOICES]);
}

#[test]
fn cimd_cime_agrees_with_the_model() {
    seeds::agree(&Setting::cimd_cime(), &[RANGES, NEGATIVE, IMMEDIATE]);
}

#[test]
fn a_fixing_with_vat_invoices_and_avoidance_agrees_with_the_model() {
    seeds::agree(&Setting::screened_fixing(), &[COVER, LASTING, DEALS, AVOIDANCE, SCREENED_FIXING]);
}

#[test]
fn ranges_with_cover_stops_and_parking_agree_with_the_model() {
    seeds::agree(&Setting::covered_ranges(), &[COVER, GME, PROFILES, LASTING, RANGES, IMMEDIATE]);
}
