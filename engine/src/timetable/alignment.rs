//! Giving two engines the same random moments.

use crate::{Engine, InstrumentId};

impl Engine {
    /// If an instrument is in the same call or reservation here as in `other`, makes it end at the
    /// same random moment.
    ///
    /// Random moments are drawn in turn, so one more halt anywhere shifts all that follow. Whoever
    /// compares two rulebooks on the same orders calls this at each change of phase, and is left
    /// with the differences that the rules made.
    pub fn borrow_random_end(&mut self, instrument: InstrumentId, other: &Self) {
        let (Some(at), Some(model)) = (self.by_index.get(instrument.0), other.market(instrument))
        else {
            return;
        };
        let theirs = &model.session;
        let terms = |engine: &Self| {
            let spread = engine.rulebook().map(|rulebook| rulebook.timetable.random_end_s);
            (engine.day().and_then(|day| day.step(theirs.next)), spread)
        };
        let ((step, spread), (their_step, their_spread)) = (terms(self), terms(other));
        if spread != their_spread {
            return;
        }
        let ours = &mut self.markets[at].session;
        let same_halt =
            ours.halt.map(|halt| halt.earliest_end) == theirs.halt.map(|halt| halt.earliest_end);
        let same_stage = (ours.stage, ours.next, ours.extended, step)
            == (theirs.stage, theirs.next, theirs.extended, their_step);
        if same_stage && ours.stage.is_call() && (same_halt || !ours.extended) {
            ours.due = theirs.due;
        }
        if let (Some(halt), Some(model)) = (&mut ours.halt, theirs.halt)
            && same_halt
            && (halt.phase, ours.extended) == (model.phase, theirs.extended)
        {
            halt.ends = model.ends;
        }
        self.desk.timers.set(ours.deadline(), at, None);
    }
}
