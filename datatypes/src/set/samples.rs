//! Some members of any set, however large.

use super::ValueSet;
use super::line::{self, Cut};
use super::space::Line;
use crate::value::{Data, Number, Value};

impl ValueSet {
    /// At most `limit` members, in a fixed order. Unlike [`values`](Self::values) it also draws
    /// from endless intervals, near their ends. It promises nothing of the members that it omits.
    pub fn samples(&self, limit: usize) -> Vec<Value> {
        let intervals = self.0.region.lines.iter().flat_map(|(line, intervals)| {
            let inside = intervals.pieces().filter(|(_, _, inside)| **inside);
            inside.flat_map(move |(from, to, _)| between(*line, from, to, limit))
        });
        let common = (0..limit as i128).flat_map(|at| {
            [
                Data::Number(at.into()),
                Data::String(format!("s{at}").into()),
                Data::Tagged(format!("en@s{at}").into()),
            ]
        });
        let mut samples = self.values(limit);
        for value in intervals.chain(common).map(Value) {
            if samples.len() == limit {
                break;
            }
            if self.contains(&value) && !samples.contains(&value) && can_be_written(&value) {
                samples.push(value);
            }
        }
        samples
    }
}

/// A line runs on past its datatype, as that of `xsd:gMonth` does into the next year.
fn can_be_written(value: &Value) -> bool {
    let literal = value.to_literal();
    Value::parse(
        literal.value(),
        literal.datatype().as_str(),
        literal.language(),
    )
    .as_ref()
        == Ok(value)
}

/// Values of a line that may lie between two cuts.
fn between(
    line: Line,
    from: Option<&Cut>,
    to: Option<&Cut>,
    count: usize,
) -> impl Iterator<Item = Data> {
    let positions = (0..=count as i128).flat_map(move |step| {
        let whole = Number::from(step * line::stride(line));
        let ends = match (from, to) {
            (None, None) => vec![whole],
            _ => Vec::from_iter(
                from.map(|cut| &cut.at + &whole)
                    .into_iter()
                    .chain(to.map(|cut| &cut.at - &whole)),
            ),
        };
        // Halving again and again stays among the decimals, and inside any interval.
        let width = from
            .zip(to)
            .map_or(Number::ONE, |(from, to)| &to.at - &from.at);
        let part = width.divide(&Number::from(2_i128 << step.min(100)));
        let inner = part.map(|part| match (from, to) {
            (Some(from), _) => &from.at + &part,
            (None, Some(to)) => &to.at - &part,
            (None, None) => part,
        });
        ends.into_iter().chain(inner)
    });
    positions.filter_map(move |at| line::near(line, at))
}
