//! What a handler answers with.

use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};

use super::lookout::Sight;
use super::problem::Problem;

pub(super) type Answer = Result<Reply, Problem>;

/// What a screen shows, as an object with a part for each of its panels.
pub(super) type View = Box<dyn Fn(&Sight) -> Result<Value, Problem> + Send + Sync>;

/// Labels with their values.
pub(super) type Rows = Vec<(&'static str, String)>;

pub(super) enum Reply {
    Whole(Response),
    /// To be sent again whenever it changes.
    Live(View),
}

impl Reply {
    pub(super) fn json(value: Value) -> Answer {
        Ok(Self::Whole(json_response(&value)))
    }

    pub(super) fn done(news: impl ToString) -> Answer {
        Self::json(json!({ "done": news.to_string() }))
    }

    /// Nothing has been done, and this is what the same call would do with `confirmed` added.
    pub(super) fn confirm(question: impl ToString, rows: Rows) -> Answer {
        Self::json(json!({ "confirm": question.to_string(), "rows": rows }))
    }

    pub(super) fn live(
        view: impl Fn(&Sight) -> Result<Value, Problem> + Send + Sync + 'static,
    ) -> Answer {
        Ok(Self::Live(Box::new(view)))
    }
}

pub(super) fn json_response(value: &Value) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], format!("{value}\n")).into_response()
}
