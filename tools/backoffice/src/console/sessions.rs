//! Who is logged in. Sessions are in memory only, so a restart ends them.

use std::io;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use hashbrown::HashMap;
use recinto_gateway::ConsoleSettings;

use super::limits::lock;
use crate::registry::{Login, secret};
use crate::{Registry, RegistryError};

/// Beyond these, a login's oldest session ends.
const MAX_PER_LOGIN: usize = 8;

#[derive(Debug, Clone)]
pub(super) struct Session {
    /// As it was when the session began. Any change to it ends the session.
    pub(super) login: Login,
    /// The cookie's value.
    pub(super) key: String,
    /// What a page sends with each act, and another site's page cannot know.
    pub(super) token: String,
    ends: Instant,
}

pub(super) struct Sessions {
    open: Mutex<HashMap<String, Session>>,
    length: Duration,
    /// A browser sends a cookie to every port of a host, so each venue's has a name of its own.
    cookie_name: String,
    has_tls: bool,
}

impl Sessions {
    pub(super) fn new(settings: &ConsoleSettings, port: u16, has_tls: bool) -> Self {
        let cookie_name = format!("{}recinto-{port}", if has_tls { "__Host-" } else { "" });
        let length = Duration::from_secs(settings.session_s.into());
        Self { open: Mutex::default(), length, cookie_name, has_tls }
    }

    pub(super) fn begin(&self, login: Login) -> io::Result<Session> {
        let (mut open, now) = (lock(&self.open), Instant::now());
        open.retain(|_, session| now < session.ends);
        let own = || open.values().filter(|other| other.login.principal == login.principal);
        let oldest = own().min_by_key(|it| it.ends).filter(|_| own().count() >= MAX_PER_LOGIN);
        oldest.map(|oldest| oldest.key.clone()).map(|key| open.remove(&key));

        let (key, token) = (secret::<32>()?, secret::<32>()?);
        let session = Session { login, key: key.clone(), token, ends: now + self.length };
        open.insert(key, session.clone());
        Ok(session)
    }

    pub(super) fn end(&self, session: &Session) {
        lock(&self.open).remove(&session.key);
    }

    /// The session with this key, if it still stands.
    pub(super) fn find(
        &self,
        key: &str,
        registry: &Registry,
    ) -> Result<Option<Session>, RegistryError> {
        let Some(session) = lock(&self.open).get(key).cloned() else { return Ok(None) };
        let login = registry.login(&session.login.principal.to_string())?;
        if Instant::now() < session.ends && login.as_ref() == Some(&session.login) {
            return Ok(Some(session));
        }
        self.end(&session);
        Ok(None)
    }

    /// The key in a `Cookie` header.
    pub(super) fn key_in<'a>(&self, cookies: &'a str) -> Option<&'a str> {
        let mut pairs = cookies.split(';').filter_map(|cookie| cookie.trim().split_once('='));
        pairs.find_map(|(name, value)| (name == self.cookie_name).then_some(value))
    }

    /// The `Set-Cookie` header that gives a browser a session, or takes it away.
    pub(super) fn cookie(&self, session: Option<&Session>) -> String {
        let (key, age_s) = session.map_or(("", 0), |it| (&it.key, self.length.as_secs()));
        let (name, secure) = (&self.cookie_name, if self.has_tls { "; Secure" } else { "" });
        format!("{name}={key}; Max-Age={age_s}; Path=/; HttpOnly; SameSite=Strict{secure}")
    }
}
