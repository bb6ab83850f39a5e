//! Where the bytes of images live.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use futures_util::stream::{BoxStream, StreamExt, TryStreamExt};
use haggle_domain::offer::ImageId;
use haggle_domain::{Invalid, MerchantId};
use object_store::aws::{AmazonS3, AmazonS3Builder, AmazonS3ConfigKey};
use object_store::local::LocalFileSystem;
use object_store::path::Path;
use object_store::signer::Signer;
use object_store::{
    Attribute, Attributes, ClientOptions, ObjectStore, ObjectStoreExt, RetryConfig,
};

use crate::{Error, Result};

const SIGNED_URL_LIFE: Duration = Duration::from_secs(300);
const SILENCE: Duration = Duration::from_secs(30);
const LONGEST_UPLOAD: Duration = Duration::from_secs(300);

/// An S3-compatible bucket. What is left out is taken from the usual `AWS_*` variables.
#[derive(Clone, Default)]
pub struct Bucket {
    pub name: String,
    pub prefix: String,
    pub endpoint: Option<String>,
    pub region: Option<String>,
    /// The access key's id and its secret.
    pub credentials: Option<(String, String)>,
    /// Send HTTP clients to a signed URL instead of streaming the bytes.
    pub redirect: bool,
}

impl Bucket {
    fn client(&self, options: ClientOptions) -> Result<Arc<AmazonS3>, Invalid> {
        let retry = RetryConfig {
            max_retries: 2,
            retry_timeout: Duration::from_secs(5),
            ..RetryConfig::default()
        };
        // Some compatible stores have no bulk delete, and files only ever go one at a time.
        let builder = AmazonS3Builder::new()
            .with_client_options(options)
            .with_disable_bulk_delete(true)
            .with_retry(retry);
        let mut builder = self
            .settings_from_env()
            .fold(builder, |builder, (key, value)| builder.with_config(key, value))
            .with_bucket_name(&self.name);
        if let Some(endpoint) = &self.endpoint {
            builder =
                builder.with_allow_http(endpoint.starts_with("http://")).with_endpoint(endpoint);
        }
        if let Some(region) = &self.region {
            builder = builder.with_region(region);
        }
        if let Some((id, secret)) = &self.credentials {
            builder = builder.with_access_key_id(id).with_secret_access_key(secret);
        }
        let built = builder.build().map(Arc::new);
        built.map_err(|cause| Invalid::new(format!("is not a usable bucket: {cause}")))
    }

    /// The `AWS_*` variables, but for those that would overrule or spoil what is given here.
    fn settings_from_env(&self) -> impl Iterator<Item = (AmazonS3ConfigKey, String)> {
        let all = std::env::vars_os().filter_map(|(name, value)| {
            let name = name.to_str().filter(|name| name.starts_with("AWS_"))?;
            Some((name.to_ascii_lowercase().parse().ok()?, value.into_string().ok()?))
        });
        all.filter(|(key, _)| match key {
            AmazonS3ConfigKey::S3Endpoint => self.endpoint.is_none(),
            AmazonS3ConfigKey::Token | AmazonS3ConfigKey::SkipSignature => {
                self.credentials.is_none()
            }
            _ => true,
        })
    }
}

#[derive(Clone, Debug)]
pub struct ImageStore {
    objects: Arc<dyn ObjectStore>,
    /// The same place, with the time limit that suits writing.
    uploads: Arc<dyn ObjectStore>,
    root: Path,
    /// A folder cannot keep a file's type.
    keeps_types: bool,
    signer: Option<Arc<AmazonS3>>,
}

fn unavailable(error: object_store::Error) -> Error {
    Error::Unavailable(error.into())
}

impl ImageStore {
    /// The folder is made when the first image arrives.
    pub fn folder(path: &std::path::Path) -> Result<Self, Invalid> {
        if path.exists() && !path.is_dir() {
            return Err(Invalid::new(format!(
                "must be a folder, and {} is a file",
                path.display()
            )));
        }
        let invalid =
            |cause: &dyn std::fmt::Display| Invalid::new(format!("is not a usable path: {cause}"));
        // An object's path may not hold "..", so the part that exists is resolved first.
        let path = std::path::absolute(path).map_err(|cause| invalid(&cause))?;
        let resolved = path
            .ancestors()
            .find_map(|part| Some(part.canonicalize().ok()?.join(path.strip_prefix(part).ok()?)));
        let root =
            Path::from_absolute_path(resolved.unwrap_or(path)).map_err(|cause| invalid(&cause))?;
        let folder = Arc::new(LocalFileSystem::new().with_fsync(true));
        Ok(Self {
            objects: folder.clone(),
            uploads: folder,
            root,
            keeps_types: false,
            signer: None,
        })
    }

    pub fn bucket(bucket: Bucket) -> Result<Self, Invalid> {
        // A download goes at its reader's pace, so only silence ends it. For an upload the HTTP
        // client counts all the sending as silence, and so it has a limit on the whole instead.
        let options = ClientOptions::new();
        let s3 =
            bucket.client(options.clone().with_timeout_disabled().with_read_timeout(SILENCE))?;
        Ok(Self {
            uploads: bucket.client(options.with_timeout(LONGEST_UPLOAD))?,
            signer: bucket.redirect.then(|| s3.clone()),
            objects: s3,
            root: bucket.prefix.into(),
            keeps_types: true,
        })
    }

    /// Made of nothing that a user typed: the merchant's id is in hex.
    fn path(&self, merchant: &MerchantId, id: ImageId) -> Path {
        let merchant: String =
            merchant.as_str().bytes().map(|byte| format!("{byte:02x}")).collect();
        // In parts, because 64 characters can be 512 digits, and a file's name has 255.
        let parts = (0..merchant.len())
            .step_by(200)
            .map(|start| &merchant[start..merchant.len().min(start + 200)]);
        parts.fold(self.root.clone(), Path::join).join(id.to_string())
    }

    pub(super) async fn put(
        &self,
        merchant: &MerchantId,
        id: ImageId,
        content_type: &'static str,
        bytes: Bytes,
    ) -> Result<()> {
        let attributes = Attributes::from_iter(
            self.keeps_types.then_some((Attribute::ContentType, content_type)),
        );
        self.uploads
            .put_opts(&self.path(merchant, id), bytes.into(), attributes.into())
            .await
            .map(drop)
            .map_err(unavailable)
    }

    pub(super) async fn get(
        &self,
        merchant: &MerchantId,
        id: ImageId,
    ) -> Result<BoxStream<'static, Result<Bytes>>> {
        match self.objects.get(&self.path(merchant, id)).await {
            Ok(file) => Ok(file.into_stream().map_err(unavailable).boxed()),
            Err(object_store::Error::NotFound { .. }) => {
                Err(Error::NotFound("file in the image store"))
            }
            Err(error) => Err(unavailable(error)),
        }
    }

    pub(super) async fn signed_url(
        &self,
        merchant: &MerchantId,
        id: ImageId,
    ) -> Result<Option<String>> {
        let Some(signer) = &self.signer else { return Ok(None) };
        let url =
            signer.signed_url(Default::default(), &self.path(merchant, id), SIGNED_URL_LIFE).await;
        Ok(Some(url.map_err(unavailable)?.into()))
    }

    /// Succeeds if the file is not there.
    pub(super) async fn delete(&self, merchant: &MerchantId, id: ImageId) -> Result<()> {
        match self.objects.delete(&self.path(merchant, id)).await {
            Ok(()) | Err(object_store::Error::NotFound { .. }) => Ok(()),
            Err(error) => Err(unavailable(error)),
        }
    }
}
