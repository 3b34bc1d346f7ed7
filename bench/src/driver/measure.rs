//! The method that every benchmark shares.

use anyhow::Result;

/// The results of two contenders, run for run.
pub(crate) struct Pairs<T>(Vec<[T; 2]>);

impl<T> Pairs<T> {
    /// Runs contenders 0 and 1 in turn, swapping who goes first, so that drift hits both alike.
    pub(crate) fn interleave(runs: u32, mut run: impl FnMut(usize) -> Result<T>) -> Result<Self> {
        let pairs = (0..runs as usize).map(|round| {
            let mut pair = [run(round % 2)?, run(1 - round % 2)?];
            pair.rotate_left(round % 2);
            Ok(pair)
        });
        pairs.collect::<Result<_>>().map(Self)
    }

    /// Each contender's median of a figure, then the median of the first's over the second's.
    pub(crate) fn medians(&self, figure: impl Fn(&T) -> f64) -> [f64; 3] {
        let figures = || self.0.iter().map(|[first, second]| (figure(first), figure(second)));
        [
            median(figures().map(|(first, _)| first)),
            median(figures().map(|(_, second)| second)),
            median(figures().map(|(first, second)| first / second)),
        ]
    }
}

pub(crate) fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// Which end of the machine a thread runs on. A venue takes the last core.
#[derive(Clone, Copy)]
pub(crate) enum Core {
    First,
    Last,
}

/// Runs `work` on a thread pinned to a core, leaving the caller free to start processes.
pub(crate) fn on_core<T: Send>(core: Core, work: impl FnOnce() -> T + Send) -> T {
    let cores = core_affinity::get_core_ids().unwrap_or_default();
    let core = match core {
        Core::First => cores.first(),
        Core::Last => cores.last(),
    };
    std::thread::scope(|scope| {
        let thread = scope.spawn(|| {
            core.map(|&core| core_affinity::set_for_current(core));
            work()
        });
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Runs two halves of a benchmark at once, on the first core and the last.
pub(crate) fn on_both_cores<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    last: impl FnOnce() -> B + Send,
) -> (A, B) {
    std::thread::scope(|scope| {
        let last = scope.spawn(|| on_core(Core::Last, last));
        (
            on_core(Core::First, first),
            last.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contenders_take_turns_to_go_first_and_keep_their_own_results() {
        let mut order = Vec::new();
        let pairs = Pairs::interleave(3, |contender| {
            order.push(contender);
            Ok([6.0, 2.0][contender] * order.len().div_ceil(2) as f64)
        });
        assert_eq!(pairs.unwrap().medians(|&figure| figure), [12.0, 4.0, 3.0]);
        assert_eq!(order, [0, 1, 1, 0, 0, 1]);
    }
}
