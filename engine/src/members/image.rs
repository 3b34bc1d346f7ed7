//! The members as they are stored. Their counts of what is open are not: the books have those.

use std::borrow::Cow;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::standing::Control;
use super::{Member, Members};

#[derive(Serialize, Deserialize)]
struct Image<'a> {
    /// In order of admission, which gives the firms theirs.
    accesses: Vec<Access<'a>>,
    /// For each firm.
    controls: Vec<Cow<'a, [Control]>>,
}

#[derive(Serialize, Deserialize)]
struct Access<'a> {
    member: Cow<'a, Member>,
    revoked: bool,
}

impl Serialize for Members {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let accesses = self.accesses.iter().map(|access| Access {
            member: Cow::Borrowed(&access.member),
            revoked: self.get(access.member.access).is_none(),
        });
        let controls = self.firms.iter().map(|firm| Cow::Borrowed(&firm.controls[..]));
        Image { accesses: accesses.collect(), controls: controls.collect() }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Members {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (Image { accesses, controls }, mut members) =
            (Image::deserialize(deserializer)?, Self::default());
        for Access { member, .. } in &accesses {
            members.admit(member).map_err(Error::custom)?;
        }
        for (firm, controls) in members.firms.iter_mut().zip(controls) {
            firm.controls = controls.into_owned();
        }
        // Admitting an access again makes it heed its firm's controls.
        for Access { member, revoked } in &accesses {
            let outcome =
                if *revoked { members.revoke(member.access) } else { members.admit(member) };
            outcome.map_err(Error::custom)?;
        }
        Ok(members)
    }
}
