//! The macros in which the protocol's tables are written.

/// Declares blocks: `Name { field: Type, ... }`.
macro_rules! blocks {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Default, PartialEq, Eq)]
        #[derive(zerocopy::FromBytes, zerocopy::IntoBytes, zerocopy::Immutable)]
        #[derive(zerocopy::KnownLayout, zerocopy::Unaligned)]
        #[repr(C)]
        pub struct $name {
            $(#[doc = "The schema's field of this name."] pub $field: $type,)*
        }

        impl $crate::Block for $name {}

        /// Leaves out the fields that are null.
        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let fields = &mut f.debug_struct(stringify!($name));
                $(if self.$field != <$type>::default() {
                    fields.field(stringify!($field), &self.$field);
                })*
                fields.finish()
            }
        }

        #[cfg(test)]
        impl $crate::schema_check::Fields for $name {
            const FIELDS: &[$crate::schema_check::Field] = &[$($crate::schema_check::Field {
                name: stringify!($field),
                offset: std::mem::offset_of!($name, $field),
                bytes: size_of::<$type>(),
                kind: <$type as $crate::schema_check::Describe>::TYPE,
            }),*];
        }
    )*};
}

/// Declares messages: `template Name { fields } [Entry, Entry since version, ...]`.
macro_rules! messages {
    (@schema $schema:expr; $(
        $(#[$doc:meta])* $template:literal $name:ident $fields:tt
        [$($entry:ident $(since $since:literal)?),* $(,)?]
    )*) => {
        $(
            blocks! { $(#[$doc])* $name $fields }

            impl $crate::Message for $name {
                const TEMPLATE: u16 = $template;
                const SCHEMA: (u16, u16) = $schema;
                const GROUPS: &[$crate::Group] = &[$($crate::Group {
                    entry_bytes: size_of::<$entry>() as u8,
                    since: 0 $(+ $since)?,
                }),*];
            }

            messages!(@groups $name 0; $($entry)*);
        )*

        #[cfg(test)]
        pub(crate) const LAYOUTS: &[$crate::schema_check::Layout] = {
            use $crate::schema_check::{Fields, Layout};
            &[$(Layout {
                template: $template,
                name: stringify!($name),
                fields: $name::FIELDS,
                groups: <$name as $crate::Message>::GROUPS,
                entries: &[$($entry::FIELDS),*],
            }),*]
        };
    };
    (@groups $name:ident $position:expr;) => {};
    (@groups $name:ident $position:expr; Unused $($later:ident)*) => {
        messages!(@groups $name $position + 1; $($later)*);
    };
    (@groups $name:ident $position:expr; $entry:ident $($later:ident)*) => {
        impl $crate::HasGroup<$entry> for $name {
            const POSITION: usize = $position;
        }
        messages!(@groups $name $position + 1; $($later)*);
    };
    ($($table:tt)*) => {
        messages! { @schema ($crate::frame::SCHEMA_ID, $crate::frame::SCHEMA_VERSION); $($table)* }
    };
}

/// Declares messages of our own schema, which have no groups: `template Name { fields }`.
macro_rules! own_messages {
    ($($(#[$doc:meta])* $template:literal $name:ident $fields:tt)*) => {
        messages! { @schema $crate::own::SCHEMA; $($(#[$doc])* $template $name $fields [])* }
    };
}

/// The struct behind an enumeration or a set. Any bytes are a value, so decoding cannot fail.
macro_rules! open_type {
    ($(#[$doc:meta])* $name:ident($wire:ident, $int:ty) $is_set:literal $empty:expr;
     $($member:ident = $number:literal => $value:expr),*) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        #[derive(zerocopy::FromBytes, zerocopy::IntoBytes, zerocopy::Immutable)]
        #[derive(zerocopy::KnownLayout, zerocopy::Unaligned)]
        #[repr(transparent)]
        pub struct $name($crate::field::$wire);

        impl $name {
            $(
                #[doc = concat!("The schema's `", stringify!($number), "`.")]
                pub const $member: Self = Self($crate::field::$wire::new($value));
            )*

            const NAMES: &[(Self, &str)] = &[$((Self::$member, stringify!($member))),*];

            /// The number on the wire.
            #[inline]
            pub const fn raw(self) -> $int {
                self.0.raw()
            }
        }

        impl Default for $name {
            #[inline]
            fn default() -> Self {
                Self($crate::field::$wire::new($empty))
            }
        }

        #[cfg(test)]
        impl $crate::schema_check::Describe for $name {
            const TYPE: $crate::schema_check::Type = $crate::schema_check::Type {
                is_set: $is_set,
                members: &[$((stringify!($member), $number as u16)),*],
                ..<$crate::field::$wire as $crate::schema_check::Describe>::TYPE
            };
        }
    };
}

/// Declares enumerations: `Name(Wire, integer) { MEMBER = value, ... }`. A character enumeration
/// adds `null 0`.
macro_rules! enumerations {
    ($($(#[$doc:meta])* $name:ident($wire:ident, $int:ty) $(null $null:literal)? {
        $($member:ident = $value:literal),* $(,)?
    })*) => {$(
        open_type! {
            $(#[$doc])* $name($wire, $int) false [$($null,)? <$int>::MAX][0];
            $($member = $value => $value),*
        }

        impl $name {
            /// Whether the field has no value.
            #[inline]
            pub fn is_null(self) -> bool {
                self == Self::default()
            }

            /// Whether the value is one of the constants above.
            #[inline]
            pub fn is_known(self) -> bool {
                Self::NAMES.iter().any(|(member, _)| *member == self)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match Self::NAMES.iter().find(|(member, _)| member == self) {
                    Some((_, name)) => f.write_str(name),
                    None => self.0.fmt(f),
                }
            }
        }
    )*};
}

/// Declares sets of flags: `Name(Wire, integer) { MEMBER = bit, ... }`.
macro_rules! sets {
    ($($(#[$doc:meta])* $name:ident($wire:ident, $int:ty) {
        $($member:ident = $bit:literal),* $(,)?
    })*) => {$(
        open_type! { $(#[$doc])* $name($wire, $int) true 0; $($member = $bit => 1 << $bit),* }

        impl $name {
            /// Whether any of these flags is set.
            #[inline]
            pub fn has(self, flags: Self) -> bool {
                self.raw() & flags.raw() != 0
            }

            /// Adds these flags if `condition` holds.
            #[inline]
            #[must_use]
            pub fn with_if(self, condition: bool, flags: Self) -> Self {
                if condition { self | flags } else { self }
            }
        }

        impl std::ops::BitOr for $name {
            type Output = Self;

            #[inline]
            fn bitor(self, other: Self) -> Self {
                Self((self.raw() | other.raw()).into())
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let set = Self::NAMES.iter().filter(|(flag, _)| self.has(*flag));
                f.debug_set().entries(set.map(|(_, name)| name)).finish()
            }
        }
    )*};
}

/// The entry of a group that the schema reserves and leaves empty.
pub(crate) struct Unused;

#[cfg(test)]
impl crate::schema_check::Fields for Unused {
    const FIELDS: &[crate::schema_check::Field] = &[];
}
