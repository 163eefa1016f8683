//! The facts about a resource, and the search for individuals.

use oxrdf::{Literal, Term};
use serde_json::json;

use super::Browser;
use super::reader::{LABELS, Reader};
use crate::parameters::{Parameters, iri};
use crate::reply::{self, Refusal, Reply};

const FACTS_A_PAGE: usize = 100;
const MOST_MATCHES: usize = 30;

/// A page of the triples in which a resource is the subject, the class, or any other object.
pub(super) fn list(
    _: &Browser,
    reader: &Reader<'_>,
    parameters: &Parameters,
) -> Result<Reply, Refusal> {
    let resource = iri(parameters.required("iri")?)?;
    let offset = parameters
        .optional("offset")?
        .map_or(Ok(0), str::parse::<u32>);
    let offset = offset.map_err(|_| Refusal::bad_request("`offset` is not a count"))?;
    let (pattern, order) = match parameters.required("list")? {
        "about" => (
            format!("VALUES ?s {{ {resource} }} ?s ?p ?o"),
            "ORDER BY (?p != rdf:type) ?p ?o",
        ),
        // These two can be long, so they stay in the order of the tables.
        "instances" => (
            format!("VALUES (?p ?o) {{ (rdf:type {resource}) }} ?s a {resource}"),
            "",
        ),
        "mentions" => (
            format!("VALUES ?o {{ {resource} }} ?s ?p ?o FILTER(?p != rdf:type)"),
            "",
        ),
        _ => {
            return Err(Refusal::bad_request(
                "`list` is one of about, instances and mentions",
            ));
        }
    };
    let limit = FACTS_A_PAGE + 1;
    let mut triples: Vec<[Term; 3]> = reader.select(&format!(
        "SELECT ?s ?p ?o {{ {pattern} }} {order} OFFSET {offset} LIMIT {limit}"
    ))?;
    let has_more = triples.len() > FACTS_A_PAGE;
    triples.truncate(FACTS_A_PAGE);
    let resource = Term::from(resource);
    let labels = reader.labels(triples.iter().flatten().chain([&resource]))?;
    let facts = triples.iter().map(|triple| {
        let [subject, predicate, object] = triple.each_ref().map(|term| labels.json(term));
        json!({ "subject": subject, "predicate": predicate, "object": object, "asserted": reader.is_asserted(triple) })
    });
    Ok(reply::json(
        &json!({ "resource": labels.json(&resource), "facts": Vec::from_iter(facts), "more": has_more }),
    ))
}

/// The subjects, other than classes and properties, whose label or name contains a text in any case.
/// The name is what follows `#`, or else the whole IRI.
pub(super) fn search(
    _: &Browser,
    reader: &Reader<'_>,
    parameters: &Parameters,
) -> Result<Reply, Refusal> {
    let text = Literal::from(parameters.required("text")?.to_lowercase());
    let limit = MOST_MATCHES + 1;
    let rows = reader.select(&format!(
        "SELECT DISTINCT ?s {{
            {{ VALUES ?p {{ {LABELS} }} ?s ?p ?label FILTER CONTAINS(LCASE(STR(?label)), {text}) }}
            UNION
            {{ ?s ?p ?o FILTER CONTAINS(LCASE(REPLACE(STR(?s), '^.*#', '')), {text}) }}
            FILTER isIRI(?s)
            FILTER NOT EXISTS {{ ?s rdfs:subClassOf|rdfs:subPropertyOf ?above }}
            FILTER NOT EXISTS {{
                VALUES ?kind {{
                    owl:Class rdfs:Class owl:Ontology
                    rdf:Property owl:ObjectProperty owl:DatatypeProperty owl:AnnotationProperty
                }}
                ?s a ?kind
            }}
        }} LIMIT {limit}"
    ))?;
    let found = Vec::from_iter(rows.iter().take(MOST_MATCHES).map(|[term]| term));
    let labels = reader.labels(found.iter().copied())?;
    let terms = Vec::from_iter(found.iter().map(|term| labels.json(term)));
    Ok(reply::json(
        &json!({ "terms": terms, "more": rows.len() > MOST_MATCHES }),
    ))
}
