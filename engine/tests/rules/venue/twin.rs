//! A second engine, read back from the first's image every so often, which must do as the first does.

use recinto_engine::*;

#[derive(Default)]
pub(super) struct Twin {
    engine: Engine,
    commands: u64,
}

impl Twin {
    /// Before each of a test's first commands, and then ever less often.
    pub(super) fn renew(&mut self, original: &Engine) {
        self.commands += 1;
        if self.commands < 24 || self.commands.is_multiple_of(self.commands.next_power_of_two() / 4)
        {
            let image = rmp_serde::to_vec_named(original).unwrap();
            self.engine = rmp_serde::from_slice(&image).unwrap();
        }
    }

    pub(super) fn check(&mut self, now: Timestamp, command: &Command, expected: &[Event]) {
        let mut events = Vec::new();
        self.engine.apply(now, command, &mut events);
        assert!(events == expected, "an engine that was stored gives {events:#?} for {command:?}");
    }
}
