//! What the venue has agreed with a firm about one access.

use ipnet::IpNet;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

use crate::{AccessId, AccountName, ClearingHouse, FirmId, Lei, Percent, Quantity};

/// A firm's access to the venue. The engine acts on its firm, account, profile, role, sponsor and
/// limits, and keeps the rest for the gateway.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Member {
    /// The access.
    pub access: AccessId,
    /// The firm whose orders it enters.
    pub firm: FirmId,
    /// The account that it trades on, if that is not named for its firm.
    #[serde(default)]
    pub account: Option<AccountName>,
    /// What it trades as.
    #[serde(default)]
    pub profile: Option<Profile>,
    /// Whether it trades at all.
    #[serde(default)]
    pub role: Role,
    /// The networks that it may connect from; none means loopback.
    pub allow: Vec<IpNet>,
    /// The firm that answers for it, if it is a sponsored access.
    pub sponsor: Option<FirmId>,
    /// The firm that clears its trades, if that is another.
    pub clearer: Option<FirmId>,
    /// The clearing house that it prefers to the market's.
    #[serde(default)]
    pub clearing_house: Option<ClearingHouse>,
    /// Its firm's legal entity identifier.
    #[serde(default)]
    pub lei: Option<Lei>,
    /// What its sponsor, or the venue, lets it enter.
    pub limits: Limits,
    /// The requests that it may send in a second, if it has a rate of its own.
    pub rate: Option<u32>,
    /// What it receives, if it is a drop copy. Such an access enters nothing.
    pub drop_copy: Option<DropCopy>,
}

impl Member {
    /// The highest [`rate`](Self::rate).
    pub const MAX_RATE: u32 = 100_000;

    /// An access of a firm, from loopback, with no sponsor and no limits.
    pub fn new(access: AccessId, firm: FirmId) -> Self {
        let (allow, sponsor, clearer, limits, rate, drop_copy) = Default::default();
        let (clearing_house, lei, account, profile, role) = Default::default();
        Self {
            access,
            firm,
            account,
            profile,
            role,
            allow,
            sponsor,
            clearer,
            clearing_house,
            lei,
            limits,
            rate,
            drop_copy,
        }
    }

    /// The account that it trades on, where orders need cover.
    pub fn account_name(&self) -> AccountName {
        self.account.unwrap_or(self.firm.widened())
    }

    /// Whether it may enter orders.
    pub fn can_trade(&self) -> bool {
        self.role == Role::General && self.drop_copy.is_none()
    }

    /// Whether this is a drop copy that is shown what `other` does.
    pub fn watches(&self, other: &Self) -> bool {
        let entitled = [Some(other.firm), other.sponsor, other.clearer].contains(&Some(self.firm));
        self.drop_copy.as_ref().is_some_and(|copy| {
            entitled && (copy.covers.is_empty() || copy.covers.contains(&other.access))
        })
    }
}

/// What an access trades as.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Display, EnumString, VariantNames, Serialize, Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Profile {
    /// It earns certificates, and may only sell.
    Producer,
    /// It must surrender certificates.
    Obligated,
    /// Neither.
    Trader,
}

/// Whether an access trades at all.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    Display,
    EnumString,
    VariantNames,
    Serialize,
    Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Role {
    /// It may do anything.
    #[default]
    General,
    /// It may only ask after orders, books and its account.
    Viewer,
}

/// Limits on each order of an access.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Limits {
    /// The largest quantity.
    pub max_quantity: Option<Quantity>,
    /// The largest value, in whole units of the currency.
    pub max_value: Option<u64>,
    /// How far its price may be from the last price.
    pub max_deviation: Option<Percent>,
}

/// What a drop copy receives of the accesses that its firm owns, clears or sponsors.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DropCopy {
    /// Their trades.
    pub trades: bool,
    /// Every event of their orders.
    pub orders: bool,
    /// Their declarations.
    pub declarations: bool,
    /// Only these accesses; none means all.
    pub covers: Vec<AccessId>,
}
