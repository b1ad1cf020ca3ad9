//! Takes the settings of a connection, and gives the ways to try it, with as much checking as `sslmode` asks for.

use std::path::Path;
use std::sync::Arc;

use fo_check_base::{Error, Result};
use fo_check_text::{printable_path, quoted};
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{WebPkiSupportedAlgorithms, ring};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme,
};
use tokio_postgres::config::SslMode;
use tokio_postgres_rustls::MakeRustlsConnect;
use x509_cert::Certificate;
use x509_cert::der::oid::db::{rfc4519::COMMON_NAME, rfc5280::ID_CE_SUBJECT_ALT_NAME};
use x509_cert::der::{Decode, Encode};

use super::address::Settings;

type Checked<T> = std::result::Result<T, rustls::Error>;

/// The modes to try one after another, and what secures the connection.
pub(super) fn of(settings: &Settings) -> Result<(&'static [SslMode], MakeRustlsConnect)> {
    let is_system = settings.get("sslrootcert") == Some("system");
    let mode = settings.get("sslmode").unwrap_or(if is_system { "verify-full" } else { "prefer" });
    let modes: &[SslMode] = match mode {
        "disable" => &[SslMode::Disable],
        "allow" => &[SslMode::Disable, SslMode::Require],
        "prefer" => &[SslMode::Prefer, SslMode::Disable],
        "require" | "verify-ca" | "verify-full" => &[SslMode::Require],
        _ => {
            return Err(Error::input(format!(
                "{} is no sslmode; there are disable, allow, prefer, require, verify-ca and verify-full",
                quoted(mode)
            )));
        }
    };
    let modes = if settings.is_local() { &[SslMode::Disable] } else { modes };
    let file = |name: &str, usual: &str| {
        settings.file(name, usual).filter(|_| modes != [SslMode::Disable])
    };
    let roots = match file("sslrootcert", ".postgresql/root.crt") {
        Some(_) if is_system && mode != "verify-full" => {
            return Err(Error::input("sslrootcert=system needs sslmode=verify-full"));
        }
        Some(_) if is_system => Some(rustls_native_certs::load_native_certs().certs),
        Some(path) => Some(certificates(&path)?),
        None if mode.starts_with("verify") && !settings.is_local() => {
            return Err(Error::input(format!(
                "sslmode={mode} needs a root certificate; give sslrootcert=FILE, or sslrootcert=system"
            )));
        }
        None => None,
    };
    #[allow(deprecated, reason = "the provider with post-quantum keys takes minutes to build")]
    let provider = Arc::new(ring::default_provider());
    let verifier = Verifier {
        roots,
        checks_name: mode == "verify-full",
        algorithms: provider.signature_verification_algorithms,
    };
    let failed = |error: rustls::Error| Error::input(format!("TLS cannot be set up: {error}"));
    let builder = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(failed)?;
    let builder = builder.dangerous().with_custom_certificate_verifier(Arc::new(verifier));
    let mut config = match (
        file("sslcert", ".postgresql/postgresql.crt"),
        file("sslkey", ".postgresql/postgresql.key"),
    ) {
        (Some(own), Some(path)) => {
            let key =
                PrivateKeyDer::from_pem_file(&path).map_err(|error| unreadable(&path, &error))?;
            builder.with_client_auth_cert(certificates(&own)?, key).map_err(failed)?
        }
        (Some(_), None) => return Err(Error::input("sslcert needs sslkey")),
        _ => builder.with_no_client_auth(),
    };
    config.alpn_protocols = vec![b"postgresql".into()];
    Ok((modes, MakeRustlsConnect::new(config)))
}

fn unreadable(path: &Path, cause: &dyn std::error::Error) -> Error {
    Error::input(format!("cannot read {}: {cause}", printable_path(path)))
}

fn certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>> {
    CertificateDer::pem_file_iter(path)
        .and_then(Iterator::collect)
        .map_err(|error| unreadable(path, &error))
}

/// The library's own always checks both the issuer and the name, and refuses the certificates that PostgreSQL's manual
/// has people make: one that is its own root, and one with only a common name.
#[derive(Debug)]
struct Verifier {
    /// Without any, every certificate is taken.
    roots: Option<Vec<CertificateDer<'static>>>,
    checks_name: bool,
    algorithms: WebPkiSupportedAlgorithms,
}

fn fields(certificate: &CertificateDer<'_>) -> Checked<x509_cert::TbsCertificate> {
    Ok(Certificate::from_der(certificate)
        .map_err(|_| CertificateError::BadEncoding)?
        .tbs_certificate)
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        own: &CertificateDer<'_>,
        between: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        _: &[u8],
        now: UnixTime,
    ) -> Checked<ServerCertVerified> {
        let Some(roots) = &self.roots else { return Ok(ServerCertVerified::assertion()) };
        let fields = fields(own)?;
        if roots.iter().any(|it| it == own) {
            let [first, last] = [fields.validity.not_before, fields.validity.not_after]
                .map(|it| it.to_unix_duration().as_secs());
            (first..=last)
                .contains(&now.as_secs())
                .then_some(())
                .ok_or(CertificateError::Expired)?;
        } else {
            let mut store = RootCertStore::empty();
            store.add_parsable_certificates(roots.iter().cloned());
            verify_server_cert_signed_by_trust_anchor(
                &own.try_into()?,
                &store,
                between,
                now,
                self.algorithms.all,
            )?;
        }
        let has_names =
            fields.extensions.iter().flatten().any(|it| it.extn_id == ID_CE_SUBJECT_ALT_NAME);
        let mut common =
            fields.subject.0.iter().flat_map(|it| it.0.iter()).filter(|it| it.oid == COMMON_NAME);
        match self.checks_name {
            true if has_names => verify_server_name(&ParsedCertificate::try_from(own)?, name)?,
            true if !common
                .any(|it| it.value.value().eq_ignore_ascii_case(name.to_str().as_bytes())) =>
            {
                return Err(CertificateError::NotValidForName.into());
            }
            _ => {}
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        own: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Checked<HandshakeSignatureValid> {
        rustls::crypto::verify_tls12_signature(message, own, signature, &self.algorithms)
    }

    /// This goes by the key alone, so that a certificate of version 1 will do.
    fn verify_tls13_signature(
        &self,
        message: &[u8],
        own: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Checked<HandshakeSignatureValid> {
        let key = fields(own)?
            .subject_public_key_info
            .to_der()
            .map_err(|_| CertificateError::BadEncoding)?;
        rustls::crypto::verify_tls13_signature_with_raw_key(
            message,
            &key.into(),
            signature,
            &self.algorithms,
        )
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
