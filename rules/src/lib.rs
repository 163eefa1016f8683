//! A parallel Datalog engine with equality, for minerva-rs.
