//! Charts made of HTML boxes, so that they fit any width and their labels stay text.

use maud::{Markup, html};

/// The number of `series-N` classes in the style sheet.
const COLOURS: usize = 8;

/// The class that colours the `position`th series.
pub(super) fn series(position: usize) -> String {
    format!("series-{}", position % COLOURS)
}

/// One series' value, or none.
pub(super) struct Bar<'a> {
    pub label: &'a str,
    pub value: Option<f64>,
    /// The value as it is printed, or what happened instead.
    pub text: String,
}

/// Maps values to lengths from 0 to 1.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    Linear {
        max: f64,
    },
    /// Between two powers of ten, given as exponents.
    Logarithmic {
        low: f64,
        high: f64,
    },
}

impl Scale {
    pub fn linear(values: impl Iterator<Item = f64>) -> Self {
        Self::Linear {
            max: values.fold(f64::MIN_POSITIVE, f64::max),
        }
    }

    /// The whole decades that hold all the positive values, if there are any.
    pub fn logarithmic(values: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        let exponents = values.filter(|&value| value > 0.0).map(f64::log10);
        let (low, high) = (
            exponents.clone().reduce(f64::min)?,
            exponents.reduce(f64::max)?,
        );
        Some(Self::Logarithmic {
            low: low.ceil() - 1.0,
            high: high.ceil(),
        })
    }

    /// The values at both ends.
    pub fn ends(self) -> (f64, f64) {
        match self {
            Self::Linear { max } => (0.0, max),
            Self::Logarithmic { low, high } => (10f64.powf(low), 10f64.powf(high)),
        }
    }

    fn length(self, value: f64) -> f64 {
        let length = match self {
            Self::Linear { max } => value / max,
            Self::Logarithmic { low, high } => (value.log10() - low) / (high - low),
        };
        length.clamp(0.0, 1.0)
    }
}

/// A horizontal bar for each series.
pub(super) fn bars(title: &str, note: &str, scale: Scale, bars: &[Bar]) -> Markup {
    html! {
        figure {
            figcaption { b { (title) } " " span.note { (note) } }
            div.bars {
                @for (position, bar) in bars.iter().enumerate() {
                    span.label title=(bar.label) { (bar.label) }
                    span.track {
                        @if let Some(value) = bar.value {
                            span class={ "bar " (series(position)) }
                                style=(format!("width:{:.1}%", 100.0 * scale.length(value))) {}
                        }
                    }
                    span.value { (bar.text) }
                }
            }
        }
    }
}
