//! SPARQL over a materialised graph, for minerva-rs.
