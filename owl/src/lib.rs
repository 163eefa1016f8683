//! OWL syntaxes and the mapping between RDF graphs and axioms, for minerva-rs.
