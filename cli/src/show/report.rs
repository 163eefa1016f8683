//! The summary of a run, for people and as JSON.

use std::time::Duration;

use minerva_reasoner::{Completeness, Doubt, DoubtKind, Inconsistency, Report};
use serde_json::{Map, Value, json};

use super::{count, counted, proof};

/// A doubt shows this many examples of each kind; the JSON report has them all.
const EXAMPLES: usize = 8;

type OwnTime = Option<(&'static str, Duration)>;

fn times(report: &Report, own: OwnTime) -> impl Iterator<Item = (String, Duration)> {
    report
        .times
        .iter()
        .map(|(stage, time)| (stage.to_string(), *time))
        .chain(own.map(|(stage, time)| (stage.to_owned(), time)))
}

pub fn summary(report: &Report, own: OwnTime) -> String {
    let mut counts = format!(
        "read {} with {}",
        counted(report.triples_read, "triple"),
        counted(report.axioms, "axiom")
    );
    if report.triples_derived > 0 {
        counts += &format!(", derived {}", count(report.triples_derived));
    }
    let show = |(stage, time): (String, Duration)| match time.as_millis() {
        ..1000 => format!("{stage} {:.0} ms", time.as_secs_f64() * 1000.0),
        _ => format!("{stage} {:.2} s", time.as_secs_f64()),
    };
    format!(
        "{counts}\n{}",
        times(report, own).map(show).collect::<Vec<_>>().join(", ")
    )
}

pub fn completeness(completeness: &Completeness) -> String {
    if completeness.is_proved() {
        return "proved complete".to_owned();
    }
    let mut text = match completeness.is_sound() {
        true => "warning: sound, but not proved complete".to_owned(),
        false => "warning: not proved sound or complete".to_owned(),
    };
    for doubt in completeness.doubts() {
        text += &format!("\n  {}", doubt.message);
        let facts: Vec<String> = doubt
            .undecided_facts
            .iter()
            .map(|(name, facts)| format!("{name}: {}", counted(*facts, "fact")))
            .collect();
        for (lead, items) in [
            ("undecided ", &facts),
            ("undecided ", &doubt.undecided_names),
            ("", &doubt.axioms),
        ] {
            text.extend(
                items
                    .iter()
                    .take(EXAMPLES)
                    .map(|item| format!("\n    {lead}{item}")),
            );
            if items.len() > EXAMPLES {
                text += &format!(
                    "\n    and {} more, which --report lists",
                    count(items.len() - EXAMPLES)
                );
            }
        }
    }
    text
}

fn doubt(doubt: &Doubt) -> Value {
    let kind = match doubt.kind {
        DoubtKind::Mode => "mode",
        DoubtKind::Budget => "budget",
        DoubtKind::Input => "input",
        DoubtKind::Rules => "rules",
        DoubtKind::Inconsistent => "inconsistent",
        DoubtKind::Unsound => "unsound",
        _ => "other",
    };
    let facts: Map<_, _> = doubt
        .undecided_facts
        .iter()
        .map(|(name, facts)| (name.clone(), json!(facts)))
        .collect();
    json!({ "kind": kind, "message": doubt.message, "axioms": doubt.axioms, "undecided_facts": facts, "undecided_names": doubt.undecided_names })
}

/// A run that an inconsistency stopped has no counts and no times.
pub fn json(
    report: Option<&Report>,
    own: OwnTime,
    inconsistency: Option<&Inconsistency>,
    warnings: &[String],
) -> Value {
    let clashes = inconsistency
        .iter()
        .flat_map(|inconsistency| &inconsistency.clashes);
    let clashes = clashes.map(|clash| json!({ "individual": clash.individual, "axiom": clash.axiom, "explanation": clash.explanation.as_ref().map(proof::json) }));
    json!({
        "complete": report.is_some_and(|report| report.completeness.is_proved()),
        "inconsistent": inconsistency.is_some(),
        "doubts": report.iter().flat_map(|report| report.completeness.doubts()).map(doubt).collect::<Vec<_>>(),
        "clashes": clashes.collect::<Vec<_>>(),
        "counts": report.map(|report| json!({
            "triples_read": report.triples_read,
            "axioms": report.axioms,
            "triples_derived": report.triples_derived,
            "gap": report.gap,
            "gap_entailed": report.gap_entailed,
        })),
        "seconds": report.map(|report| times(report, own).map(|(stage, time)| (stage, json!(time.as_secs_f64()))).collect::<Map<_, _>>()),
        "warnings": warnings,
    })
}
