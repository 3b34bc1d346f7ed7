//! What the fuzz targets run. Each function panics only if it finds a fault.

mod stored;
mod tables;

pub use stored::{journal, snapshot};
pub use tables::table;

pub use crate::runtime::fuzzing::sessions;

/// Edits a sound file, since random bytes would seldom get past its first field. Each eight bytes of
/// the script say what to do, where, and with what.
fn spoiled(sound: &[u8], script: &[u8]) -> Vec<u8> {
    const EXTREMES: [u64; 6] = [0, 1, 0xffff, 0xffff_ffff, i64::MAX as u64, u64::MAX];
    let mut bytes = sound.to_vec();
    for &[how, low, middle, high, first, second, third, fourth] in script.as_chunks().0 {
        if bytes.is_empty() {
            break;
        }
        let at = u32::from_le_bytes([low, middle, high, 0]) as usize % bytes.len();
        let (with, count) = ([first, second, third, fourth], usize::from(fourth % 4) + 1);
        let extreme = EXTREMES[usize::from(first) % EXTREMES.len()];
        let (taken, put) = match how % 8 {
            0 => (1, vec![first]),
            1 => (1, vec![bytes[at] ^ 1 << (first % 8)]),
            2 => (count, with[..count].to_vec()),
            3 => (0, with[..count].to_vec()),
            4 => (first.into(), Vec::new()),
            5 => (1, extreme.to_string().into_bytes()),
            // MessagePack's widest integer, in the place of its narrowest.
            6 => (1, [&[0xcf][..], &extreme.to_be_bytes()].concat()),
            _ => {
                let from = u32::from_le_bytes([first, second, third, 0]) as usize % bytes.len();
                (0, bytes[from..].iter().take(fourth.into()).copied().collect())
            }
        };
        bytes.splice(at..bytes.len().min(at + taken), put);
    }
    bytes
}

#[test]
fn random_edits_to_files_break_nothing() {
    let mut random = fastrand::Rng::with_seed(1);
    for (target, runs) in [(journal as fn(&[u8]), 40), (snapshot, 100), (table, 600)] {
        for _ in 0..runs {
            target(&Vec::from_iter((0..1 + 8 * random.usize(1..4)).map(|_| random.u8(..))));
        }
    }
}
