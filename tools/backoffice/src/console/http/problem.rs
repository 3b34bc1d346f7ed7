//! Why a call has failed, in words for whoever made it.

use std::collections::BTreeMap;
use std::io;
use std::time::Duration;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde_json::json;

use super::json_response;
use crate::{RegistryError, report};

#[derive(Debug)]
pub(in crate::console) struct Problem {
    status: StatusCode,
    pub(super) reason: String,
    /// What is wrong with each field of the form.
    pub(super) fields: BTreeMap<String, String>,
}

impl Problem {
    pub(in crate::console) fn new(status: StatusCode, reason: impl ToString) -> Self {
        Self { status, reason: reason.to_string(), fields: BTreeMap::new() }
    }

    /// It was understood, and cannot be done.
    pub(in crate::console) fn refused(reason: impl ToString) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, reason)
    }

    pub(in crate::console) fn forbidden(reason: impl ToString) -> Self {
        Self::new(StatusCode::FORBIDDEN, reason)
    }

    pub(in crate::console) fn logged_out() -> Self {
        Self::new(StatusCode::UNAUTHORIZED, "log in first")
    }

    pub(in crate::console) fn busy() -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "the console is busy; try again in a moment")
    }

    pub(in crate::console) fn too_often(wait: Duration) -> Self {
        let reason = format!("too many attempts; try again in {} seconds", wait.as_secs() + 1);
        Self::new(StatusCode::TOO_MANY_REQUESTS, reason)
    }

    /// The venue's own fault, whose details may name its files, and so are only for its log.
    pub(in crate::console) fn internal(error: impl std::fmt::Display) -> Self {
        tracing::error!(%error, "the console could not answer");
        Self::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            "the venue could not do that; its log says why",
        )
    }
}

impl From<recinto_gateway::Error> for Problem {
    fn from(error: recinto_gateway::Error) -> Self {
        match error {
            recinto_gateway::Error::Refused(reason) => Self::refused(reason),
            other => Self::internal(other),
        }
    }
}

macro_rules! internal {
    ($($error:ty),*) => {$(
        impl From<$error> for Problem {
            fn from(error: $error) -> Self {
                Self::internal(error)
            }
        }
    )*};
}

internal!(io::Error, RegistryError, report::Error);

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let body = json!({ "error": self.reason, "fields": self.fields });
        (self.status, json_response(&body)).into_response()
    }
}
