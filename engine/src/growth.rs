//! Growing a long list without stopping to copy it.
//!
//! An allocator moves a small block by copying it, and a very large one by remapping its pages. In
//! between, a copy would hold up trading for milliseconds. So a list leaps over those sizes, which
//! costs only addresses: a page that has never been written takes no memory.

const COPIED_QUICKLY: usize = 256 << 10;
/// From here on glibc always remaps.
const REMAPPED: usize = 33 << 20;

/// How many more items to make room for, in a full list of `len`.
pub(crate) fn room_after<T>(len: usize) -> usize {
    match len * size_of::<T>() {
        ..COPIED_QUICKLY => len / 2 + 4,
        COPIED_QUICKLY..REMAPPED => (REMAPPED.div_ceil(size_of::<T>()) - len).max(len),
        _ => len,
    }
}

/// Makes sure that a list can hold `len` items.
pub(crate) fn reserve_for<T>(list: &mut Vec<T>, len: usize) {
    if len > list.capacity() {
        list.reserve_exact(len - list.len() + room_after::<T>(len));
    }
}

/// Lengthens a list to `len`, unless it is as long already.
pub(crate) fn extend_to<T: Clone>(list: &mut Vec<T>, len: usize, filler: T) {
    reserve_for(list, len);
    list.resize(list.len().max(len), filler);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_never_moved_while_it_is_slow_to_copy() {
        let (mut list, mut moved_at) = (Vec::new(), Vec::new());
        for len in 1..=40_000 {
            let capacity = list.capacity();
            extend_to(&mut list, len, [0_u8; 1024]);
            moved_at.extend((list.capacity() != capacity).then_some(capacity * 1024));
        }
        let (small, large): (Vec<usize>, _) = moved_at.iter().partition(|&&it| it < REMAPPED);
        assert!(small.iter().all(|&bytes| bytes < 2 * COPIED_QUICKLY), "{small:?}");
        assert_eq!(large.len(), 1);
    }
}
