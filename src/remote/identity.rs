//! Signing in through an OpenID Connect provider, by the authorization code flow with PKCE.
//!
//! Each step blocks, and asks the provider for its settings and keys afresh. So a change of keys needs no restart.

use std::collections::HashMap;
use std::io;

use anyhow::{Context, Result, ensure};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use openidconnect::core::{
    CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod, CoreGenderClaim, CoreProviderMetadata,
};
use openidconnect::{
    AdditionalClaims, AuthType, AuthorizationCode, ClientId, ClientSecret, CsrfToken,
    EndpointMaybeSet, EndpointNotSet, EndpointSet, HttpRequest, HttpResponse, IssuerUrl, Nonce,
    OAuth2TokenResponse, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, Scope, TokenResponse,
    UserInfoClaims,
};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::http;
use crate::domain::account::Role;

type ProviderClient = CoreClient<
    EndpointSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointMaybeSet,
    EndpointMaybeSet,
>;

pub struct Provider {
    pub issuer: String,
    pub client_id: String,
    pub client_secret: Option<String>,
    /// Besides `openid`.
    pub scopes: Vec<String>,
    /// Its name, or a path to it with dots.
    pub role_claim: String,
    /// Each value of that claim that gives a role. With none, the roles' own names do.
    pub roles: Vec<(Role, String)>,
}

/// Someone whom the provider has vouched for.
pub struct Identity {
    /// The same for that person at every sign-in, and for nobody else.
    pub subject: String,
    pub name: Option<String>,
    pub email: Option<String>,
    pub role: Option<Role>,
}

/// One sign-in. All that it must remember follows from one secret, which its browser keeps.
pub struct SignInAttempt {
    pub secret: String,
    /// Where the provider sends the browser back to.
    pub callback: String,
}

impl SignInAttempt {
    pub fn state(&self) -> String {
        self.derived("state")
    }

    fn verifier(&self) -> PkceCodeVerifier {
        PkceCodeVerifier::new(self.derived("verifier"))
    }

    fn nonce(&self) -> Nonce {
        Nonce::new(self.derived("nonce"))
    }

    fn derived(&self, purpose: &str) -> String {
        hex::encode(Sha256::digest(format!("{purpose} {}", self.secret)))
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct OtherClaims {
    #[serde(flatten)]
    all: HashMap<String, Value>,
}

impl AdditionalClaims for OtherClaims {}

impl Provider {
    pub fn checked(self) -> Result<Self> {
        let url = self.issuer.parse::<ureq::http::Uri>().ok();
        let is_safe = url.is_some_and(|it| {
            it.scheme_str() == Some("https")
                || (it.scheme_str() == Some("http") && http::is_loopback(&it))
        });
        ensure!(
            is_safe,
            "ONWING_OIDC_ISSUER must be an address that begins with https://"
        );
        Ok(self)
    }

    /// Where to send the browser.
    pub fn sign_in_url(&self, attempt: &SignInAttempt) -> Result<String> {
        let (client, state, nonce) = (
            self.client(attempt)?,
            CsrfToken::new(attempt.state()),
            attempt.nonce(),
        );
        let request = client
            .authorize_url(
                CoreAuthenticationFlow::AuthorizationCode,
                || state,
                || nonce,
            )
            .add_scopes(self.scopes.iter().cloned().map(Scope::new))
            .set_pkce_challenge(PkceCodeChallenge::from_code_verifier_sha256(
                &attempt.verifier(),
            ));
        Ok(request.url().0.into())
    }

    /// For the code that the browser has brought back.
    pub fn identify(&self, attempt: &SignInAttempt, code: &str) -> Result<Identity> {
        let client = self.client(attempt)?;
        let exchange = client.exchange_code(AuthorizationCode::new(code.into()))?;
        let tokens = exchange
            .set_pkce_verifier(attempt.verifier())
            .request(&call)
            .context("the provider did not accept the sign-in code")?;
        let token = tokens.id_token().context("the provider gave no ID token")?;
        let subject = token
            .claims(&client.id_token_verifier(), &attempt.nonce())
            .context("the ID token is not valid")?
            .subject();
        // The crate keeps only the standard claims of the token that it has just checked.
        let payload =
            URL_SAFE_NO_PAD.decode(token.to_string().split('.').nth(1).unwrap_or_default())?;
        let mut claims: Value = serde_json::from_slice(&payload)?;
        if self.role_values(&claims).is_none()
            && let Ok(request) =
                client.user_info(tokens.access_token().clone(), Some(subject.clone()))
        {
            let more: UserInfoClaims<OtherClaims, CoreGenderClaim> = request
                .request(&call)
                .context("the provider did not describe the user")?;
            for (name, value) in
                serde_json::from_value::<HashMap<String, Value>>(serde_json::to_value(more)?)?
            {
                claims[name] = value;
            }
        }
        let text = |name: &str| claims[name].as_str().map(str::to_owned);
        Ok(Identity {
            subject: format!("{} {}", self.issuer, subject.as_str()),
            name: text("preferred_username")
                .or(text("name"))
                .or(text("email")),
            email: text("email").filter(|_| claims["email_verified"] != false),
            role: self.role_in(&claims),
        })
    }

    /// The highest that the claim gives.
    fn role_in(&self, claims: &Value) -> Option<Role> {
        let values = self.role_values(claims)?;
        let is_given = |role: &Role| match self.roles.is_empty() {
            // A provider may have called people engineers before that gave them any rights here.
            true => *role != Role::Engineer && values.contains(&role.as_str()),
            false => self
                .roles
                .iter()
                .any(|it| it.0 == *role && values.contains(&it.1.as_str())),
        };
        Role::ALL.iter().copied().rfind(is_given)
    }

    fn role_values<'a>(&self, claims: &'a Value) -> Option<Vec<&'a str>> {
        let by_path = || {
            self.role_claim
                .split('.')
                .try_fold(claims, |it, name| it.get(name))
        };
        match claims.get(&self.role_claim).or_else(by_path)? {
            Value::Array(values) => Some(values.iter().filter_map(Value::as_str).collect()),
            one => Some(vec![one.as_str()?]),
        }
    }

