//! The SPARQL 1.1 Service Description.

use hyper::http::uri::Authority;
use minerva_rdf::{Format, Prefixes};
use minerva_sparql::{Query, RunOptions, View};

use crate::parameters::iri;
use crate::reply::Refusal;

/// The description of the endpoint at `host`. It names no entailment regime, since a query is matched
/// against the materialised graph, which is the whole of none.
pub(crate) fn describe(
    host: &Authority,
    writable: bool,
    format: Format,
) -> Result<Vec<u8>, Refusal> {
    let endpoint = iri(&format!("http://{host}/sparql"))?;
    let update = if writable { ", sd:SPARQL11Update" } else { "" };
    let text = format!(
        "PREFIX sd: <http://www.w3.org/ns/sparql-service-description#>
         PREFIX formats: <http://www.w3.org/ns/formats/>
         CONSTRUCT {{
           [] a sd:Service ;
             sd:endpoint {endpoint} ;
             sd:supportedLanguage sd:SPARQL10Query, sd:SPARQL11Query {update} ;
             sd:feature sd:UnionDefaultGraph ;
             sd:resultFormat formats:SPARQL_Results_JSON, formats:SPARQL_Results_XML,
               formats:SPARQL_Results_CSV, formats:SPARQL_Results_TSV, formats:Turtle, formats:N-Triples,
               formats:RDF_XML, formats:JSON-LD, formats:N-Quads, formats:TriG ;
             sd:defaultDataset [ a sd:Dataset ; sd:defaultGraph [ a sd:Graph ] ] .
         }} WHERE {{}}"
    );
    let query = Query::parse(&text, None, &Prefixes::default())?;
    let (mut options, mut out) = (RunOptions::default(), Vec::new());
    options.rdf_format = format;
    let dictionary = minerva_rdf::Dictionary::new();
    minerva_sparql::run(&query, &View::new(&dictionary, &[]), &options, &mut out)?;
    Ok(out)
}
