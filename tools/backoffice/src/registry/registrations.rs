//! Participants and their profiles. A participant becomes a firm, and each profile an access of it.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use recinto_engine::FirmId;
use rusqlite::types::{FromSql, FromSqlError, FromSqlResult, Type, ValueRef};
use rusqlite::{Connection, OptionalExtension, Row};
use strum::{Display, EnumString};

use super::{Hash, Registry, RegistryError};

const PARTICIPANTS: RangeInclusive<u32> = 10_001..=999_999;
/// A profile's id is its participant's, followed by three digits.
const PROFILE_SPAN: u32 = 1_000;
/// Anyone may register, so there is a bound to what waits for the operator.
const MAX_PENDING: u32 = 500;
const SELECT: &str = "SELECT id, participant, standing, password, details FROM registrations";

/// What was filled in, by the name of each field.
pub(crate) type Details = BTreeMap<String, String>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Standing {
    Pending,
    Active,
    Disabled,
    Refused,
    /// Only its id is left, so that nobody else is given it.
    Erased,
}

impl FromSql for Standing {
    fn column_result(value: ValueRef) -> FromSqlResult<Self> {
        value.as_str()?.parse().map_err(|_| FromSqlError::InvalidType)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Registration {
    pub(crate) id: u32,
    /// Whose profile it is, if it is one.
    pub(crate) participant: Option<u32>,
    pub(crate) standing: Standing,
    /// A participant's, which registers its profiles. A profile's is with its login.
    pub(crate) password: Option<Hash>,
    pub(crate) details: Details,
}

impl Registration {
    /// The firm that the participant with this id becomes.
    pub(crate) fn firm_of(participant: u32) -> Option<FirmId> {
        FirmId::padded(&participant.to_string()).ok()
    }

    pub(crate) fn firm(&self) -> Option<FirmId> {
        Self::firm_of(self.participant.unwrap_or(self.id))
    }

    /// The ids that a participant's profiles can have.
    pub(crate) fn profile_ids(participant: u32) -> RangeInclusive<u32> {
        let base = participant.saturating_mul(PROFILE_SPAN);
        base.saturating_add(1)..=base.saturating_add(PROFILE_SPAN - 1)
    }

    fn of(row: &Row) -> rusqlite::Result<Self> {
        let details = serde_json::from_str(&row.get::<_, String>(4)?)
            .map_err(|it| rusqlite::Error::FromSqlConversionFailure(4, Type::Text, it.into()))?;
        let password = row.get::<_, Option<String>>(3)?.map(Hash);
        Ok(Self {
            id: row.get(0)?,
            participant: row.get(1)?,
            standing: row.get(2)?,
            password,
            details,
        })
    }
}

impl Registry {
    /// Takes a participant, or a profile of one, under the next id that `is_free`. Returns that,
    /// unless there is no room.
    pub(crate) fn register(
        &self,
        participant: Option<u32>,
        (password, details): (&Hash, &Details),
        is_free: impl Fn(u32) -> bool,
    ) -> Result<Option<u32>, RegistryError> {
        let ids = participant.map_or(PARTICIPANTS, Registration::profile_ids);
        self.write(|db| {
            let number = |query: &str, values: &[u32]| {
                db.query_row(query, rusqlite::params_from_iter(values), |it| it.get::<_, u32>(0))
            };
            let pending =
                number("SELECT count(*) FROM registrations WHERE standing = 'pending'", &[])?;
            let latest = number(
                "SELECT coalesce(max(id), 0) FROM (SELECT id FROM registrations \
                 UNION SELECT access FROM logins WHERE ?3) WHERE id BETWEEN ?1 AND ?2",
                &[*ids.start(), *ids.end(), participant.is_some().into()],
            )?;
            let id = ids.clone().find(|&id| id > latest && is_free(id));
            let Some(id) = id.filter(|_| pending < MAX_PENDING) else { return Ok(None) };
            let own_password = participant.is_none().then_some(&password.0);
            let row = (id, participant, own_password, encoded(details));
            db.execute("INSERT INTO registrations VALUES (?1, ?2, 'pending', ?3, ?4)", row)?;
            if participant.is_some() {
                db.execute(
                    "INSERT INTO logins VALUES (?1, ?2, ?3)",
                    (id.to_string(), id, &password.0),
                )?;
            }
            Ok(Some(id))
        })
    }

    /// All that have not been erased, each participant before its profiles.
    pub(crate) fn registrations(&self) -> Result<Vec<Registration>, RegistryError> {
        let query =
            format!("{SELECT} WHERE standing != 'erased' ORDER BY coalesce(participant, id), id");
        self.read(|db| db.prepare(&query)?.query_map([], Registration::of)?.collect())
    }

    pub(crate) fn registration(&self, id: u32) -> Result<Option<Registration>, RegistryError> {
        let query = format!("{SELECT} WHERE id = ?1 AND standing != 'erased'");
        self.read(|db| db.query_row(&query, [id], Registration::of).optional())
    }

    /// Stores its standing, its password and its details.
    pub(crate) fn amend(&self, registration: &Registration) -> Result<(), RegistryError> {
        self.write(|db| store(db, registration))
    }

    /// Forgets all about a registration, a participant's profiles included, and ends their logins.
    pub(crate) fn erase(&self, id: u32) -> Result<(), RegistryError> {
        let erasures = [
            "DELETE FROM logins WHERE access IN \
             (SELECT id FROM registrations WHERE participant = ?1 OR id = ?1 AND participant IS NOT NULL)",
            "UPDATE registrations SET standing = 'erased', password = NULL, details = '{}' \
             WHERE ?1 IN (id, participant)",
        ];
        self.write(|db| erasures.into_iter().try_for_each(|it| db.execute(it, [id]).map(drop)))
    }
}

fn store(db: &Connection, registration: &Registration) -> rusqlite::Result<()> {
    let Registration { id, standing, password, details, .. } = registration;
    let change = "UPDATE registrations SET standing = ?2, password = ?3, details = ?4 \
                  WHERE id = ?1 AND standing != 'erased'";
    let password = password.as_ref().map(|hash| &hash.0);
    db.execute(change, (id, standing.to_string(), password, encoded(details))).map(drop)
}

fn encoded(details: &Details) -> String {
    serde_json::Value::from_iter(details.clone()).to_string()
}
