//! Proofs, as JSON for the page and as text for a refused update.

use minerva_reasoner::{Inconsistency, Step};
use serde_json::{Value, json};

pub(crate) fn json(step: &Step) -> Value {
    let premises = Vec::from_iter(step.premises.iter().map(json));
    json!({ "text": step.text, "statement": step.statement, "premises": premises })
}

/// Each clash with its reasons, every line led by a line break.
pub(crate) fn inconsistency(inconsistency: &Inconsistency) -> String {
    fn list(step: &Step, depth: usize, out: &mut String) {
        *out += &format!("\n{}{}", "  ".repeat(depth), step.statement);
        for premise in &step.premises {
            list(premise, depth + 1, out);
        }
    }
    let mut out = String::new();
    for clash in &inconsistency.clashes {
        if let (Some(individual), Some(axiom)) = (&clash.individual, &clash.axiom) {
            out += &format!("\n{individual} clashes with `{axiom}`");
        }
        if let Some(explanation) = &clash.explanation {
            list(&explanation.proof, 1, &mut out);
        }
    }
    out
}
