//! What `serde` needs help with, so that the same state is always stored as the same bytes.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

/// A hash map, in the order of its keys.
pub(crate) mod sorted {
    use std::collections::BTreeMap;
    use std::hash::Hash;

    use hashbrown::HashMap;

    use super::{Deserialize, Deserializer, Serialize, Serializer};

    pub(crate) fn serialize<K: Serialize + Ord, V: Serialize, S: Serializer>(
        map: &HashMap<K, V>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        BTreeMap::from_iter(map).serialize(serializer)
    }

    pub(crate) fn deserialize<'de, K, V, D>(deserializer: D) -> Result<HashMap<K, V>, D::Error>
    where
        K: Deserialize<'de> + Ord + Hash,
        V: Deserialize<'de>,
        D: Deserializer<'de>,
    {
        BTreeMap::deserialize(deserializer).map(HashMap::from_iter)
    }
}

/// A part of an Optiq message, stored as the bytes that it is sent as.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wire<T>(pub(crate) T);

impl<T: IntoBytes + Immutable> Serialize for Wire<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0.as_bytes())
    }
}

impl<'de, T: FromBytes + KnownLayout> Deserialize<'de> for Wire<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = bytes::BytesMut::deserialize(deserializer)?;
        T::read_from_bytes(&bytes).map(Self).map_err(Error::custom)
    }
}
