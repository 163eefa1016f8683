//! The context of schema.org, which most JSON-LD on the web names, made from the rules it follows.
//!
//! Every name is in one vocabulary. A string is an IRI under a property that takes a URL and no
//! text, and a date under one that takes a date and no text.

use crate::iri::unterminated;
use crate::vocab::{owl, rdf, rdfs, xsd};

/// The published context keeps `http:`, however it is itself addressed.
const VOCABULARY: &str = "http://schema.org/";

const ALIASES: [(&str, &str); 17] = [
    ("@vocab", VOCABULARY),
    ("id", "@id"),
    ("type", "@type"),
    ("HTML", "rdf:HTML"),
    ("schema", VOCABULARY),
    ("rdf", rdf::NAMESPACE),
    ("rdfs", rdfs::NAMESPACE),
    ("owl", owl::NAMESPACE),
    ("xsd", xsd::NAMESPACE),
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("dct", "http://purl.org/dc/terms/"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("dcat", "http://www.w3.org/ns/dcat#"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("prov", "http://www.w3.org/ns/prov#"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("void", "http://rdfs.org/ns/void#"),
];

/// Families of names, as a pattern and the words that stand for its `*`.
type Names = [(&'static str, &'static str)];

const TAKE_URLS: &Names = &[
    (
        "*Url",
        "benefitsSummary content discussion download embed healthPlanMarketing install isBasedOn payment replyTo service target thumbnail tracking",
    ),
    (
        "*Policy",
        "actionableFeedback corrections diversity ethics missionCoveragePriorities noBylines unnamedSources verificationFactChecking",
    ),
    (
        "*Info",
        "diseasePrevention gettingTested prescribing publicTransportClosures schoolClosures usage",
    ),
    (
        "*Link",
        "hasGS1Digital merchantReturn originalMedia related significant",
    ),
    ("*Media", "after before during"),
    ("*Page", "acquireLicense mainEntityOf tourBooking"),
    ("*Guidelines", "newsUpdatesAnd quarantine"),
    (
        "is*",
        "BasedOn InvolvedInBiologicalProcess LocatedInSubcellularLocation PartOf",
    ),
    (
        "*",
        "archivedAt associatedDisease codeRepository colleague colorSwatch constraintProperty \
        diseaseSpreadStatistics diversityStaffingReport documentation gameLocation hasMap \
        hasMolecularFunction image inCodeSet inDefinedTermSet labelDetails layoutImage license logo \
        map maps masthead publishingPrinciples sameAs screenshot sdLicense season significantLinks \
        speakable target travelBans url webFeed",
    ),
];

const TAKE_DATES: &Names = &[
    (
        "*Date",
        "applicationStart audit birth death dissolution end except founding guideline legislation \
        model observation order paymentDue previousStart production purchase release \
        scheduledPayment start upload vehicleModel",
    ),
    (
        "date*",
        "Created Deleted Issued Modified Posted Published Read VehicleFirstRegistered",
    ),
    ("valid*", "From Through Until"),
    (
        "*",
        "availabilityEnds availabilityStarts commentTime expectedArrivalFrom expectedArrivalUntil \
        expires lastReviewed legislationDateOfApplicability legislationDateVersion \
        merchantReturnDays priceValidUntil scheduledTime sdDatePublished",
    ),
];

/// The context, if this is one of its addresses.
pub(super) fn context(iri: &str) -> Option<String> {
    let address = iri
        .strip_prefix("https://")
        .or(iri.strip_prefix("http://"))?;
    let path = address
        .trim_start_matches("www.")
        .strip_prefix("schema.org")?;
    if !matches!(
        unterminated(path),
        "" | "/docs/jsonldcontext.json" | "/docs/jsonldcontext.jsonld"
    ) {
        return None;
    }
    let aliases = ALIASES
        .iter()
        .map(|(name, meaning)| format!(r#""{name}":"{meaning}""#));
    let coercions = [(TAKE_URLS, "@id"), (TAKE_DATES, "schema:Date")].into_iter();
    let coercions = coercions.flat_map(|(families, datatype)| {
        let names = families.iter().flat_map(|(pattern, words)| {
            words
                .split_whitespace()
                .map(|word| pattern.replace('*', word))
        });
        names.map(move |name| format!(r#""{name}":{{"@id":"schema:{name}","@type":"{datatype}"}}"#))
    });
    let terms: Vec<String> = aliases.chain(coercions).collect();
    Some(format!(r#"{{"@context":{{{}}}}}"#, terms.join(",")))
}
