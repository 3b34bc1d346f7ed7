//! How often, and how many at once.

use std::net::{IpAddr, Ipv6Addr};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use hashbrown::HashMap;

use super::http::Problem;

const MINUTE: Duration = Duration::from_secs(60);
const MAX_KEYS: usize = 50_000;

pub(super) struct Limits {
    /// Of anything, by login or else by address.
    pub(super) calls: Allowance,
    /// Wrong passwords. One address cannot lock a name out for the others.
    pub(super) guesses_of_name_from_address: Allowance,
    pub(super) guesses_from_address: Allowance,
    pub(super) guesses_of_name: Allowance,
    pub(super) registrations: Allowance,
    pub(super) streams: Places,
    /// Each hash takes 19 MiB.
    pub(super) hashing: Queue,
    /// Decisions on registrations, each of which reads, journals and then stores.
    pub(super) admissions: Queue,
    /// What replays the journal. The public cannot keep members waiting, nor they the operator.
    pub(super) public_replays: Queue,
    pub(super) members_replays: Queue,
    pub(super) operators_replays: Queue,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            calls: Allowance::new(300, MINUTE / 6),
            guesses_of_name_from_address: Allowance::new(5, 5 * MINUTE),
            guesses_from_address: Allowance::new(20, 5 * MINUTE),
            guesses_of_name: Allowance::new(100, 5 * MINUTE),
            registrations: Allowance::new(20, 60 * MINUTE),
            streams: Places::new((160, 32)),
            hashing: Queue::new((8, 4)),
            admissions: Queue::new((4, 4)),
            public_replays: Queue::new((6, 4)),
            members_replays: Queue::new((6, 2)),
            operators_replays: Queue::new((6, 4)),
        }
    }
}

/// What counts as one address: in IPv6, a whole subnet.
pub(super) fn network(peer: IpAddr) -> String {
    match peer {
        IpAddr::V4(_) => peer.to_string(),
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).to_string(),
    }
}

/// Nothing that is guarded here can be left half done.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// So many times for each key, in a period that its first begins.
pub(super) struct Allowance {
    most: u32,
    period: Duration,
    spent: Mutex<HashMap<String, (Instant, u32)>>,
}

impl Allowance {
    fn new(most: u32, period: Duration) -> Self {
        Self { most, period, spent: Mutex::default() }
    }

    pub(super) fn spend(&self, key: &str) -> Result<(), Problem> {
        self.spend_at(key, Instant::now()).map_err(Problem::too_often)
    }

    /// Tells how long to wait, if there is none left.
    fn spend_at(&self, key: &str, now: Instant) -> Result<(), Duration> {
        let mut spent = lock(&self.spent);
        if spent.len() >= MAX_KEYS && !spent.contains_key(key) {
            spent.retain(|_, (ends, _)| now < *ends);
            (spent.len() < MAX_KEYS).then_some(()).ok_or(self.period)?;
        }
        let (ends, count) = spent.entry_ref(key).or_insert((now, 0));
        if now >= *ends {
            (*ends, *count) = (now + self.period, 0);
        }
        (*count < self.most).then(|| *count += 1).ok_or(*ends - now)
    }

    pub(super) fn refund(&self, key: &str) {
        if let Some((_, count)) = lock(&self.spent).get_mut(key) {
            *count = count.saturating_sub(1);
        }
    }
}

/// So many at once in all, and so many for each key.
pub(super) struct Places {
    most: (usize, usize),
    taken: Arc<Mutex<Vec<String>>>,
}

/// Dropping it gives it back.
pub(super) struct Place {
    key: String,
    taken: Arc<Mutex<Vec<String>>>,
}

impl Places {
    pub(super) fn new(most: (usize, usize)) -> Self {
        Self { most, taken: Arc::default() }
    }

    pub(super) fn take(&self, key: &str) -> Option<Place> {
        let mut taken = lock(&self.taken);
        let own = taken.iter().filter(|&other| other == key).count();
        (taken.len() < self.most.0 && own < self.most.1).then(|| {
            taken.push(key.to_owned());
            Place { key: key.to_owned(), taken: self.taken.clone() }
        })
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        let mut taken = lock(&self.taken);
        taken.iter().position(|key| *key == self.key).map(|at| taken.swap_remove(at));
    }
}

/// Heavy work, done one at a time by those who have a place.
pub(super) struct Queue {
    places: Places,
    turn: Mutex<()>,
}

impl Queue {
    fn new(most: (usize, usize)) -> Self {
        Self { places: Places::new(most), turn: Mutex::default() }
    }

    pub(super) fn join(&self, key: &str) -> Result<(Place, MutexGuard<'_, ()>), Problem> {
        Ok((self.places.take(key).ok_or_else(Problem::busy)?, lock(&self.turn)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_allowance_comes_back_whole_once_its_period_is_over() {
        let (allowance, start) = (Allowance::new(2, MINUTE), Instant::now());
        let after = |seconds| allowance.spend_at("a", start + Duration::from_secs(seconds));
        let waits = [0, 1, 20, 60, 61, 62].map(|at| after(at).err().map(|wait| wait.as_secs()));
        assert_eq!(waits, [None, None, Some(40), None, None, Some(58)]);
    }

    #[test]
    fn places_are_bounded_for_each_key_and_in_all() {
        let places = Places::new((3, 2));
        let taken = ["a", "a", "a", "b", "c"].map(|key| places.take(key));
        assert_eq!(taken.each_ref().map(Option::is_some), [true, true, false, true, false]);
        drop(taken);
        assert!(places.take("a").is_some());
    }
}
