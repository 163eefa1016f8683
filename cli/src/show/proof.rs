//! Explanations as text, Markdown and JSON.

use minerva_reasoner::{Explanation, Inconsistency, Step};
use serde_json::{Value, json};

use super::count;
use crate::console::inert;

fn place(step: &Step) -> Option<String> {
    let file = step.file.as_ref()?;
    Some(
        step.line
            .map_or_else(|| file.clone(), |line| format!("{file}:{line}")),
    )
}

fn remarks(explanation: &Explanation) -> impl Iterator<Item = &'static str> {
    [
        (
            explanation.is_inherited,
            "It inherits the fault of another unsatisfiable class.",
        ),
        (
            explanation.proof.premises.is_empty() && explanation.proof.file.is_none(),
            "It holds whatever the input says.",
        ),
        (
            !explanation.is_minimal,
            "The budget ran out, so some of these may not be needed.",
        ),
    ]
    .into_iter()
    .filter_map(|(applies, remark)| applies.then_some(remark))
}

/// A tree, with the place of each stated step.
pub fn text(explanation: &Explanation) -> String {
    fn draw(step: &Step, lead: &str, indent: &str, out: &mut String) {
        let place = place(step)
            .map(|place| format!("   ({place})"))
            .unwrap_or_default();
        *out += &inert(&format!("{lead}{}{place}\n", step.text));
        for (at, premise) in step.premises.iter().enumerate() {
            let (branch, below) = if at + 1 == step.premises.len() {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            draw(
                premise,
                &format!("{indent}{branch}"),
                &format!("{indent}{below}"),
                out,
            );
        }
    }
    let mut out = String::new();
    draw(&explanation.proof, "", "", &mut out);
    out.extend(remarks(explanation).map(|remark| format!("{remark}\n")));
    out
}

/// Text as a code span, in which Markdown and HTML mean nothing.
fn code(text: &str) -> String {
    let longest = text
        .split(|character| character != '`')
        .map(str::len)
        .max()
        .unwrap_or(0);
    let (fence, padding) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!(
        "{fence}{padding}{}{padding}{fence}",
        inert(text).replace('\n', "\\n")
    )
}

/// A nested list.
pub fn markdown(explanation: &Explanation) -> String {
    fn list(step: &Step, depth: usize, out: &mut String) {
        let end = if step.premises.is_empty() {
            place(step).map(|place| format!(", stated in {}", code(&place)))
        } else {
            Some(", because".to_owned())
        };
        *out += &format!(
            "{}- {}{}\n",
            "  ".repeat(depth),
            code(&step.text),
            end.unwrap_or_default()
        );
        step.premises
            .iter()
            .for_each(|premise| list(premise, depth + 1, out));
    }
    let mut out = String::new();
    list(&explanation.proof, 0, &mut out);
    out.extend(remarks(explanation).map(|remark| format!("\n{remark}\n")));
    out
}

pub fn json(explanation: &Explanation) -> Value {
    fn step(this: &Step) -> Value {
        let premises: Vec<Value> = this.premises.iter().map(step).collect();
        json!({ "text": this.text, "statement": this.statement, "file": this.file, "line": this.line, "premises": premises })
    }
    json!({ "minimal": explanation.is_minimal, "inherited": explanation.is_inherited, "proof": step(&explanation.proof) })
}

/// Each clash, with its individual and its reasons.
pub fn inconsistency(inconsistency: &Inconsistency) -> String {
    let mut out = String::new();
    for clash in &inconsistency.clashes {
        out += &inert(&match (&clash.individual, &clash.axiom) {
            (Some(individual), Some(axiom)) => format!("\n{individual} clashes with `{axiom}`\n"),
            (Some(individual), None) => format!("\nthere is a clash at {individual}\n"),
            (None, _) => "\n".to_owned(),
        });
        out += &clash.explanation.as_ref().map_or_else(
            || "`minerva-rs explain` looks longer for the reasons\n".to_owned(),
            text,
        );
    }
    if !inconsistency.is_proved {
        out += "\nthis may be wrong: rules negate or aggregate what is not proved complete\n";
    }
    if inconsistency.count > inconsistency.clashes.len() {
        out += &format!(
            "\nthe rules clash {} times; `--on-inconsistency report` lists them all\n",
            count(inconsistency.count)
        );
    }
    out
}
