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
