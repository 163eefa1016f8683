//! Amounts of memory, as people write them.

use std::fmt;
use std::str::FromStr;

/// Each is 1,024 times the one before.
const UNITS: [&str; 5] = ["", "K", "M", "G", "T"];

/// A number of bytes. It is read from text such as `512M`, `1.5G` or `8GiB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size(pub u64);

/// The text is not a size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a size above zero, such as 512M or 8G")]
pub struct SizeError;

impl FromStr for Size {
    type Err = SizeError;

    fn from_str(text: &str) -> Result<Self, SizeError> {
        let text = text.trim().to_ascii_uppercase();
        let unit = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let number: f64 = text[..text.len() - unit.len()].parse().or(Err(SizeError))?;
        let is_unit = |letter: &&str| match unit.trim_start().strip_prefix(letter) {
            Some("" | "B") => true,
            Some("I" | "IB") => !letter.is_empty(),
            _ => false,
        };
        let power = UNITS.iter().position(is_unit).ok_or(SizeError)?;
        let bytes = number * 1024f64.powi(power as i32);
        (bytes >= 1.0)
            .then_some(Self(bytes as u64))
            .ok_or(SizeError)
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = (self.0.max(1).ilog2() as usize / 10).min(UNITS.len() - 1);
        let number = self.0 as f64 / 1024f64.powi(power as i32);
        match power {
            0 => write!(f, "{number} bytes"),
            _ => write!(f, "{} {}iB", (number * 10.0).round() / 10.0, UNITS[power]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_powers_of_1024_in_any_spelling() {
        for (text, bytes, shown) in [
            ("512M", 512 << 20, "512 MiB"),
            ("8gb", 8 << 30, "8 GiB"),
            ("1.5 GiB", 3 << 29, "1.5 GiB"),
            ("2Gi", 2 << 30, "2 GiB"),
            ("64k", 64 << 10, "64 KiB"),
            ("1000", 1000, "1000 bytes"),
            ("2048T", 2048 << 40, "2048 TiB"),
        ] {
            assert_eq!(text.parse(), Ok(Size(bytes)));
            assert_eq!(Size(bytes).to_string(), shown);
        }
    }

    #[test]
    fn anything_else_is_refused() {
        for text in [
            "", "G", "0", "0G", "-1G", "1X", "1iB", "1e9", "1..2G", "inf", "1Gé",
        ] {
            assert_eq!(text.parse::<Size>(), Err(SizeError), "{text}");
        }
    }
}
