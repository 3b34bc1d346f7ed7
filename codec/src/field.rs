//! The types of fields. Each is unaligned, little-endian, and null by default.

use std::fmt;

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

macro_rules! integers {
    ($($name:ident($int:ident) null $null:ident;)*) => {$(
        #[doc = concat!("An optional `", stringify!($int), "`; its `", stringify!($null), "` is null.")]
        #[derive(Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
        #[repr(transparent)]
        pub struct $name([u8; size_of::<$int>()]);

        impl $name {
            /// No value.
            pub const NULL: Self = Self::new($int::$null);

            /// This value.
            #[inline]
            pub const fn new(value: $int) -> Self {
                Self(value.to_le_bytes())
            }

            /// The value, unless it is null.
            #[inline]
            pub fn get(self) -> Option<$int> {
                (self != Self::NULL).then(|| self.raw())
            }

            /// The value, null or not.
            #[inline]
            pub const fn raw(self) -> $int {
                $int::from_le_bytes(self.0)
            }
        }

        impl Default for $name {
            #[inline]
            fn default() -> Self {
                Self::NULL
            }
        }

        impl From<$int> for $name {
            #[inline]
            fn from(value: $int) -> Self {
                Self::new(value)
            }
        }

        impl From<Option<$int>> for $name {
            #[inline]
            fn from(value: Option<$int>) -> Self {
                value.map_or(Self::NULL, Self::new)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self.get() {
                    Some(value) => value.fmt(f),
                    None => f.write_str("null"),
                }
            }
        }

        #[cfg(test)]
        impl crate::schema_check::Describe for $name {
            const TYPE: crate::schema_check::Type = crate::schema_check::Type::plain(stringify!($int));
        }
    )*};
}

integers! {
    U8(u8) null MAX;
    U16(u16) null MAX;
    U32(u32) null MAX;
    U64(u64) null MAX;
    I8(i8) null MIN;
    I32(i32) null MIN;
    I64(i64) null MIN;
}

/// Up to `N` bytes of text, padded with NULs. Empty text is null.
#[derive(Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(transparent)]
pub struct Text<const N: usize>(pub [u8; N]);

impl<const N: usize> Text<N> {
    /// The text, unless it is null or not UTF-8.
    pub fn get(&self) -> Option<&str> {
        let text = str::from_utf8(&self.0).ok()?.trim_end_matches('\0');
        (!text.is_empty()).then_some(text)
    }

    /// Formats straight into a field, without allocating. It keeps as many whole characters as fit.
    pub fn format(arguments: fmt::Arguments<'_>) -> Self {
        let mut text = Self::default();
        // Running out of room is the only possible error, and truncation is its stated result.
        let _ = std::io::Write::write_fmt(&mut text.0.as_mut_slice(), arguments);
        text.0.utf8_chunks().next().map_or("", |whole| whole.valid()).into()
    }
}

impl<const N: usize> Default for Text<N> {
    #[inline]
    fn default() -> Self {
        Self([0; N])
    }
}

/// Keeps as many whole characters as fit.
impl<const N: usize> From<&str> for Text<N> {
    #[inline]
    fn from(text: &str) -> Self {
        let length = text.floor_char_boundary(N);
        let mut bytes = [0; N];
        bytes[..length].copy_from_slice(&text.as_bytes()[..length]);
        Self(bytes)
    }
}

impl<const N: usize> fmt::Debug for Text<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        String::from_utf8_lossy(&self.0).trim_end_matches('\0').fmt(f)
    }
}

#[cfg(test)]
impl<const N: usize> crate::schema_check::Describe for Text<N> {
    const TYPE: crate::schema_check::Type = crate::schema_check::Type::plain("char");
}
