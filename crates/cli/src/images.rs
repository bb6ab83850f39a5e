//! The flags that say where images live.

use std::path::Path;

use anyhow::{Result, anyhow, bail};
use clap::Args;
use clap::builder::BoolishValueParser;
use haggle_app::{Bucket, ImageStore};
use haggle_store::DatabaseUrl;

#[derive(Args)]
pub(crate) struct Images {
    /// A folder, or s3://BUCKET[/PREFIX] [default: haggle-images, beside the SQLite file if there is one]
    #[arg(long, env = "HAGGLE_IMAGES", value_name = "PLACE")]
    images: Option<String>,
    /// For a bucket that is not on AWS
    #[arg(long, env = "HAGGLE_S3_ENDPOINT", value_name = "URL")]
    s3_endpoint: Option<String>,
    /// [default: AWS_REGION, or us-east-1]
    #[arg(long, env = "HAGGLE_S3_REGION", value_name = "REGION")]
    s3_region: Option<String>,
    /// [default: the AWS_* variables, or the machine's role]
    #[arg(
        long,
        env = "HAGGLE_S3_ACCESS_KEY_ID",
        value_name = "ID",
        requires = "s3_secret_access_key"
    )]
    s3_access_key_id: Option<String>,
    /// That key's secret
    #[arg(
        long,
        env = "HAGGLE_S3_SECRET_ACCESS_KEY",
        value_name = "SECRET",
        hide_env_values = true
    )]
    #[arg(requires = "s3_access_key_id")]
    s3_secret_access_key: Option<String>,
    /// Answer an image's route with a redirect to a signed URL, instead of its bytes
    #[arg(long, env = "HAGGLE_S3_REDIRECT", value_parser = BoolishValueParser::new())]
    s3_redirect: bool,
}

impl Images {
    pub(crate) fn open(self, database: &DatabaseUrl) -> Result<ImageStore> {
        let is_url = |url: &String| {
            url.parse::<axum::http::Uri>()
                .is_ok_and(|url| matches!(url.scheme_str(), Some("http" | "https")))
        };
        if !self.s3_endpoint.as_ref().is_none_or(is_url) {
            bail!("--s3-endpoint (HAGGLE_S3_ENDPOINT) must be an http:// or https:// URL");
        }
        let place = self.images.as_deref();
        let store = match place.and_then(|place| place.split_once("://")) {
            Some(("s3", path)) if path.starts_with(|c: char| c.is_ascii_alphanumeric()) => {
                let (name, prefix) = path.split_once('/').unwrap_or((path, ""));
                ImageStore::bucket(Bucket {
                    name: name.into(),
                    prefix: prefix.into(),
                    endpoint: self.s3_endpoint,
                    region: self.s3_region,
                    credentials: self.s3_access_key_id.zip(self.s3_secret_access_key),
                    redirect: self.s3_redirect,
                })
            }
            Some(_) => bail!("--images (HAGGLE_IMAGES) must be a folder's path, or s3://BUCKET"),
            None if self.s3_redirect
                || self.s3_endpoint.is_some()
                || self.s3_access_key_id.is_some() =>
            {
                bail!("the --s3 flags need a bucket; add --images s3://BUCKET")
            }
            None => {
                let beside =
                    database.sqlite_file().unwrap_or(Path::new("")).with_file_name("haggle-images");
                ImageStore::folder(place.map_or(&beside, Path::new))
            }
        };
        store.map_err(|cause| anyhow!("--images (HAGGLE_IMAGES) {cause}"))
    }
}