    fn client(&self, attempt: &SignInAttempt) -> Result<ProviderClient> {
        let metadata = CoreProviderMetadata::discover(&IssuerUrl::new(self.issuer.clone())?, &call)
            .context("cannot read the provider's settings")?;
        let methods = metadata.token_endpoint_auth_methods_supported();
        let auth =
            match methods.is_none_or(|it| it.contains(&CoreClientAuthMethod::ClientSecretBasic)) {
                true => AuthType::BasicAuth,
                false => AuthType::RequestBody,
            };
        let secret = self.client_secret.clone().map(ClientSecret::new);
        let client = CoreClient::from_provider_metadata(
            metadata,
            ClientId::new(self.client_id.clone()),
            secret,
        );
        Ok(client
            .set_auth_type(auth)
            .set_redirect_uri(RedirectUrl::new(attempt.callback.clone())?))
    }
}

fn call(request: HttpRequest) -> io::Result<HttpResponse> {
    let failure = |error| io::Error::other(http::cause(&error));
    let (agent, (head, body)) = (http::agent(request.uri()), request.into_parts());
    let answer = match body.is_empty() {
        true => agent.run(ureq::http::Request::from_parts(head, ())),
        false => agent.run(HttpRequest::from_parts(head, body)),
    };
    let (head, mut body) = answer.map_err(failure)?.into_parts();
    Ok(HttpResponse::from_parts(
        head,
        body.read_to_vec().map_err(failure)?,
    ))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn provider(issuer: &str, claim: &str, roles: &[(Role, &str)]) -> Provider {
        Provider {
            issuer: issuer.into(),
            client_id: String::new(),
            client_secret: None,
            scopes: Vec::new(),
            role_claim: claim.into(),
            roles: roles.iter().map(|it| (it.0, it.1.into())).collect(),
        }
    }

    #[test]
    fn the_highest_role_is_taken_from_a_claim_by_name_or_by_path() {
        let claims = json!({ "roles": ["viewer", 7, "planner"], "realm": { "roles": "admin" }, "https://a.example/r": ["Stores", "admin"] });
        let role = |claim, roles: &[_]| provider("", claim, roles).role_in(&claims);
        assert_eq!(role("roles", &[]), Some(Role::Planner));
        assert_eq!(role("realm.roles", &[]), Some(Role::Admin));
        assert_eq!(role("groups", &[]), None);
        // Once values are named, a group that happens to be called admin gives nothing.
        assert_eq!(
            role("https://a.example/r", &[(Role::Mechanic, "Stores")]),
            Some(Role::Mechanic)
        );
    }

    #[test]
    fn a_provider_on_another_machine_needs_https() {
        let is_taken = |issuer| provider(issuer, "", &[]).checked().is_ok();
        assert_eq!(
            [
                "https://id.example",
                "http://127.0.0.1:9",
                "http://id.example",
                "id.example"
            ]
            .map(is_taken),
            [true, true, false, false]
        );
    }
}
