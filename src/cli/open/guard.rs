//! Lets in only the page that the owner opened.

use std::io;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use sha2::{Digest, Sha256};

const TOKEN_BYTES: usize = 24;
/// Charts colour their legends in place. All else comes from this server.
const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self'; connect-src 'self'; \
    style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const REFUSAL: &str = "Open the address that `runoff open` printed.\n";

pub struct Owner {
    token: String,
    port: u16,
}

impl Owner {
    pub fn new(port: u16) -> io::Result<Owner> {
        let mut bytes = [0; TOKEN_BYTES];
        getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
        let token = hex::encode(bytes);
        Ok(Owner { token, port })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    fn has_sent(&self, request: &Request) -> bool {
        let header = |name| request.headers().get(name).map(HeaderValue::as_bytes);
        // Another site can point its own name at this machine, but cannot then use this name.
        let hosts = ["127.0.0.1", "localhost"].map(|name| format!("{name}:{}", self.port));
        let Some(host) = hosts
            .iter()
            .find(|host| header(header::HOST) == Some(host.as_bytes()))
        else {
            return false;
        };
        let is_from_page = match header(header::ORIGIN) {
            Some(origin) => origin == format!("http://{host}").as_bytes(),
            None => request.method() == Method::GET,
        };
        // The time that hashes take to compare says nothing of the token.
        let token = request.uri().path().split('/').nth(1).unwrap_or_default();
        is_from_page && Sha256::digest(token) == Sha256::digest(&self.token)
    }
}

pub async fn guard(State(owner): State<Arc<Owner>>, request: Request, next: Next) -> Response {
    let mut response = match owner.has_sent(&request) {
        true => next.run(request).await,
        false => (StatusCode::FORBIDDEN, REFUSAL).into_response(),
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, CONTENT_POLICY),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ] {
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
    }
    response
}
