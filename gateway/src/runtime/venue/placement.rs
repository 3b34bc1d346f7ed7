//! Which threads there are, and which cores they take.

use core_affinity::CoreId;

use crate::{ThreadMode, ThreadSettings};

/// Two polling threads need two more cores beside them: for the journal, and for everything else.
const CORES_FOR_DEDICATED: usize = 4;

#[derive(Debug, Clone)]
pub(super) struct Placement {
    /// Never `Auto`.
    pub(super) mode: ThreadMode,
    /// The matcher's first.
    pub(super) cores: Vec<usize>,
}

impl Placement {
    pub(super) fn choose(settings: &ThreadSettings) -> Self {
        let usable = std::thread::available_parallelism().map_or(1, usize::from);
        let allowed = core_affinity::get_core_ids().unwrap_or_default();
        Self::among(settings, usable, allowed.iter().map(|core| core.id))
    }

    /// `usable` can be fewer than the `allowed` cores, under a container's quota.
    fn among(
        settings: &ThreadSettings,
        usable: usize,
        allowed: impl DoubleEndedIterator<Item = usize>,
    ) -> Self {
        let mode = match settings.mode {
            ThreadMode::Auto if usable >= CORES_FOR_DEDICATED => ThreadMode::Dedicated,
            ThreadMode::Auto => ThreadMode::Shared,
            chosen => chosen,
        };
        // The first cores are the likeliest to be handling interrupts.
        let mut cores = settings.cores.clone().unwrap_or_else(|| allowed.rev().collect());
        cores.truncate(if mode == ThreadMode::Dedicated { 2 } else { 1 });
        Self { mode, cores }
    }
}

/// Pins the calling thread. A venue that may not pin is slower, not wrong.
pub(super) fn pin(core: usize) {
    const MOST_CORES: usize = 1024;
    if core >= MOST_CORES || !core_affinity::set_for_current(CoreId { id: core }) {
        tracing::warn!(
            core,
            "cannot pin to this core; set `cores` under [threads] to others, or to []"
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_follows_the_number_of_cores() {
        for (count, mode, cores) in [
            (1, ThreadMode::Shared, vec![0]),
            (3, ThreadMode::Shared, vec![2]),
            (4, ThreadMode::Dedicated, vec![3, 2]),
        ] {
            let placement = Placement::among(&ThreadSettings::default(), count, 0..count);
            assert_eq!((placement.mode, placement.cores), (mode, cores));
        }
    }
}
