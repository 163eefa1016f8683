//! Exact rational numbers, which allocate only when they outgrow 64 bits.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::floating::Precision;
use crate::unevaluated::{MAX_BITS, Unevaluated};

/// A fraction in lowest terms with a positive denominator; `Big` only if `Small` cannot hold it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Number {
    Small(i64, i64),
    Big(Box<(BigInt, BigInt)>),
}

impl Number {
    pub const ZERO: Self = Self::Small(0, 1);
    pub const ONE: Self = Self::Small(1, 1);

    /// Reads an optional sign and digits.
    pub fn parse_integer(text: &str) -> Option<Self> {
        if let Ok(small) = text.parse() {
            return Some(Self::Small(small, 1));
        }
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        all_digits(digits).then_some(())?;
        Some(Self::reduced(text.parse().ok()?, BigInt::one()))
    }

    /// Reads an optional sign and digits with at most one point.
    pub fn parse_decimal(text: &str) -> Option<Self> {
        let Some((whole, fraction)) = text.split_once('.') else {
            return Self::parse_integer(text);
        };
        (fraction.is_empty() || all_digits(fraction)).then_some(())?;
        if whole.len() + fraction.len() <= 18
            && let Ok(digits) = [whole, fraction].concat().parse::<i64>()
        {
            return Some(Self::small_ratio(
                digits.into(),
                10i128.pow(fraction.len() as u32),
            ));
        }
        let scale = Self::from(10).pow(u32::try_from(fraction.len()).ok()?);
        Self::parse_integer(&[whole, fraction].concat())?.divide(&scale)
    }

    /// Reads `numerator/denominator`.
    pub fn parse_rational(text: &str) -> Option<Self> {
        let (numerator, denominator) = text.split_once('/')?;
        all_digits(denominator).then_some(())?;
        Self::parse_integer(numerator)?.divide(&Self::parse_integer(denominator)?)
    }

    /// The exact value of a finite double.
    pub fn from_f64(value: f64) -> Option<Self> {
        value.is_finite().then_some(())?;
        let (mantissa, exponent, sign) = num_traits::float::FloatCore::integer_decode(value);
        let numerator = BigInt::from(mantissa) * sign;
        Some(Self::big_ratio(
            numerator << exponent.max(0),
            BigInt::one() << (-exponent).max(0),
        ))
    }

