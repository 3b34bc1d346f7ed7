//! TLS, from the two PEM files that the settings name.

use std::path::Path;
use std::sync::Arc;

use recinto_gateway::ConsoleSettings;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::crypto::ring;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};

use crate::console::ConsoleError;

pub(in crate::console) fn acceptor(
    folder: &Path,
    settings: &ConsoleSettings,
) -> Result<Option<TlsAcceptor>, ConsoleError> {
    let (Some(certificate), Some(key)) = (&settings.certificate, &settings.private_key) else {
        return Ok(None);
    };
    let (certificate, key) = (folder.join(certificate), folder.join(key));
    let chain = CertificateDer::pem_file_iter(&certificate).and_then(Iterator::collect);
    let chain = chain.map_err(unusable(&certificate))?;
    let key = PrivateKeyDer::from_pem_file(&key).map_err(unusable(&key))?;
    #[allow(
        deprecated,
        reason = "it lacks post-quantum key exchange, but builds with a C compiler in seconds"
    )]
    let provider = Arc::new(ring::default_provider());
    let config = ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, key))
        .map_err(unusable(&certificate))?;
    Ok(Some(Arc::new(config).into()))
}

fn unusable<E: ToString>(path: &Path) -> impl FnOnce(E) -> ConsoleError {
    move |problem| ConsoleError::Certificate(path.to_owned(), problem.to_string())
}
