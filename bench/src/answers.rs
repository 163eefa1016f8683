//! Answers as sets of rows, and how far two sets agree.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::Write;

use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term};
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};

/// A system's reply, not yet read.
pub(crate) struct Reply {
    pub bytes: Vec<u8>,
    pub format: QueryResultsFormat,
}

/// Distinct rows. Each has its terms as in N-Triples, in the order of `variables`, between tabs.
pub(crate) struct Answers {
    variables: Vec<String>,
    rows: HashSet<String>,
}

/// How a system's answers compare with the correct ones. Repeated rows count once.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The rows that the system returned.
    pub returned: usize,
    /// Those of them that are correct.
    pub correct: usize,
    /// The share of the correct rows that it returned; 1 if there are none.
    pub completeness: f64,
    /// The share of its rows that are correct; 1 if it returned none.
    pub soundness: f64,
    /// A few correct rows that it did not return.
    pub missing: Vec<String>,
    /// A few wrong rows that it returned.
    pub wrong: Vec<String>,
}

const EXAMPLES: usize = 3;

impl Answers {
    /// Reads the reference answers.
    pub fn reference(tsv: Vec<u8>) -> Result<Self, String> {
        Self::read(
            &Reply {
                bytes: tsv,
                format: QueryResultsFormat::Tsv,
            },
            None,
        )
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Judges `reply` by these answers. Its columns may come in any order.
    pub fn judge(&self, reply: &Reply) -> Result<Comparison, String> {
        let given = Self::read(reply, Some(&self.variables))?.rows;
        let correct = given.intersection(&self.rows).count();
        let share = |of: usize| {
            if of == 0 {
                1.0
            } else {
                correct as f64 / of as f64
            }
        };
        Ok(Comparison {
            returned: given.len(),
            correct,
            completeness: share(self.rows.len()),
            soundness: share(given.len()),
            missing: examples(&self.rows, &given),
            wrong: examples(&given, &self.rows),
        })
    }

    fn read(reply: &Reply, wanted: Option<&[String]>) -> Result<Self, String> {
        let malformed = |error| format!("not {}: {error}", reply.format.name());
        let parsed = QueryResultsParser::from_format(reply.format)
            .for_slice(&reply.bytes)
            .map_err(malformed)?;
        let SliceQueryResultsParserOutput::Solutions(solutions) = parsed else {
            return Err("a boolean in place of rows".to_owned());
        };
        let present: Vec<_> = solutions
            .variables()
            .iter()
            .map(|variable| variable.as_str().to_owned())
            .collect();
        let variables = wanted.unwrap_or(&present).to_vec();
        let column = |name| {
            present
                .iter()
                .position(|it| it == name)
                .ok_or_else(|| format!("without the column ?{name}"))
        };
        let columns = variables
            .iter()
            .map(column)
            .collect::<Result<Vec<_>, _>>()?;

        let mut rows = HashSet::new();
        for solution in solutions {
            let solution = solution.map_err(malformed)?;
            let mut row = String::new();
            for &column in &columns {
                if let Some(term) = solution.get(column) {
                    let _ = write!(row, "{}", without_trailing_zeros(term));
                }
                row.push('\t');
            }
            row.pop();
            rows.insert(row);
        }
        Ok(Self { variables, rows })
    }
}

/// Systems spell a computed decimal differently: `4`, `4.0` or `4.00`.
fn without_trailing_zeros(term: &Term) -> Cow<'_, Term> {
    match term {
        Term::Literal(literal)
            if literal.datatype() == xsd::DECIMAL && literal.value().contains('.') =>
        {
            let digits = literal.value().trim_end_matches('0').trim_end_matches('.');
            Cow::Owned(Literal::new_typed_literal(digits, xsd::DECIMAL).into())
        }
        _ => Cow::Borrowed(term),
    }
}

/// The first rows, in alphabetical order, that only `these` have.
fn examples(these: &HashSet<String>, those: &HashSet<String>) -> Vec<String> {
    let mut rows: Vec<_> = these.difference(those).collect();
    rows.sort_unstable();
    rows.into_iter().take(EXAMPLES).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judge(reference: &str, reply: &str) -> Result<Comparison, String> {
        let reply = Reply {
            bytes: reply.into(),
            format: QueryResultsFormat::Tsv,
        };
        Answers::reference(reference.into())?.judge(&reply)
    }

    #[test]
    fn neither_order_nor_repetition_nor_spelling_matters() {
        let reply = "?y\t?x\n\"b\"\t<x:2>\n\"a\"^^<http://www.w3.org/2001/XMLSchema#string>\t<x:1>\n\"b\"\t<x:2>\n";
        let comparison = judge("?x\t?y\n<x:1>\t\"a\"\n<x:2>\t\"b\"\n", reply).unwrap();
        assert_eq!(
            (
                comparison.returned,
                comparison.completeness,
                comparison.soundness
            ),
            (2, 1.0, 1.0)
        );
    }

    #[test]
    fn no_rows_are_sound_and_any_rows_complete_an_empty_answer() {
        let silent = judge("?x\n<x:1>\n", "?x\n").unwrap();
        assert_eq!((silent.completeness, silent.soundness), (0.0, 1.0));
        let rash = judge("?x\n", "?x\n<x:1>\n").unwrap();
        assert_eq!((rash.completeness, rash.soundness), (1.0, 0.0));
    }

    #[test]
    fn trailing_zeros_of_a_decimal_do_not_matter() {
        let reference = "?x\n4.5\n\"40\"^^<http://www.w3.org/2001/XMLSchema#decimal>\n";
        let comparison = judge(reference, "?x\n4.50\n40.0\n4.0\n").unwrap();
        assert_eq!((comparison.correct, comparison.returned), (2, 3));
    }

    #[test]
    fn a_missing_column_is_named() {
        assert_eq!(judge("?x\n", "?y\n").unwrap_err(), "without the column ?x");
    }
}
