//! Single sign-on: sending the browser to the identity provider, and taking it back.

use axum::http::StatusCode;
use axum::response::{AppendHeaders, IntoResponse};
use chrono::TimeDelta;

use super::{cookie, own_path, sign_in_page, with_session};
use crate::actions::accounts::Secret;
use crate::actions::accounts::single_sign_on::{self, SignInAttempt, SignOnVerdict};
use crate::actions::{Error, compute};
use crate::domain::fields::Problem;
use crate::web::http::{Reply, RequestContext, see};

pub const START: &str = "/sign-in/sso";
pub const CALLBACK: &str = "/sign-in/sso/callback";
/// Holds the attempt's secret, and the page to go on to.
const COOKIE: &str = "onwing_sign_on";
const ATTEMPT_LASTS: TimeDelta = TimeDelta::minutes(15);

pub async fn start(request: RequestContext) -> Reply {
    let provider = request.app.provider.clone().ok_or(Error::NotFound)?;
    let attempt = attempt(&request, &Secret::new().0);
    let kept = format!(
        "{}.{}",
        attempt.secret,
        hex::encode(own_path(request.query.text("next")))
    );
    match compute(move || provider.sign_in_url(&attempt)).await? {
        Ok(url) => Ok((
            AppendHeaders([cookie(&request, COOKIE, &kept, ATTEMPT_LASTS)]),
            see(url)?,
        )
            .into_response()),
        Err(error) => failed(&request, &error).await,
    }
}

pub async fn finish(request: RequestContext) -> Reply {
    let provider = request.app.provider.clone().ok_or(Error::NotFound)?;
    let kept = request.cookie(COOKIE).and_then(|it| it.split_once('.'));
    let kept = kept.map(|(secret, next)| (attempt(&request, secret), next));
    let Some((attempt, next)) = kept.filter(|it| it.0.state() == request.query.text("state"))
    else {
        return refuse(
            &request,
            StatusCode::BAD_REQUEST,
            "this sign-in took too long, or began in another browser; start again",
        )
        .await;
    };
    let Some(code) = request.query.get("code").map(str::to_owned) else {
        tracing::warn!(
            error = request.query.text("error"),
            "the identity provider refused a sign-in"
        );
        return refuse(
            &request,
            StatusCode::UNAUTHORIZED,
            "your company's sign-in service did not let you in",
        )
        .await;
    };
    let identity = match compute(move || provider.identify(&attempt, &code)).await? {
        Ok(identity) => identity,
        Err(error) => return failed(&request, &error).await,
    };
    let why = match single_sign_on::admit(request.pool(), identity, request.today).await? {
        SignOnVerdict::Session(session) => {
            let next = String::from_utf8(hex::decode(next).unwrap_or_default()).unwrap_or_default();
            let answer = with_session(&request, Some(&session), own_path(&next)).await?;
            return Ok((
                AppendHeaders([cookie(&request, COOKIE, "", TimeDelta::zero())]),
                answer,
            )
                .into_response());
        }
        SignOnVerdict::NoRole => {
            "your company account has no role in onwing; ask whoever manages those accounts"
        }
        SignOnVerdict::Disabled => "your account here is disabled; ask an administrator",
    };
    refuse(&request, StatusCode::FORBIDDEN, why).await
}

fn attempt(request: &RequestContext, secret: &str) -> SignInAttempt {
    SignInAttempt {
        secret: secret.to_owned(),
        callback: request.origin() + CALLBACK,
    }
}

async fn failed(request: &RequestContext, error: &anyhow::Error) -> Reply {
    tracing::error!("single sign-on failed: {error:#}");
    let why = "single sign-on did not work, and the server's log has the cause; an account with a password here can still sign in";
    refuse(request, StatusCode::BAD_GATEWAY, why).await
}

async fn refuse(request: &RequestContext, status: StatusCode, why: &str) -> Reply {
    let mut form = request.form();
    form.problems.push(Problem::of_form(why));
    sign_in_page(request, &form, status).await
}
