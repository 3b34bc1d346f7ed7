//! The cluster's key: a certificate and its private key, which every node has.
//!
//! Nodes speak TLS 1.3, and each end shows that certificate and trusts no other.

use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use tokio::net::TcpStream;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName};
use tokio_rustls::rustls::server::WebPkiClientVerifier;
use tokio_rustls::rustls::{ClientConfig, RootCertStore, ServerConfig, version};
use tokio_rustls::{TlsAcceptor, TlsConnector, TlsStream};

use crate::{Error, files};

const NAME: &str = "recinto-node";

/// What shows that a node is of its cluster, and keeps what the nodes say to themselves.
#[derive(Clone)]
pub struct Key {
    acceptor: TlsAcceptor,
    connector: TlsConnector,
}

impl Key {
    /// Writes a new one, which only its owner can read. It overwrites nothing.
    pub fn create(path: &Path) -> Result<(), Error> {
        if path.exists() {
            return Err(Error::file(path, "already exists"));
        }
        let made = rcgen::generate_simple_self_signed([NAME.to_owned()]);
        let made = made.map_err(|cause| Error::file(path, cause))?;
        files::replace(path, (made.cert.pem() + &made.signing_key.serialize_pem()).as_bytes())
    }

    /// Reads one.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let remedy = |what| Error::file(path, format!("{what}; copy it from another node"));
        let pem = files::read(path)?.ok_or_else(|| remedy("not found".to_owned()))?;
        Self::parse(&pem).map_err(|cause| remedy(format!("this is no cluster's key ({cause})")))
    }

    fn parse(pem: &[u8]) -> Result<Self, Box<dyn std::error::Error>> {
        let (certificate, secret) =
            (CertificateDer::from_pem_slice(pem)?, PrivateKeyDer::from_pem_slice(pem)?);
        let mut roots = RootCertStore::empty();
        roots.add(certificate.clone())?;
        #[allow(deprecated, reason = "the other provider takes minutes to build")]
        let provider = Arc::new(tokio_rustls::rustls::crypto::ring::default_provider());
        let (roots, chain) = (Arc::new(roots), vec![certificate]);

        let clients = WebPkiClientVerifier::builder_with_provider(roots.clone(), provider.clone());
        let mut server = ServerConfig::builder_with_provider(provider.clone())
            .with_protocol_versions(&[&version::TLS13])?
            .with_client_cert_verifier(clients.build()?)
            .with_single_cert(chain.clone(), secret.clone_key())?;
        server.send_tls13_tickets = 0;
        let client = ClientConfig::builder_with_provider(provider)
            .with_protocol_versions(&[&version::TLS13])?
            .with_root_certificates(roots)
            .with_client_auth_cert(chain, secret)?;
        Ok(Self { acceptor: Arc::new(server).into(), connector: Arc::new(client).into() })
    }

    pub(super) async fn accept(&self, stream: TcpStream) -> io::Result<TlsStream<TcpStream>> {
        stream.set_nodelay(true)?;
        Ok(self.acceptor.accept(stream).await?.into())
    }

    pub(super) async fn connect(&self, stream: TcpStream) -> io::Result<TlsStream<TcpStream>> {
        stream.set_nodelay(true)?;
        let name = ServerName::try_from(NAME).map_err(io::Error::other)?;
        Ok(self.connector.connect(name, stream).await?.into())
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key")
    }
}
