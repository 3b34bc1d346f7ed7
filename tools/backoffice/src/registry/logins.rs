//! Who may log in to the console.

use std::fmt;

use recinto_engine::AccessId;
use rusqlite::{OptionalExtension, Row};

use super::{Hash, Registry, RegistryError, Standing};

/// Each login, with the standings of any profile and participant that it came of.
const LOGINS: &str = "
    SELECT name, access, logins.password, profile.standing, participant.standing FROM logins
    LEFT JOIN registrations profile ON profile.id = access AND profile.participant IS NOT NULL
    LEFT JOIN registrations participant ON participant.id = profile.participant
";

/// Whom a login stands for. It is written as the name that logs in.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Principal {
    name: String,
    access: Option<AccessId>,
}

impl Principal {
    /// An operator, unless the name will not do.
    pub fn operator(name: &str) -> Result<Self, &'static str> {
        let fits = name.len() <= 32
            && name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|it| it.is_ascii_alphanumeric() || "._-".contains(it));
        let operator = fits.then(|| Self { name: name.to_ascii_lowercase(), access: None });
        operator.ok_or(
            "write up to 32 letters, digits, dots, hyphens and underscores, starting with a letter",
        )
    }

    /// The member that trades on an access, whose number is its name.
    pub fn member(access: AccessId) -> Self {
        Self { name: access.to_string(), access: Some(access) }
    }

    /// A member's access. An operator has none.
    pub fn access(&self) -> Option<AccessId> {
        self.access
    }
}

impl fmt::Display for Principal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Login {
    pub(crate) principal: Principal,
    pub(crate) password: Hash,
    pub(crate) standing: Standing,
}

impl Login {
    fn of(row: &Row) -> rusqlite::Result<Self> {
        let access = row.get::<_, Option<u32>>(1)?.map(AccessId);
        let mut standings = [row.get::<_, Option<Standing>>(4)?, row.get(3)?].into_iter().flatten();
        Ok(Self {
            principal: Principal { name: row.get(0)?, access },
            password: Hash(row.get(2)?),
            standing: standings.find(|&it| it != Standing::Active).unwrap_or(Standing::Active),
        })
    }
}

impl Registry {
    /// Gives a principal a new random password, and returns it. Any earlier one stops working, as
    /// do the sessions that it opened.
    pub fn issue(&self, principal: &Principal) -> Result<String, RegistryError> {
        let (password, hash) = Hash::invent().map_err(|it| RegistryError::new(&self.path, it))?;
        let row = (&principal.name, principal.access.map(|access| access.0), &hash.0);
        self.write(|db| db.execute("INSERT OR REPLACE INTO logins VALUES (?1, ?2, ?3)", row))?;
        Ok(password)
    }

    /// Ends a principal's login and its sessions. Tells whether it had one.
    pub fn remove(&self, principal: &Principal) -> Result<bool, RegistryError> {
        Ok(self.write(|db| db.execute("DELETE FROM logins WHERE name = ?1", [&principal.name]))?
            > 0)
    }

    /// Everyone who has a login, operators first.
    pub fn principals(&self) -> Result<Vec<Principal>, RegistryError> {
        Ok(self.logins()?.into_iter().map(|login| login.principal).collect())
    }

    pub(crate) fn logins(&self) -> Result<Vec<Login>, RegistryError> {
        let query = format!("{LOGINS} ORDER BY access, name");
        self.read(|db| db.prepare(&query)?.query_map([], Login::of)?.collect())
    }

    pub(crate) fn login(&self, name: &str) -> Result<Option<Login>, RegistryError> {
        let query = format!("{LOGINS} WHERE name = ?1");
        self.read(|db| db.prepare_cached(&query)?.query_row([name], Login::of).optional())
    }

    /// Changes a password, unless the login has changed since it was read.
    pub(crate) fn change_password(&self, login: &Login, new: &Hash) -> Result<bool, RegistryError> {
        let change = "UPDATE logins SET password = ?3 WHERE name = ?1 AND password = ?2";
        let values = [&login.principal.name, &login.password.0, &new.0];
        Ok(self.write(|db| db.execute(change, values))? > 0)
    }
}
