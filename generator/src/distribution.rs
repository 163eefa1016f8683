//! Ways of choosing from a list. They compute with `libm`, whose results are the same everywhere.

use std::fmt;
use std::str::FromStr;

use crate::ParameterError;
use crate::random::Random;

/// How likely each position of a list is to be chosen. Written `NAME` or `NAME:NUMBER,…`.
///
/// | Text | Meaning |
/// |---|---|
/// | `uniform` | All alike. |
/// | `normal:0.5,0.15` | A mean and a deviation, as shares of the list's length. |
/// | `exponential:5` | A rate, with the list's length as the unit. |
/// | `zipf:1` | Position *r*, from 1, has the weight *r*⁻ˢ. |
/// | `pareto:1.16` | The whole part of a Pareto variable with this shape and a minimum of 1. |
/// | `empirical:5,3,2` | The weights of equally long stretches of the list. |
///
/// The numbers shown are the defaults, except that `empirical` has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Distribution(Shape);

#[derive(Clone, Debug, Default, PartialEq)]
enum Shape {
    #[default]
    Uniform,
    Normal {
        mean: f64,
        deviation: f64,
    },
    Exponential {
        rate: f64,
    },
    Zipf {
        exponent: f64,
    },
    Pareto {
        shape: f64,
    },
    Empirical {
        weights: Vec<f64>,
    },
}

impl Distribution {
    pub(crate) const ZIPF: Self = Self(Shape::Zipf { exponent: 1.0 });

    /// Chooses among the numbers below `length`.
    pub(crate) fn over(&self, length: u32) -> Sampler {
        let mut harmonic = 0.0;
        let up_to = |count: u32| {
            let (rank, share) = (f64::from(count), f64::from(count) / f64::from(length));
            match &self.0 {
                Shape::Uniform => rank,
                Shape::Normal { mean, deviation } => {
                    let below =
                        |x: f64| libm::erf((x - mean) / deviation / std::f64::consts::SQRT_2);
                    below(share) - below(0.0)
                }
                Shape::Exponential { rate } => -libm::expm1(-rate * share),
                Shape::Zipf { exponent } => {
                    harmonic += libm::pow(rank, -exponent);
                    harmonic
                }
                Shape::Pareto { shape } => 1.0 - libm::pow(rank + 1.0, -shape),
                Shape::Empirical { weights } => {
                    let reach = share * weights.len() as f64;
                    let covered = |(start, weight): (u32, &f64)| {
                        weight * (reach - f64::from(start)).clamp(0.0, 1.0)
                    };
                    (0..).zip(weights).map(covered).sum()
                }
            }
        };
        Sampler((1..=length).map(up_to).collect())
    }
}

/// For each position, the weight of it and all before it.
pub(crate) struct Sampler(Vec<f64>);

impl Sampler {
    /// A position. The list must not be empty.
    pub fn draw(&self, random: &mut Random) -> u32 {
        let last = self.0.len() - 1;
        let point = random.fraction() * self.0[last];
        self.0[..last].partition_point(|&weight| weight <= point) as u32
    }
}

impl FromStr for Distribution {
    type Err = ParameterError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let refuse = |allowed| ParameterError::new("a distribution", allowed, text);
        let (name, numbers) = match text.split_once(':') {
            None => (text, Ok(Vec::new())),
            Some((name, list)) => (name, list.split(',').map(|it| it.trim().parse()).collect()),
        };
        let numbers: Vec<f64> = numbers.map_err(|_| refuse("NAME or NAME:NUMBER,…"))?;
        let fits = |number: f64| (0.001..=1000.0).contains(&number);
        let single = |default, allowed| match numbers[..] {
            [] => Ok(default),
            [number] if fits(number) => Ok(number),
            _ => Err(refuse(allowed)),
        };
        Ok(Self(match (name, &numbers[..]) {
            ("uniform", []) => Shape::Uniform,
            ("normal", []) => Shape::Normal {
                mean: 0.5,
                deviation: 0.15,
            },
            ("normal", &[mean, deviation]) if (0.0..=1.0).contains(&mean) && fits(deviation) => {
                Shape::Normal { mean, deviation }
            }
            ("normal", _) => {
                return Err(refuse(
                    "normal:MEAN,DEVIATION, from 0 to 1 and from 0.001 to 1000",
                ));
            }
            ("exponential", _) => Shape::Exponential {
                rate: single(5.0, "exponential:RATE, from 0.001 to 1000")?,
            },
            ("zipf", _) => Shape::Zipf {
                exponent: single(1.0, "zipf:EXPONENT, from 0.001 to 1000")?,
            },
            ("pareto", _) => Shape::Pareto {
                shape: single(1.16, "pareto:SHAPE, from 0.001 to 1000")?,
            },
            ("empirical", weights) => {
                if !weights.iter().all(|&weight| weight >= 0.0)
                    || !weights.iter().sum::<f64>().is_normal()
                {
                    return Err(refuse(
                        "empirical:WEIGHT,…, with no weight below 0 and some above",
                    ));
                }
                Shape::Empirical {
                    weights: weights.to_vec(),
                }
            }
            _ => {
                return Err(refuse(
                    "uniform, normal, exponential, zipf, pareto or empirical",
                ));
            }
        }))
    }
}

impl fmt::Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Shape::Uniform => f.write_str("uniform"),
            Shape::Normal { mean, deviation } => write!(f, "normal:{mean},{deviation}"),
            Shape::Exponential { rate } => write!(f, "exponential:{rate}"),
            Shape::Zipf { exponent } => write!(f, "zipf:{exponent}"),
            Shape::Pareto { shape } => write!(f, "pareto:{shape}"),
            Shape::Empirical { weights } => {
                let weights: Vec<_> = weights.iter().map(f64::to_string).collect();
                write!(f, "empirical:{}", weights.join(","))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_have_the_frequencies_of_their_distribution() {
        for (text, shares) in [
            ("uniform", [0.25; 4]),
            ("normal:0.5,0.25", [0.1424, 0.3576, 0.3576, 0.1424]),
            ("exponential:4", [0.6439, 0.2369, 0.0871, 0.0321]),
            ("zipf:1", [0.48, 0.24, 0.16, 0.12]),
            ("pareto:1", [0.625, 0.2083, 0.1042, 0.0625]),
            ("empirical:3,1", [0.375, 0.375, 0.125, 0.125]),
            ("empirical:0,1,0,1", [0.0, 0.5, 0.0, 0.5]),
        ] {
            let distribution: Distribution = text.parse().unwrap();
            assert_eq!(distribution.to_string(), text);
            let (sampler, mut random) = (distribution.over(4), Random::new(0, &[]));
            let mut seen = [0.0; 4];
            (0..50_000).for_each(|_| seen[sampler.draw(&mut random) as usize] += 1.0 / 50_000.0);
            let is_close = |(seen, share): (&f64, f64)| (seen - share).abs() < 0.01;
            assert!(seen.iter().zip(shares).all(is_close), "{text}: {seen:?}");
        }
    }

    #[test]
    fn a_distribution_without_meaning_is_refused() {
        for text in [
            "",
            "gamma",
            "uniform:1",
            "normal:2,1",
            "normal:0.5",
            "zipf:-1",
            "zipf:x",
            "pareto:NaN",
            "empirical",
            "empirical:0,0",
            "empirical:2,-1",
            "empirical:inf",
        ] {
            assert!(text.parse::<Distribution>().is_err(), "{text}");
        }
    }
}