    /// Itself, unless it is too large to compute with.
    #[inline]
    pub fn within_limit(self) -> Result<Self, Unevaluated> {
        match self {
            Self::Big(_) if self.bits() > MAX_BITS => Err(Unevaluated::NumberTooLarge),
            _ => Ok(self),
        }
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Self::Small(_, denominator) => *denominator == 1,
            Self::Big(big) => big.1.is_one(),
        }
    }

    /// The number of digits after the point, or `None` if they never end.
    pub fn decimal_places(&self) -> Option<u32> {
        if let Self::Small(_, denominator) = *self {
            let twos = denominator.trailing_zeros();
            let fives = (denominator >> twos).ilog(5);
            return (denominator >> twos == 5i64.pow(fives)).then_some(twos.max(fives));
        }
        let mut rest = self.parts().1;
        let twos = u32::try_from(rest.trailing_zeros()?).ok()?;
        rest >>= twos;
        let mut fives = 0;
        while (&rest % 5u32).is_zero() {
            rest /= 5u32;
            fives += 1;
        }
        rest.is_one().then_some(twos.max(fives))
    }

    /// The bits in the longer of the numerator and the denominator.
    pub fn bits(&self) -> u64 {
        match self {
            Self::Small(n, d) => u64::from(n.unsigned_abs().max(d.unsigned_abs()).ilog2()) + 1,
            Self::Big(big) => big.0.bits().max(big.1.bits()),
        }
    }

    /// The value, if it is an integer that fits.
    pub fn to_i128(&self) -> Option<i128> {
        self.is_integer().then_some(())?;
        match self {
            Self::Small(numerator, _) => Some((*numerator).into()),
            Self::Big(big) => big.0.to_i128(),
        }
    }

    pub fn to_f64(&self) -> f64 {
        self.to_floating(Precision::Double)
    }

    /// The nearest float or double.
    pub fn to_floating(&self, precision: Precision) -> f64 {
        let exact = match precision {
            Precision::Single => 1 << f32::MANTISSA_DIGITS,
            Precision::Double => 1 << f64::MANTISSA_DIGITS,
        };
        if let Self::Small(n, d) = *self
            && n.unsigned_abs().max(d.unsigned_abs()) <= exact
        {
            return precision.round(n as f64 / d as f64);
        }
        // All its digits, or some forty if they never end, which the standard library rounds.
        let places = self.decimal_places().unwrap_or_else(|| {
            let (n, d) = self.parts();
            (d.bits().saturating_sub(n.bits()) / 3 + 40) as u32
        });
        let text = format!("{}e-{places}", self.shifted(places));
        match precision {
            Precision::Single => text.parse().unwrap_or(f32::NAN).into(),
            Precision::Double => text.parse().unwrap_or(f64::NAN),
        }
    }

    pub fn floor(&self) -> Self {
        match self {
            Self::Small(n, d) => Self::Small(n.div_euclid(*d), 1),
            Self::Big(big) => Self::reduced(big.0.div_floor(&big.1), BigInt::one()),
        }
    }

    pub fn ceil(&self) -> Self {
        -&(-self).floor()
    }

    pub fn truncate(&self) -> Self {
        if *self < Self::ZERO {
            self.ceil()
        } else {
            self.floor()
        }
    }

    /// The integer part of itself times ten to the power of `places`.
    pub fn shifted(&self, places: u32) -> Self {
        if let (Self::Small(n, d), ..=18) = (self, places) {
            return (i128::from(*n) * 10i128.pow(places) / i128::from(*d)).into();
        }
        let (n, d) = self.parts();
        Self::reduced(n * BigInt::from(10).pow(places) / d, BigInt::one())
    }

    pub fn round_half_up(&self) -> Self {
        (self + &Self::Small(1, 2)).floor()
    }

    pub fn round_half_to_even(&self) -> Self {
        let raised = self + &Self::Small(1, 2);
        if raised.is_integer() {
            &raised - &raised.split(2).1
        } else {
            raised.floor()
        }
    }

    pub fn abs(&self) -> Self {
        if *self < Self::ZERO {
            -self
        } else {
            self.clone()
        }
    }

    pub fn pow(&self, exponent: u32) -> Self {
        let (n, d) = self.parts();
        Self::reduced(n.pow(exponent), d.pow(exponent))
    }

    /// The quotient, or `None` for a divisor of zero.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        (*divisor != Self::ZERO).then(|| match self.small_with(divisor) {
            Some([a, b, c, d]) => Self::small_ratio(a * d, b * c),
            None => {
                let ((a, b), (c, d)) = (self.parts(), divisor.parts());
                Self::big_ratio(a * d, b * c)
            }
        })
    }

    /// How many whole `unit`s fit, rounding down, and what remains. `unit` must be positive.
    #[inline]
    pub fn split(&self, unit: i64) -> (Self, Self) {
        if let Self::Small(whole, 1) = *self {
            return (
                Self::Small(whole.div_euclid(unit), 1),
                Self::Small(whole.rem_euclid(unit), 1),
            );
        }
        let count = (self * &Self::Small(1, unit)).floor();
        let rest = self - &(&count * &Self::Small(unit, 1));
        (count, rest)
    }

    fn cmp_big(&self, other: &Self) -> Ordering {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        (a * d).cmp(&(c * b))
    }

    fn parts(&self) -> (BigInt, BigInt) {
        match self {
            Self::Small(n, d) => ((*n).into(), (*d).into()),
            Self::Big(big) => (**big).clone(),
        }
    }

    /// Both fractions, if products of their parts fit in 128 bits.
    #[inline]
    fn small_with(&self, other: &Self) -> Option<[i128; 4]> {
        match (self, other) {
            (Self::Small(a, b), Self::Small(c, d)) => {
                Some([(*a).into(), (*b).into(), (*c).into(), (*d).into()])
            }
            _ => None,
        }
    }

    #[inline]
    fn small_ratio(numerator: i128, denominator: i128) -> Self {
        if denominator == 1 {
            return numerator.into();
        }
        Self::lowest_terms(numerator, denominator)
    }

    fn lowest_terms(numerator: i128, denominator: i128) -> Self {
        // Division is many times faster in 64 bits.
        if let (Ok(n), Ok(d @ 1..)) = (i64::try_from(numerator), i64::try_from(denominator)) {
            let common = (n % d).gcd(&d);
            return Self::Small(n / common, d / common);
        }
        let common = (numerator % denominator).gcd(&denominator) * denominator.signum();
        let (n, d) = (numerator / common, denominator / common);
        match (n.try_into(), d.try_into()) {
            (Ok(n), Ok(d)) => Self::Small(n, d),
            _ => Self::Big(Box::new((n.into(), d.into()))),
        }
    }

    fn big_ratio(numerator: BigInt, denominator: BigInt) -> Self {
        if let (Some(n), Some(d)) = (numerator.to_i128(), denominator.to_i128())
            && n != i128::MIN
            && d != i128::MIN
        {
            return Self::small_ratio(n, d);
        }
        // One step of Euclid first: the binary algorithm is slow on operands of unlike size.
        let common = (&numerator % &denominator).gcd(&denominator) * denominator.signum();
        Self::reduced(numerator / &common, denominator / &common)
    }

    fn reduced(numerator: BigInt, denominator: BigInt) -> Self {
        match (numerator.to_i64(), denominator.to_i64()) {
            (Some(n), Some(d)) => Self::Small(n, d),
            _ => Self::Big(Box::new((numerator, denominator))),
        }
    }
}

