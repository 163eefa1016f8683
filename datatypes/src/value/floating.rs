//! `xsd:float` and `xsd:double`, as finite sets of ranked values.

use std::fmt;
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Precision {
    Single,
    Double,
}

impl Precision {
    /// The ranks from `-INF` to `INF`. The one NaN comes right after them.
    pub fn ordered_ranks(self) -> RangeInclusive<i64> {
        let infinity = match self {
            Self::Single => f32::INFINITY.to_bits().into(),
            Self::Double => f64::INFINITY.to_bits().cast_signed(),
        };
        !infinity..=infinity
    }

    /// The nearest value of this precision.
    pub fn round(self, value: f64) -> f64 {
        match self {
            Self::Single => (value as f32).into(),
            Self::Double => value,
        }
    }

    pub fn nan_rank(self) -> i64 {
        self.ordered_ranks().end() + 1
    }
}

/// A floating-point value. Neighbours have consecutive ranks: `-0` is -1 and `+0` is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Floating {
    pub precision: Precision,
    pub rank: i64,
}

impl Floating {
    /// The nearest value of that precision.
    pub fn new(precision: Precision, value: f64) -> Self {
        let magnitude = match precision {
            Precision::Single => (value.abs() as f32).to_bits().into(),
            Precision::Double => value.abs().to_bits().cast_signed(),
        };
        let rank = if value.is_nan() {
            precision.nan_rank()
        } else if value.is_sign_negative() {
            !magnitude
        } else {
            magnitude
        };
        Self { precision, rank }
    }

    pub fn parse(precision: Precision, text: &str) -> Option<Self> {
        // Rust also reads `inf`, `infinity` and `nan` in any case.
        let numeral = text
            .bytes()
            .all(|b| b.is_ascii_digit() || b"+-.eE".contains(&b));
        (numeral || matches!(text, "INF" | "+INF" | "-INF" | "NaN")).then_some(())?;
        let value = match precision {
            Precision::Single => text.parse::<f32>().ok()?.into(),
            Precision::Double => text.parse().ok()?,
        };
        Some(Self::new(precision, value))
    }

    pub fn to_f64(self) -> f64 {
        let bits = self.rank.max(!self.rank);
        let magnitude = match self.precision {
            Precision::Single => f32::from_bits(bits as u32).into(),
            Precision::Double => f64::from_bits(bits.cast_unsigned()),
        };
        if self.rank < 0 { -magnitude } else { magnitude }
    }
}

impl fmt::Display for Floating {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self.precision {
            Precision::Single => format!("{:E}", self.to_f64() as f32),
            Precision::Double => format!("{:E}", self.to_f64()),
        };
        if text.contains('.') {
            f.write_str(&text)
        } else {
            f.write_str(&text.replace('E', ".0E").replace("inf", "INF"))
        }
    }
}
