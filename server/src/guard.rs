//! Who may ask, and who may write.

use std::net::IpAddr;

use base64::Engine;
use hyper::header::{AUTHORIZATION, HOST, HeaderValue, ORIGIN, WWW_AUTHENTICATE};
use hyper::http::uri::Authority;
use hyper::{HeaderMap, StatusCode};

use crate::ServerOptions;
use crate::reply::Refusal;

/// Who sent a request that was admitted.
pub(crate) struct Caller {
    /// The name and port by which it reached the server.
    pub host: Authority,
    /// The origin of its page, if that is another one, and allowed to query.
    pub foreign_origin: Option<HeaderValue>,
}

fn forbidden(message: impl Into<String>) -> Refusal {
    Refusal::new(StatusCode::FORBIDDEN, message)
}

/// Admits a request that is addressed to this server, and that no stranger's page has sent.
pub(crate) fn admit(headers: &HeaderMap, options: &ServerOptions) -> Result<Caller, Refusal> {
    let host = host(headers, options)?;
    let is =
        |origin: &HeaderValue, text: &str| origin.as_bytes().eq_ignore_ascii_case(text.as_bytes());
    let own = ["http", "https"].map(|scheme| format!("{scheme}://{host}"));
    let foreign_origin = headers
        .get(ORIGIN)
        .filter(|origin| !own.iter().any(|own| is(origin, own)));
    if foreign_origin
        .is_some_and(|origin| !options.origins.iter().any(|allowed| is(origin, allowed)))
    {
        return Err(forbidden(
            "a page of another origin cannot use this server\n  help: `--allow-origin` lets one query",
        ));
    }
    Ok(Caller {
        host,
        foreign_origin: foreign_origin.cloned(),
    })
}

/// A page whose name has been pointed at this machine (DNS rebinding) is of the server's own origin
/// to a browser. Only the name in `Host` gives it away. An IP address cannot be rebound.
fn host(headers: &HeaderMap, options: &ServerOptions) -> Result<Authority, Refusal> {
    let host = match Vec::from_iter(headers.get_all(HOST))[..] {
        [host] if !host.as_bytes().contains(&b'@') => Authority::try_from(host.as_bytes()).ok(),
        _ => None,
    };
    let host = host.ok_or_else(|| Refusal::bad_request("a request needs one valid Host header"))?;
    let name = host.host();
    let is_known = name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
        || name.eq_ignore_ascii_case("localhost")
        || options
            .hosts
            .iter()
            .any(|known| known.eq_ignore_ascii_case(name));
    if is_known {
        Ok(host)
    } else {
        Err(forbidden(format!(
            "this server does not answer to the name `{name}`\n  help: use its IP address, or start it with `--allow-host`"
        )))
    }
}

impl Caller {
    /// Refuses an update unless the server is writable, and the caller may write.
    pub fn check_write(&self, headers: &HeaderMap, options: &ServerOptions) -> Result<(), Refusal> {
        if !options.writable {
            return Err(forbidden(
                "this server is read-only\n  help: start it with `--writable`",
            ));
        }
        let site = headers.get("sec-fetch-site");
        if self.foreign_origin.is_some()
            || site.is_some_and(|site| site != "same-origin" && site != "none")
        {
            return Err(forbidden("a page of another origin cannot write"));
        }
        match &options.token {
            Some(token) if !secret(headers).is_some_and(|shown| token.matches(&shown)) => Err(Refusal::new(
                StatusCode::UNAUTHORIZED,
                "an update needs the server's token\n  help: send `Authorization: Bearer TOKEN`",
            )
            // A Basic challenge would make a browser keep the token, and send it unasked.
            .with_header(WWW_AUTHENTICATE, "Bearer")),
            _ => Ok(()),
        }
    }
}

/// A bearer token, or the password of Basic authentication, which is all that some clients can send.
fn secret(headers: &HeaderMap) -> Option<Vec<u8>> {
    let (scheme, value) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    match scheme.to_ascii_lowercase().as_str() {
        "bearer" => Some(value.trim().into()),
        "basic" => {
            let pair = base64::engine::general_purpose::STANDARD
                .decode(value.trim())
                .ok()?;
            pair.splitn(2, |byte| *byte == b':').nth(1).map(Vec::from)
        }
        _ => None,
    }
}
