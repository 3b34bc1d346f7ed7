//! What a handler answers with.

use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};

use super::Problem;
use crate::console::sight::Sight;

pub(in crate::console) type Answer = Result<Reply, Problem>;

/// What a screen shows, as an object with a part for each of its panels.
pub(in crate::console) type View = Box<dyn Fn(&Sight) -> Result<Value, Problem> + Send + Sync>;

/// Labels with their values.
pub(in crate::console) type Rows = Vec<(&'static str, String)>;

pub(in crate::console) enum Reply {
    Whole(Response),
    /// To be sent again whenever it changes.
    Live(View),
}

impl Reply {
    pub(in crate::console) fn json(value: Value) -> Answer {
        Ok(Self::Whole(json_response(&value)))
    }

    pub(in crate::console) fn done(news: impl ToString) -> Answer {
        Self::json(json!({ "done": news.to_string() }))
    }

    /// Nothing has been done, and this is what the same call would do with `confirmed` added.
    pub(in crate::console) fn confirm(question: impl ToString, rows: Rows) -> Answer {
        Self::json(json!({ "confirm": question.to_string(), "rows": rows }))
    }

    pub(in crate::console) fn live(
        view: impl Fn(&Sight) -> Result<Value, Problem> + Send + Sync + 'static,
    ) -> Answer {
        Ok(Self::Live(Box::new(view)))
    }
}

pub(in crate::console) fn json_response(value: &Value) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], format!("{value}\n")).into_response()
}
