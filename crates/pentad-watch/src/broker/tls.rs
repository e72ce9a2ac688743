//! The certificates for a TLS connection.

use crate::{
    config::Mqtt,
    report::{problem, unreadable},
};
use pentad::Result;
use rustls::{
    ClientConfig, RootCertStore,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};
use std::{path::Path, sync::Arc};

/// Trusts the config's authority, or else the system's, and shows a client certificate if there is one.
pub fn client_config(config: &Mqtt) -> Result<Arc<ClientConfig>> {
    let trusted = config.ca_file.as_deref().map_or_else(|| Ok(rustls_native_certs::load_native_certs().certs), read)?;
    let mut roots = RootCertStore::empty();
    if roots.add_parsable_certificates(trusted).0 == 0 {
        return Err(problem("there is no certificate authority to check the broker against")
            .with_help("name one as `ca_file` under `[mqtt]`, or install the system's ca-certificates"));
    }
    let refused = |cause: rustls::Error| problem(format!("cannot set TLS up: {cause}"));
    #[expect(deprecated, reason = "it lacks post-quantum key exchange, but is far lighter to build than aws-lc")]
    let builder = ClientConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let builder = builder.with_safe_default_protocol_versions().map_err(refused)?.with_root_certificates(roots);
    Ok(Arc::new(match (&config.certificate_file, &config.key_file) {
        (None, None) => builder.with_no_client_auth(),
        (Some(certificate), Some(key)) => {
            // The parser's own error may quote the key.
            let text = std::fs::read(key).map_err(|cause| unreadable(key, cause))?;
            let key = PrivateKeyDer::from_pem_slice(&text).map_err(|_| unreadable(key, "it holds no PEM key"))?;
            builder.with_client_auth_cert(read(certificate)?, key).map_err(refused)?
        }
        _ => return Err(problem("`certificate_file` and `key_file` go together")),
    }))
}

fn read(path: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let text = std::fs::read(path).map_err(|cause| unreadable(path, cause))?;
    let certificates = CertificateDer::pem_slice_iter(&text).collect::<Result<Vec<_>, _>>();
    certificates.ok().filter(|all| !all.is_empty()).ok_or_else(|| unreadable(path, "it holds no PEM certificate"))
}
