//! TLS for the service's own port.

use std::any::Any;
use std::sync::Arc;

use actix_tls::accept::openssl::TlsStream;
use actix_web::dev::Extensions;
use actix_web::rt::net::TcpStream;
use anyhow::{Context, anyhow};
use chrono::{DateTime, Utc};
use openssl::pkey::PKey;
use openssl::ssl::{SslAcceptor, SslAcceptorBuilder, SslMethod, SslVerifyMode};
use zeroize::Zeroizing;

use crate::config::pem::{certificates, expiry};
use crate::config::{self, read_if_set};

pub struct Tls {
    pub(super) acceptor: SslAcceptorBuilder,
    pub expires_at: DateTime<Utc>,
}

/// The client's certificate from the connection's handshake, in DER.
pub(super) struct PeerCertificate(pub Arc<[u8]>);

impl Tls {
    /// TLS 1.2 and 1.3. `None` if it is not configured.
    pub fn load(settings: &config::Tls) -> anyhow::Result<Option<Self>> {
        let Some(chain) = certificates(&settings.certificate).context("tls.certificate")? else {
            return Ok(None);
        };
        let key = Zeroizing::new(read_if_set(&settings.key).context("tls.key")?.unwrap_or_default());
        let key = PKey::private_key_from_pem_passphrase(&key, b"")
            .map_err(|_| anyhow!("tls.key must be an RSA or EC key in PEM, with no password"))?;
        let mut acceptor = SslAcceptor::mozilla_intermediate_v5(SslMethod::tls())?;
        let mut chain = chain.into_iter();
        let own = chain.next().context("tls.certificate is empty")?;
        acceptor.set_certificate(&own).context("tls.certificate cannot be used for TLS")?;
        for issuer in chain {
            acceptor.add_extra_chain_cert(issuer)?;
        }
        let paired = acceptor.set_private_key(&key).and_then(|()| acceptor.check_private_key());
        paired.map_err(|_| anyhow!("tls.key is not the key of the first certificate in tls.certificate"))?;
        if let Some(authorities) =
            certificates(&settings.client_authorities).context("tls.client_authorities")?
        {
            for authority in authorities {
                acceptor.add_client_ca(&authority)?;
                acceptor.cert_store_mut().add_cert(authority)?;
            }
            let mut mode = SslVerifyMode::PEER;
            mode.set(SslVerifyMode::FAIL_IF_NO_PEER_CERT, settings.require_client_certificate);
            acceptor.set_verify(mode);
            // Without this context, OpenSSL refuses to resume a session that has a client certificate.
            acceptor.set_session_id_context(b"smev")?;
        }
        Ok(Some(Self { acceptor, expires_at: expiry(&own)? }))
    }

    /// Operators' certificates are self-signed. The handshake takes any certificate, and proves only that the caller
    /// has its key. The gateway then looks for the certificate in the network description.
    pub fn for_roaming(settings: &config::Roaming) -> anyhow::Result<Self> {
        let own = config::Tls {
            certificate: settings.certificate.clone(),
            key: settings.key.clone(),
            ..Default::default()
        };
        let mut tls = Self::load(&own)?.context("roaming.certificate")?;
        tls.acceptor.set_verify_callback(SslVerifyMode::PEER, |_, _| true);
        tls.acceptor.set_session_id_context(b"roaming")?;
        Ok(tls)
    }
}

pub(super) fn note_certificate(connection: &dyn Any, data: &mut Extensions) {
    let shown =
        connection.downcast_ref::<TlsStream<TcpStream>>().and_then(|stream| stream.ssl().peer_certificate());
    if let Some(der) = shown.and_then(|certificate| certificate.to_der().ok()) {
        data.insert(PeerCertificate(der.into()));
    }
}
