//! From the numbers that operators choose to positions in our own tables.

use hashbrown::HashMap;

/// Numbers below this index a vector, which is quicker than hashing them.
const SMALL: u32 = 1 << 16;
const ABSENT: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Directory {
    small: Vec<u32>,
    large: HashMap<u32, u32>,
}

impl Directory {
    #[inline(always)]
    pub(crate) fn get(&self, number: u32) -> Option<usize> {
        let position = match self.small.get(number as usize) {
            Some(&position) => position,
            None => self.get_large(number),
        };
        if position == ABSENT {
            std::hint::cold_path();
            return None;
        }
        Some(position as usize)
    }

    pub(crate) fn insert(&mut self, number: u32, position: usize) {
        if number >= SMALL {
            self.large.insert(number, position as u32);
            return;
        }
        self.small.resize(self.small.len().max(number as usize + 1), ABSENT);
        self.small[number as usize] = position as u32;
    }

    pub(crate) fn remove(&mut self, number: u32) {
        self.insert(number, ABSENT as usize);
    }

    #[cold]
    fn get_large(&self, number: u32) -> u32 {
        self.large.get(&number).copied().unwrap_or(ABSENT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_and_large_numbers_are_found_and_no_others() {
        let mut directory = Directory::default();
        for (position, number) in [7, SMALL - 1, SMALL, u32::MAX].into_iter().enumerate() {
            assert_eq!(directory.get(number), None);
            directory.insert(number, position);
            assert_eq!((directory.get(number), directory.get(number - 2)), (Some(position), None));
        }
    }
}
