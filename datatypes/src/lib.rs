//! The OWL 2 datatype map as values and sets of values, for minerva-rs.
