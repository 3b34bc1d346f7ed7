//! The members as they are stored. Their counts of what is open are not: the books have those.

use std::borrow::Cow;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::standing::Control;
use super::{Member, Members};
use crate::FirmId;

#[derive(Serialize, Deserialize)]
struct Image<'a> {
    /// In order of admission, which gives the firms theirs.
    accesses: Vec<Access<'a>>,
    /// For each firm.
    controls: Vec<Cow<'a, [Control]>>,
    avoids: Vec<Cow<'a, [FirmId]>>,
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
        let avoids = self.firms.iter().map(|firm| Cow::Borrowed(&firm.avoids[..])).collect();
        Image { accesses: accesses.collect(), controls: controls.collect(), avoids }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Members {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (Image { accesses, controls, avoids }, mut members) =
            (Image::deserialize(deserializer)?, Self::default());
        for Access { member, .. } in &accesses {
            members.admit(member).map_err(Error::custom)?;
        }
        for ((firm, controls), avoids) in members.firms.iter_mut().zip(controls).zip(avoids) {
            (firm.controls, firm.avoids) = (controls.into_owned(), avoids.into_owned());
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
