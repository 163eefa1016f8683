//! The report for a terminal.

use std::fmt::Write;

use super::{Answered, Report, SystemReport, units};

pub(super) fn render(report: &Report) -> String {
    let mut summary = vec![SystemReport::COLUMNS.map(str::to_owned).to_vec()];
    summary.extend(
        report
            .systems
            .iter()
            .map(|system| system.summary().to_vec()),
    );
    let mut sections = vec![
        format!(
            "{}: {}; {}\n",
            report.benchmark.escape_debug(),
            report.size(),
            report.weights
        ),
        align(&summary),
        by_query(report, "mean time", |it| units::time(it.mean_ms)),
        by_query(report, "completeness", |it| {
            units::share(it.comparison.completeness)
        }),
        if report.is_sound() {
            "No system gave a wrong answer.\n".to_owned()
        } else {
            by_query(report, "soundness", |it| {
                units::share(it.comparison.soundness)
            })
        },
    ];
    let failures = report.failures().into_iter();
    sections.push(
        failures
            .map(|(system, step, failure)| format!("{system}, {step}: {failure}\n"))
            .collect(),
    );
    sections.retain(|section| !section.is_empty());
    sections.join("\n")
}

fn by_query(report: &Report, title: &str, cell: impl Fn(&Answered) -> String) -> String {
    let names = report.systems.iter().map(|system| system.name.as_str());
    let mut rows = vec![
        [title, "answers"]
            .into_iter()
            .chain(names)
            .map(str::to_owned)
            .collect(),
    ];
    for (position, query) in report.queries.iter().enumerate() {
        let outcomes = report
            .systems
            .iter()
            .filter_map(|system| system.queries.get(position));
        let cells = outcomes.map(|it| {
            it.outcome
                .answered()
                .map_or_else(|failure| failure.label().to_owned(), &cell)
        });
        rows.push(
            [query.name.clone(), units::count(query.answers as u64)]
                .into_iter()
                .chain(cells)
                .collect(),
        );
    }
    align(&rows)
}

/// The first column to the left, and the others to the right.
pub(crate) fn align(rows: &[Vec<String>]) -> String {
    let width = |column| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|it: &String| it.chars().count())
            .max()
    };
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let mut text = String::new();
    for row in rows {
        for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
            let _ = if column == 0 {
                write!(text, "{cell:width$}")
            } else {
                write!(text, "  {cell:>width$}")
            };
        }
        text.push('\n');
    }
    text
}
