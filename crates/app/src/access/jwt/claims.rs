//! What a token says, once its signature has been found good.

use compact_str::format_compact;
use haggle_domain::text::one_line;
use jiff::Timestamp;
use serde::Deserialize;
use serde_json::{Map, Value};

use super::settings::TokenIssuer;
use crate::access::caller::{Grant, Permissions};

/// For clocks that differ.
const LEEWAY_SECONDS: i64 = 5;

#[derive(Deserialize)]
#[serde(transparent)]
pub(super) struct Claims(Map<String, Value>);

impl Claims {
    /// Or else why the token is refused.
    pub(super) fn grant(
        &self,
        issuer: &TokenIssuer,
        now: Timestamp,
    ) -> Result<Grant, &'static str> {
        self.check_time(now)?;
        if !self.texts(&["iss"]).contains(&issuer.name) {
            return Err("the token is from another issuer, or has no iss");
        }
        match &self.texts(&[&issuer.audience_claim])[..] {
            [] => return Err("the token does not name its audience"),
            audiences if audiences.iter().any(|one| issuer.audiences.contains(one)) => {}
            _ => return Err("the token is for another audience"),
        }

        let subject: String = one_line(&self.texts(&["sub"]).concat()).chars().take(200).collect();
        let scopes = self.texts(&issuer.permission_claims);
        let scopes = scopes.iter().flat_map(|names| names.split(' '));
        let merchants = self.texts(&issuer.merchant_claims);
        Ok(Grant {
            actor: format_compact!("jwt:{subject}"),
            last_second: self.last_second(),
            merchants: merchants.iter().filter_map(|id| id.parse().ok()).collect(),
            permissions: Permissions::named(
                scopes.filter_map(|scope| scope.strip_prefix(&issuer.scope_prefix)),
            ),
        })
    }

    fn last_second(&self) -> Option<i64> {
        let exp = std::time::Duration::try_from_secs_f64(self.find("exp")?.as_f64()?).ok()?;
        i64::try_from(exp.as_secs()).ok()?.checked_add(LEEWAY_SECONDS)
    }

    fn check_time(&self, now: Timestamp) -> Result<(), &'static str> {
        // Seconds since 1970, which may have a fraction.
        let time = |claim: &Value| claim.as_f64().ok_or("the token's exp or nbf is not a number");
        let [earliest, latest] =
            [-LEEWAY_SECONDS, LEEWAY_SECONDS].map(|leeway| (now.as_second() + leeway) as f64);
        if time(self.find("exp").ok_or("the token needs the claim exp")?)? < earliest {
            return Err("the token has expired");
        }
        if self.find("nbf").map(time).transpose()?.is_some_and(|start| start > latest) {
            return Err("the token is not valid yet");
        }
        Ok(())
    }

    /// A name is taken whole, since Auth0's are URLs, or else as a path: `realm_access.roles`.
    fn find(&self, name: &str) -> Option<&Value> {
        let nested = || {
            let (first, rest) = name.split_once('.')?;
            rest.split('.').try_fold(self.0.get(first)?, |value, part| value.get(part))
        };
        self.0.get(name).or_else(nested).filter(|claim| !claim.is_null())
    }

    /// Issuers differ on whether a claim is one value or a list, and text or a number.
    fn texts(&self, names: &[impl AsRef<str>]) -> Vec<String> {
        let claims = names.iter().filter_map(|name| self.find(name.as_ref()));
        let values = claims
            .flat_map(|claim| claim.as_array().map_or(std::slice::from_ref(claim), Vec::as_slice));
        values
            .filter_map(|value| {
                value.as_str().map(Into::into).or(value.as_number().map(ToString::to_string))
            })
            .collect()
    }
}
