//! Choosing a format from an `Accept` header.

use hyper::header::{ACCEPT, CONTENT_TYPE};
use hyper::{HeaderMap, StatusCode};
use minerva_rdf::Format;
use minerva_sparql::ResultsFormat;

use crate::reply::Refusal;

/// A `Content-Type`, and the format that it names.
pub(crate) type Offer<T> = (&'static str, T);

/// For `SELECT` and `ASK`, in the server's order of preference.
pub(crate) const RESULTS: &[Offer<ResultsFormat>] = &[
    ("application/sparql-results+json", ResultsFormat::Json),
    ("application/sparql-results+xml", ResultsFormat::Xml),
    (
        "text/tab-separated-values; charset=utf-8",
        ResultsFormat::Tsv,
    ),
    ("text/csv; charset=utf-8", ResultsFormat::Csv),
    ("text/plain; charset=utf-8", ResultsFormat::Table),
    (
        "text/x-spreadsheet-csv; charset=utf-8",
        ResultsFormat::Spreadsheet,
    ),
    ("application/json", ResultsFormat::Json),
    ("application/xml", ResultsFormat::Xml),
];

/// For graphs, likewise.
pub(crate) const GRAPHS: &[Offer<Format>] = &[
    ("text/turtle; charset=utf-8", Format::Turtle),
    ("application/n-triples", Format::NTriples),
    ("application/rdf+xml", Format::RdfXml),
    ("application/ld+json", Format::JsonLd),
    ("application/n-quads", Format::NQuads),
    ("application/trig", Format::TriG),
    ("text/n3; charset=utf-8", Format::Turtle),
    ("text/plain; charset=utf-8", Format::NTriples),
    ("application/json", Format::JsonLd),
    ("application/xml", Format::RdfXml),
];

/// For a default graph together with named graphs, likewise.
pub(crate) const DATASETS: &[Offer<Format>] = &[
    ("application/n-quads", Format::NQuads),
    ("application/trig", Format::TriG),
];

/// The media type of a body with its parameters, or nothing. Its charset must be UTF-8.
pub(crate) fn content_type(headers: &HeaderMap) -> Result<&str, Refusal> {
    let media_type = headers
        .get(CONTENT_TYPE)
        .and_then(|value| value.to_str().ok());
    let lower = media_type.unwrap_or_default().to_ascii_lowercase();
    let mut charsets = (lower.split(';')).filter_map(|part| part.trim().strip_prefix("charset="));
    if charsets.any(|charset| !["utf-8", "utf8", "us-ascii"].contains(&charset.trim_matches('"'))) {
        return Err(Refusal::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            "the charset of a request must be UTF-8",
        ));
    }
    Ok(media_type.unwrap_or_default())
}

/// A media type without its parameters.
pub(crate) fn essence(media_type: &str) -> &str {
    media_type.split(';').next().unwrap_or_default().trim()
}

/// The media ranges that a client accepts, each with its weight in thousandths.
pub(crate) struct Accept(Vec<(String, u16)>);

impl Accept {
    pub fn of(headers: &HeaderMap) -> Self {
        let values = headers.get_all(ACCEPT).iter();
        Self::parse(&Vec::from_iter(values.filter_map(|value| value.to_str().ok())).join(","))
    }

    fn parse(text: &str) -> Self {
        let range = |range: &str| {
            let parameters = range.split(';').filter_map(|part| part.split_once('='));
            let weight = parameters
                .filter(|(name, _)| name.trim().eq_ignore_ascii_case("q"))
                .find_map(|(_, weight)| weight.trim().parse::<f32>().ok());
            let weight = weight.unwrap_or(1.0).clamp(0.0, 1.0) * 1000.0;
            (essence(range).to_ascii_lowercase(), weight.round() as u16)
        };
        let ranges = text.split(',').filter(|range| !range.trim().is_empty());
        Self(ranges.map(range).collect())
    }

    /// The weight of the most specific range that matches, and how specific that is.
    fn rank(&self, media_type: &str) -> Option<(u16, u8)> {
        let matches = self.0.iter().filter_map(|(range, weight)| {
            let specificity = match range.strip_suffix('*') {
                None if range == media_type => 2,
                Some("*/" | "") => 0,
                Some(kind) if kind.ends_with('/') && media_type.starts_with(kind) => 1,
                _ => return None,
            };
            Some((specificity, *weight))
        });
        let (specificity, weight) = matches.max()?;
        (weight > 0).then_some((weight, specificity))
    }

    /// The offer that the client likes best. Of equals, the first.
    pub fn choose<T: Copy>(&self, offers: &[Offer<T>]) -> Result<Offer<T>, Refusal> {
        let rank = |offer: &Offer<T>| match self.0[..] {
            [] => Some((1, 0)),
            _ => self.rank(essence(offer.0)),
        };
        let acceptable = offers.iter().copied().filter(|offer| rank(offer).is_some());
        acceptable.rev().max_by_key(rank).ok_or_else(|| {
            let names = Vec::from_iter(offers.iter().map(|offer| essence(offer.0))).join(", ");
            Refusal::new(
                StatusCode::NOT_ACCEPTABLE,
                format!("the Accept header allows no format of this answer\n  help: accept one of {names}"),
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(accept: &str) -> Option<ResultsFormat> {
        let offer = Accept::parse(accept).choose(RESULTS).ok();
        offer.map(|(_, format)| format)
    }

    #[test]
    fn a_client_without_a_preference_gets_json() {
        for accept in ["", "*/*", "text/html, *; q=.2"] {
            assert_eq!(chosen(accept), Some(ResultsFormat::Json), "{accept}");
        }
    }

    #[test]
    fn the_heaviest_range_wins_and_then_the_most_specific() {
        assert_eq!(
            chosen("application/json;q=0.5, TEXT/CSV"),
            Some(ResultsFormat::Csv)
        );
        assert_eq!(chosen("*/*, text/csv"), Some(ResultsFormat::Csv));
        assert_eq!(
            chosen("text/x-spreadsheet-csv, text/*"),
            Some(ResultsFormat::Spreadsheet)
        );
        assert_eq!(chosen("text/*"), Some(ResultsFormat::Tsv));
    }

    #[test]
    fn a_weight_of_zero_rules_a_format_out() {
        assert_eq!(
            chosen("*/*, application/sparql-results+json;q=0"),
            Some(ResultsFormat::Xml)
        );
        assert_eq!(chosen("text/csv;q=0"), None);
    }
}
