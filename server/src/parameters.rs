//! The parameters of a URL or a form.

use oxrdf::NamedNode;
use percent_encoding::percent_decode;

use crate::reply::Refusal;

/// Names and values, in order. A name can repeat.
#[derive(Default)]
pub(crate) struct Parameters(Vec<(String, String)>);

impl Parameters {
    pub fn of_url(url: &hyper::Uri) -> Result<Self, Refusal> {
        let mut parameters = Self::default();
        parameters.read(url.query().unwrap_or_default())?;
        Ok(parameters)
    }

    /// Adds URL-encoded pairs. Bytes that are not UTF-8 are refused, since an update would store their stand-ins.
    pub fn read(&mut self, encoded: &str) -> Result<(), Refusal> {
        const MOST: usize = 10_000;
        let decode = |text: &str| {
            String::from_utf8(percent_decode(text.replace('+', " ").as_bytes()).collect())
                .map_err(|_| Refusal::bad_request("a parameter is not UTF-8"))
        };
        for pair in encoded.split('&').filter(|pair| !pair.is_empty()) {
            if self.0.len() == MOST {
                return Err(Refusal::bad_request(format!(
                    "there are more than {MOST} parameters"
                )));
            }
            let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
            self.0.push((decode(name)?, decode(value)?));
        }
        Ok(())
    }

    pub fn push(&mut self, name: &str, value: String) {
        self.0.push((name.to_owned(), value));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        let pairs = self.0.iter().filter(move |pair| pair.0 == name);
        pairs.map(|pair| pair.1.as_str())
    }

    pub fn optional(&self, name: &str) -> Result<Option<&str>, Refusal> {
        let mut values = self.all(name);
        match (values.next(), values.next()) {
            (value, None) => Ok(value),
            _ => Err(Refusal::bad_request(format!(
                "`{name}` is given more than once"
            ))),
        }
    }

    pub fn required(&self, name: &str) -> Result<&str, Refusal> {
        self.optional(name)?
            .ok_or_else(|| Refusal::bad_request(format!("the parameter `{name}` is missing")))
    }

    /// Every value of a parameter, as an IRI. A form's empty field counts as absent.
    pub fn iris(&self, name: &str) -> Result<Vec<NamedNode>, Refusal> {
        self.all(name)
            .filter(|value| !value.is_empty())
            .map(iri)
            .collect()
    }
}

/// Any IRI that a file may hold. It has no character that could end it in a query.
pub(crate) fn iri(text: &str) -> Result<NamedNode, Refusal> {
    if minerva_rdf::iri::is_valid(text) {
        return Ok(NamedNode::new_unchecked(text));
    }
    Err(Refusal::bad_request(format!(
        "`{text}` is not an IRI: one has a scheme, and no space, quote or angle bracket"
    )))
}
