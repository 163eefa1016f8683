//! What a store needs of the reasoner. It is not a stable API.

mod parts;

pub use parts::RuleFile;
