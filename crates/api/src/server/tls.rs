use std::path::Path;
use std::sync::Arc;

use haggle_domain::Faults;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::crypto::aws_lc_rs;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};

/// A certificate with its key.
#[derive(Clone)]
pub struct Tls {
    pub(super) acceptor: TlsAcceptor,
}

impl Tls {
    /// Both are PEM files; the first holds the whole chain.
    pub fn from_files(certificate: &Path, key: &Path) -> Result<Self, Faults> {
        let unreadable = |flag, path: &Path, what, cause: &dyn std::fmt::Display| {
            Faults::one(flag, format_args!("{} must hold {what} in PEM ({cause})", path.display()))
        };
        let no_chain = |cause: &dyn std::fmt::Display| {
            unreadable("--tls-cert", certificate, "a certificate", cause)
        };
        let chain = CertificateDer::pem_file_iter(certificate)
            .and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let chain =
            Some(chain.map_err(|cause| no_chain(&cause))?).filter(|chain| !chain.is_empty());
        let chain = chain.ok_or_else(|| no_chain(&"none found"))?;
        let secret = PrivateKeyDer::from_pem_file(key)
            .map_err(|cause| unreadable("--tls-key", key, "a private key", &cause))?;

        let mut config =
            ServerConfig::builder_with_provider(Arc::new(aws_lc_rs::default_provider()))
                .with_safe_default_protocol_versions()
                .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, secret))
                .map_err(|cause| {
                    Faults::one(
                        "--tls-key",
                        format_args!("must be the key of --tls-cert ({cause})"),
                    )
                })?;
        config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
        Ok(Self { acceptor: Arc::new(config).into() })
    }
}
