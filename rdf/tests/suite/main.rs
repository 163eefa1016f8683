//! The crate's behaviour, through its public interface.

mod corpus;
mod detection;
mod encodings;
mod inputs;
mod jsonld;
mod limits;
mod ntriples;
mod rdfxml;
mod shares;
mod support;
mod terms;
mod triple_terms;
mod turtle;
mod w3c;
mod writing;
