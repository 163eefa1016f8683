//! RDF terms as dense ids, and parallel readers and writers, for minerva-rs.
