//! The report as one page. `maud` escapes every value that is spliced in.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::charts::{self, Bar, Scale};
use super::{Outcome, Report, SystemReport, units};
use crate::Comparison;

/// The head of a page that has no scripts and loads nothing else.
pub(super) fn head(title: &str) -> Markup {
    html! {
        head {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
            title { (title) }
            style { (PreEscaped(include_str!("style.css"))) }
        }
    }
}

pub(super) fn render(report: &Report) -> Markup {
    let failures = report.failures();
    html! {
        (DOCTYPE)
        html lang="en" {
            (head(&format!("{} benchmark report", report.benchmark)))
            body {
                h1 { (report.benchmark) " benchmark report" }
                p { (report.size()) "." }
                p.note { @for (name, value) in &report.parameters { span.setting { (name) " " b { (value) } } " " } }

                h2 { "Summary" }
                (summary(report))
                div.charts { (overview(report)) }

                h2 { "Completeness" }
                p.note { "The share of the correct answers that a system returned." }
                (shares(report, |comparison| comparison.completeness))

                h2 { "Soundness" }
                @if report.is_sound() {
                    p { "No system gave a wrong answer." }
                } @else {
                    p.note { "The share of a system's answers that are correct." }
                    (shares(report, |comparison| comparison.soundness))
                }

                (query_times(report))
                (mistakes(report))
                @if !failures.is_empty() {
                    h2 { "Failures" }
                    ul { @for (system, step, failure) in failures { li { b { (system) ", " (step) } ": " (failure) } } }
                }
            }
        }
    }
}

fn summary(report: &Report) -> Markup {
    html! {
        div.scroll { table {
            tr { @for column in SystemReport::COLUMNS { th scope="col" { (column) } } }
            @for (position, system) in report.systems.iter().enumerate() {
                @let [name, cells @ ..] = system.summary();
                tr {
                    th scope="row" { span class={ "swatch " (charts::series(position)) } {} (name) }
                    @for cell in cells { td { (cell) } }
                }
            }
        } }
    }
}

fn overview(report: &Report) -> Markup {
    // `column` is the measure's place in the summary, which has its text.
    let chart = |title,
                 note: &str,
                 column: usize,
                 max: Option<f64>,
                 value: fn(&SystemReport) -> Option<f64>| {
        let bar = |system| Bar {
            value: value(system),
            text: system.summary()[column].clone(),
            label: &system.name,
        };
        let bars: Vec<_> = report.systems.iter().map(bar).collect();
        let scale = Scale::linear(bars.iter().filter_map(|bar| bar.value).chain(max));
        html! { @if bars.iter().any(|bar| bar.value.is_some()) { (charts::bars(title, note, scale, &bars)) } }
    };
    html! {
        (chart("Combined metric", &report.weights.to_string(), 5, Some(1.0), |it| Some(it.combined_metric)))
        (chart("Load time", "with reasoning", 1, None, |it| it.load_ms))
        (chart("Peak memory", "", 2, None, |it| it.peak_memory_bytes.map(|bytes| bytes as f64)))
        (chart("Repository size", "", 3, None, |it| it.repository_bytes.map(|bytes| bytes as f64)))
    }
}

/// Each system's outcome for the query at `position`.
fn outcomes(report: &Report, position: usize) -> impl Iterator<Item = (&str, &Outcome)> {
    report
        .systems
        .iter()
        .filter_map(move |it| Some((it.name.as_str(), &it.queries.get(position)?.outcome)))
}

fn shares(report: &Report, share: fn(&Comparison) -> f64) -> Markup {
    html! {
        div.scroll { table.shares {
            tr {
                th scope="col" { "query" }
                th scope="col" { "answers" }
                @for system in &report.systems { th scope="col" { (system.name) } }
            }
            @for (position, query) in report.queries.iter().enumerate() {
                tr {
                    th scope="row" { (query.name) " " span.note { (query.description) } }
                    td { (units::count(query.answers as u64)) }
                    @for (_, outcome) in outcomes(report, position) {
                        @match outcome.answered().map(|answered| share(&answered.comparison)) {
                            Ok(share) => td class=(if share == 1.0 { "all" } else { "some" })
                                style=(format!("--share:{:.1}%", 100.0 * share)) { (units::share(share)) },
                            Err(failure) => td.failed title=(failure) { (failure.label()) },
                        }
                    }
                }
            }
        } }
    }
}

fn query_times(report: &Report) -> Markup {
    let times: Vec<_> = report
        .systems
        .iter()
        .flat_map(SystemReport::answered)
        .map(|it| it.mean_ms)
        .collect();
    let Some(scale) = Scale::logarithmic(times.into_iter()) else {
        return html! {};
    };
    let bar = |(label, outcome)| match Outcome::answered(outcome) {
        Ok(answered) => {
            let Comparison {
                completeness,
                soundness,
                ..
            } = answered.comparison;
            let mark = if completeness == 1.0 && soundness == 1.0 {
                ""
            } else {
                "* "
            };
            Bar {
                label,
                value: Some(answered.mean_ms),
                text: format!("{mark}{}", units::time(answered.mean_ms)),
            }
        }
        Err(failure) => Bar {
            label,
            value: None,
            text: failure.label().to_owned(),
        },
    };
    let (low, high) = scale.ends();
    html! {
        h2 { "Query time" }
        p.note {
            "The mean time to the last row, on one logarithmic scale from " (units::time(low)) " to "
            (units::time(high)) ". A star marks a reply with missing or wrong answers."
        }
        div.charts {
            @for (position, query) in report.queries.iter().enumerate() {
                @let bars: Vec<_> = outcomes(report, position).map(bar).collect();
                @let noun = if query.answers == 1 { "answer" } else { "answers" };
                (charts::bars(&query.name, &format!("{} {noun}", units::count(query.answers as u64)), scale, &bars))
            }
        }
    }
}

fn mistakes(report: &Report) -> Markup {
    let at_fault: Vec<_> = report
        .systems
        .iter()
        .filter(|it| it.exact_queries() < it.answered().count())
        .collect();
    html! {
        @if !at_fault.is_empty() { h2 { "Examples of missing and wrong answers" } }
        @for system in at_fault {
            details {
                summary { (system.name) }
                ul {
                    @for query in &system.queries {
                        @if let Ok(answered) = query.outcome.answered() {
                            @for row in &answered.comparison.missing { li { (query.name) " misses " code { (row) } } }
                            @for row in &answered.comparison.wrong { li { (query.name) " wrongly has " code { (row) } } }
                        }
                    }
                }
            }
        }
    }
}