/// Whether `text` is one or more ASCII digits.
pub(super) fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl From<i128> for Number {
    #[inline]
    fn from(integer: i128) -> Self {
        match integer.try_into() {
            Ok(small) => Self::Small(small, 1),
            Err(_) => Self::reduced(integer.into(), BigInt::one()),
        }
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if let Some([a, b, c, d]) = self.small_with(other) {
            return (a * d).cmp(&(c * b));
        }
        self.cmp_big(other)
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for &Number {
    type Output = Number;

    #[inline]
    fn add(self, other: Self) -> Number {
        if let Some([a, b, c, d]) = self.small_with(other) {
            return Number::small_ratio(a * d + c * b, b * d);
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Number::big_ratio(a * &d + c * &b, b * d)
    }
}

impl Mul for &Number {
    type Output = Number;

    #[inline]
    fn mul(self, other: Self) -> Number {
        if let Some([a, b, c, d]) = self.small_with(other) {
            return Number::small_ratio(a * c, b * d);
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Number::big_ratio(a * c, b * d)
    }
}

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        self * &Number::Small(-1, 1)
    }
}

impl Sub for &Number {
    type Output = Number;

    #[inline]
    fn sub(self, other: Self) -> Number {
        match self.small_with(other) {
            Some([a, b, c, d]) => Number::small_ratio(a * d - c * b, b * d),
            None => self + &-other,
        }
    }
}

/// The canonical form: an integer, else a decimal, else `numerator/denominator`.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Small(whole, 1) = self {
            return write!(f, "{whole}");
        }
        match self.decimal_places() {
            None => write!(f, "{}/{}", self.parts().0, self.parts().1),
            Some(0) => write!(f, "{}", self.parts().0),
            Some(places) => {
                let sign = if *self < Self::ZERO { "-" } else { "" };
                let digits = self.abs().shifted(places).to_string();
                let places = places as usize;
                let padded = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
                let (whole, fraction) = padded.split_at(padded.len() - places);
                write!(f, "{sign}{whole}.{fraction}")
            }
        }
    }
}
