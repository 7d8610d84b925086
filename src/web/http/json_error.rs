//! The one shape of every error.

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use crate::domain::fields::Problem;

#[derive(Serialize, ToSchema)]
pub struct ErrorView {
    /// The first field at fault, where one is.
    field: Option<&'static str>,
    cause: String,
    /// Every field at fault.
    #[schema(inline)]
    problems: Vec<ProblemView>,
}

#[derive(Serialize, ToSchema)]
pub struct ProblemView {
    pub field: String,
    pub cause: String,
}

impl From<&Problem> for ProblemView {
    fn from(problem: &Problem) -> Self {
        Self {
            field: problem.field.into(),
            cause: problem.message.clone(),
        }
    }
}

impl ErrorView {
    pub fn of(problems: &[Problem]) -> Self {
        Self {
            field: problems.first().map(|it| it.field),
            cause: problems
                .first()
                .map(|it| it.message.clone())
                .unwrap_or_default(),
            problems: problems.iter().map(ProblemView::from).collect(),
        }
    }
}

pub fn refusal(status: StatusCode, problems: &[Problem]) -> Response {
    (status, Json(ErrorView::of(problems))).into_response()
}

pub fn failure(status: StatusCode, cause: &str) -> Response {
    let failure = ErrorView {
        field: None,
        cause: cause.to_owned(),
        problems: Vec::new(),
    };
    let mut response = (status, Json(failure)).into_response();
    if status == StatusCode::UNAUTHORIZED {
        response
            .headers_mut()
            .insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
    }
    response
}
