//! The proof of a fact.

use minerva_reasoner::{Error, Question, Verdict};
use oxrdf::Term;
use serde_json::json;

use super::Browser;
use super::reader::Reader;
use crate::parameters::Parameters;
use crate::proof;
use crate::reply::{self, Refusal, Reply};

/// Explains the triple whose terms are given as in N-Triples.
pub(super) fn explain(
    browser: &Browser,
    reader: &Reader<'_>,
    parameters: &Parameters,
) -> Result<Reply, Refusal> {
    let snapshot = reader.snapshot;
    let term = |name| {
        let text = parameters.required(name)?;
        if let Some(id) = snapshot.dictionary().find_text(text) {
            return Ok(snapshot.dictionary().text(id));
        }
        let term = text.parse::<Term>();
        let term = term.map_err(|error| {
            Refusal::bad_request(format!("`{text}` is not an RDF term: {error}"))
        })?;
        // Asking about an unknown term would add it to the cached dictionary.
        let id = snapshot.dictionary().find(term.as_ref());
        id.map(|id| snapshot.dictionary().text(id)).ok_or_else(|| {
            Refusal::bad_request(format!("the knowledge base does not mention {term}"))
        })
    };
    let question =
        Question::Triple([term("subject")?, term("predicate")?, term("object")?].join(" "));
    let answer = browser.asserted.with(
        snapshot,
        || Ok(snapshot.source()?.into()),
        |base| {
            let mut options = snapshot.options().clone();
            options.timeout = reader.time_left();
            base.explain(&question, &options)
        },
    )?;
    let answer = answer.map_err(|error| match error {
        Error::Input(error) => Refusal::bad_request(error.message),
        other => Refusal::internal(other.to_string()),
    })?;
    let explanation = answer.explanations.first();
    Ok(reply::json(&json!({
        "verdict": match answer.verdict {
            Verdict::Yes => "entailed",
            Verdict::No => "not entailed",
            _ => "undecided",
        },
        "proof": explanation.map(|explanation| proof::json(&explanation.proof)),
        "minimal": explanation.map(|explanation| explanation.is_minimal),
    })))
}
