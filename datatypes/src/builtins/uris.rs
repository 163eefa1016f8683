//! The built-ins for URIs. Like XPath's at the time of SWRL, they work on text.

use oxiri::{Iri, IriRef};

use super::strings::{spelling, text};
use crate::value::{Data, Value};

/// The text of a scheme, a host, a port, a path, a query and a fragment. An empty part is left out.
pub(super) fn compose(parts: &[Value]) -> Option<Data> {
    let parts = Vec::from_iter(parts.iter().map(spelling));
    let [scheme, host, port, path, query, fragment] = &parts[..] else {
        return None;
    };
    let slash = match host.is_empty() || path.starts_with('/') {
        true => "",
        false => "/",
    };
    let pieces = [
        ["", scheme, ":"],
        ["//", host, ""],
        [":", port, ""],
        [slash, path, ""],
        ["?", query, ""],
        ["#", fragment, ""],
    ];
    let present = pieces.iter().filter(|[_, part, _]| !part.is_empty());
    let uri: String = present.flatten().copied().collect();
    IriRef::parse(&*uri).ok()?;
    Some(Data::String(uri.into()))
}

/// Those six parts. The host has the user's name, if there is one.
pub(super) fn split(text: &str) -> Option<Vec<Data>> {
    let uri = IriRef::parse(text).ok()?;
    let authority = uri.authority().unwrap_or_default();
    let (host, port) = (authority.rsplit_once(':'))
        .filter(|(_, port)| port.bytes().all(|digit| digit.is_ascii_digit()))
        .unwrap_or((authority, ""));
    let parts = [
        uri.scheme(),
        Some(host),
        Some(port),
        Some(uri.path()),
        uri.query(),
        uri.fragment(),
    ];
    let string = |part: Option<&str>| Data::String(part.unwrap_or_default().into());
    Some(parts.map(string).into())
}

/// A reference against a base, by RFC 3986: an `xsd:anyURI` if either is one, and else a string.
///
/// A base has no fragment there. One that ends in `#` is a namespace, to which a plain name is added.
pub(super) fn resolve(inputs: &[Value]) -> Option<Data> {
    let [reference, base] = inputs else {
        return None;
    };
    let (reference, base) = (text(reference)?, Iri::parse(text(base)?).ok()?);
    let is_name = base.ends_with('#') && !reference.contains([':', '/', '?', '#']);
    let fragment = if is_name { "#" } else { "" };
    let resolved = base.resolve(&[fragment, reference].concat()).ok()?;
    let resolved = resolved.into_inner().into();
    Some(
        match inputs.iter().any(|input| matches!(input.0, Data::Uri(_))) {
            true => Data::Uri(resolved),
            false => Data::String(resolved),
        },
    )
}
