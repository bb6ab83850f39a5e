//! The flags that say whose tokens are taken.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use haggle_app::{IssuerKeys, JwtSource, TokenIssuer};

#[derive(Args)]
pub(crate) struct Jwt {
    /// Take HS256 tokens signed with this secret, of 32 bytes or more
    #[arg(long, env = "HAGGLE_JWT_SECRET", value_name = "SECRET", hide_env_values = true)]
    jwt_secret: Option<String>,
    /// Take tokens signed with the public keys in this file
    #[arg(long, env = "HAGGLE_JWKS_FILE", value_name = "FILE", conflicts_with = "jwt_secret")]
    jwks_file: Option<PathBuf>,
    /// Take tokens signed with the public keys at this address
    #[arg(long, env = "HAGGLE_JWKS_URL", value_name = "URL")]
    #[arg(conflicts_with_all = ["jwt_secret", "jwks_file"])]
    jwks_url: Option<String>,
    /// The iss that a token must have
    #[arg(long, env = "HAGGLE_JWT_ISSUER", value_name = "ISSUER")]
    jwt_issuer: Option<String>,
    /// The audience that a token must have; repeat it to take any of several
    #[arg(long, env = "HAGGLE_JWT_AUDIENCE", value_name = "AUDIENCE")]
    jwt_audience: Vec<String>,
    /// The claim that holds the audience
    #[arg(long, env = "HAGGLE_JWT_AUDIENCE_CLAIM", value_name = "CLAIM")]
    #[arg(default_value = TokenIssuer::AUDIENCE_CLAIM)]
    jwt_audience_claim: String,
    /// The claims that hold merchants
    #[arg(long, env = "HAGGLE_JWT_MERCHANT_CLAIMS", value_name = "CLAIMS", value_delimiter = ',')]
    #[arg(default_values = TokenIssuer::MERCHANT_CLAIMS)]
    jwt_merchant_claims: Vec<String>,
    /// The claims that hold permissions
    #[arg(
        long,
        env = "HAGGLE_JWT_PERMISSION_CLAIMS",
        value_name = "CLAIMS",
        value_delimiter = ','
    )]
    #[arg(default_values = TokenIssuer::PERMISSION_CLAIMS)]
    jwt_permission_claims: Vec<String>,
    /// What stands before each permission, such as haggle/
    #[arg(long, env = "HAGGLE_JWT_SCOPE_PREFIX", value_name = "PREFIX")]
    jwt_scope_prefix: Option<String>,
}

impl Jwt {
    pub(crate) fn issuer(self) -> Result<Option<TokenIssuer>> {
        let local =
            self.jwt_secret.map(JwtSource::Secret).or(self.jwks_file.map(JwtSource::JwksFile));
        let keys = local.map(IssuerKeys::Local).or(self.jwks_url.map(IssuerKeys::Url));
        let mut issuer = match (keys, self.jwt_issuer, self.jwt_audience.is_empty()) {
            (Some(keys), Some(name), false) => TokenIssuer::new(keys, name, self.jwt_audience),
            (None, None, true) => return Ok(None),
            (Some(_), ..) => bail!(
                "tokens are checked for their issuer and audience; add --jwt-issuer and --jwt-audience"
            ),
            (None, ..) => bail!(
                "--jwt-issuer and --jwt-audience need a key; add --jwt-secret, --jwks-file or --jwks-url"
            ),
        };
        let trimmed = |names: Vec<String>| names.iter().map(|name| name.trim().into()).collect();
        issuer.audience_claim = self.jwt_audience_claim;
        issuer.merchant_claims = trimmed(self.jwt_merchant_claims);
        issuer.permission_claims = trimmed(self.jwt_permission_claims);
        issuer.scope_prefix = self.jwt_scope_prefix.unwrap_or_default();
        Ok(Some(issuer))
    }
}
