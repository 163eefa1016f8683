//! Results as text.

pub mod change;
pub mod hierarchy;
pub mod proof;
pub mod report;

/// A number with its thousands apart.
pub fn count(number: usize) -> String {
    indicatif::HumanCount(number as u64).to_string()
}

/// A number and a noun, which takes an `s` unless the number is one.
pub fn counted(number: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        count(number),
        if number == 1 { "" } else { "s" }
    )
}
