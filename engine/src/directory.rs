//! Tables by the numbers that operators choose.

use hashbrown::HashMap;

/// Numbers below this index a vector, which is quicker than hashing them.
const SMALL: u32 = 1 << 16;

#[derive(Debug)]
pub(crate) struct Directory<T> {
    small: Vec<Option<T>>,
    large: HashMap<u32, Option<T>>,
}

impl<T> Default for Directory<T> {
    fn default() -> Self {
        Self { small: Vec::new(), large: HashMap::new() }
    }
}

impl<T: Copy> Directory<T> {
    #[inline(always)]
    pub(crate) fn get(&self, number: u32) -> Option<T> {
        match self.small.get(number as usize) {
            Some(&entry) => entry,
            None => self.get_large(number),
        }
    }

    pub(crate) fn set(&mut self, number: u32, entry: Option<T>) {
        if number >= SMALL {
            self.large.insert(number, entry);
            return;
        }
        self.small.resize(self.small.len().max(number as usize + 1), None);
        self.small[number as usize] = entry;
    }

    #[cold]
    fn get_large(&self, number: u32) -> Option<T> {
        *self.large.get(&number)?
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
            directory.set(number, Some(position));
            assert_eq!((directory.get(number), directory.get(number - 2)), (Some(position), None));
        }
    }
}
