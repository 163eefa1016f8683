//! The settings, the status and the loaded files of a store, as JSON.

use std::path::{Path, PathBuf};

use minerva_pipeline::RuleFile;
use minerva_pipeline::{Completeness, DoubtKind, Reasoning};
use minerva_rdf::Reading;
use serde_json::{Value, json};

use super::codec::{Fault, MALFORMED};
use crate::origins::{LoadedFile, Reason, Statements};
use crate::snapshot::{Settings, Status};

const MODES: [(&str, Reasoning); 5] = [
    ("none", Reasoning::None),
    ("rdfs", Reasoning::Rdfs),
    ("rl", Reasoning::Rl),
    ("hybrid", Reasoning::Hybrid),
    ("complete", Reasoning::Complete),
];

/// A kind that is not listed is written as the first.
const DOUBTS: [(&str, DoubtKind); 5] = [
    ("input", DoubtKind::Input),
    ("mode", DoubtKind::Mode),
    ("budget", DoubtKind::Budget),
    ("rules", DoubtKind::Rules),
    ("unsound", DoubtKind::Unsound),
];

const REASONS: [(&str, Reason); 3] = [
    ("named", Reason::Named),
    ("folder", Reason::InFolder),
    ("import", Reason::Imported),
];

fn name_of<T: PartialEq>(names: &[(&'static str, T)], item: &T) -> &'static str {
    names
        .iter()
        .find(|(_, known)| known == item)
        .unwrap_or(&names[0])
        .0
}

fn named<T: Copy>(names: &[(&str, T)], value: &Value) -> Option<T> {
    Some(names.iter().find(|(name, _)| value == name)?.1)
}

fn text(value: &Value) -> Option<String> {
    value.as_str().map(str::to_owned)
}

fn size(value: &Value) -> Option<usize> {
    value.as_u64()?.try_into().ok()
}

fn list<T>(value: &Value, item: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(item).collect()
}

fn parse<T>(json: &str, read: impl Fn(&Value) -> Option<T>) -> Result<T, Fault> {
    serde_json::from_str(json)
        .ok()
        .as_ref()
        .and_then(read)
        .ok_or(MALFORMED)
}

pub(super) fn of_settings(settings: &Settings) -> String {
    let rules = settings
        .rules
        .iter()
        .map(|file| json!({ "name": file.name, "path": settings.rule_paths.get(&file.name), "text": file.text }));
    json!({
        "budget": settings.options.budget,
        "imports": settings.imports,
        "prefixes": settings.prefixes.iter().collect::<Vec<_>>(),
        "reasoning": name_of(&MODES, &settings.options.reasoning),
        "rules": rules.collect::<Vec<_>>(),
        "tautologies": settings.options.tautologies,
    })
    .to_string()
}

pub(super) fn to_settings(json: &str) -> Result<Settings, Fault> {
    parse(json, |value| {
        let rule_file = |file: &Value| {
            Some(RuleFile {
                name: text(&file["name"])?,
                text: text(&file["text"])?,
            })
        };
        let mut settings = Settings {
            rules: list(&value["rules"], rule_file)?,
            ..Settings::default()
        };
        let paths = list(&value["rules"], |file| {
            Some(text(&file["name"]).zip(text(&file["path"])))
        })?;
        settings.rule_paths = paths.into_iter().flatten().collect();
        settings.imports = list(&value["imports"], text).unwrap_or_default();
        settings.options.reasoning = named(&MODES, &value["reasoning"])?;
        settings.options.budget = value["budget"].as_u64()?;
        settings.options.tautologies = value["tautologies"].as_bool()?;
        for (prefix, namespace) in list(&value["prefixes"], |pair| {
            text(&pair[0]).zip(text(&pair[1]))
        })? {
            settings.prefixes.insert(prefix, namespace);
        }
        Some(settings)
    })
}

pub(super) fn of_status(status: &Status) -> String {
    let doubts = status.completeness.doubts().iter().map(|doubt| {
        json!({
            "axioms": doubt.axioms,
            "kind": name_of(&DOUBTS, &doubt.kind),
            "message": doubt.message,
            "undecided_facts": doubt.undecided_facts,
            "undecided_names": doubt.undecided_names,
        })
    });
    json!({
        "axioms": status.axioms,
        "complete": status.completeness.is_proved(),
        "doubts": doubts.collect::<Vec<_>>(),
        "program": status.program,
    })
    .to_string()
}

pub(super) fn to_status(json: &str) -> Result<Status, Fault> {
    let doubt = |value: &Value| {
        let kind = named(&DOUBTS, &value["kind"]).unwrap_or(DOUBTS[0].1);
        let mut doubt = minerva_pipeline::doubt(kind, text(&value["message"])?);
        doubt.axioms = list(&value["axioms"], text)?;
        doubt.undecided_facts = list(&value["undecided_facts"], |pair| {
            text(&pair[0]).zip(size(&pair[1]))
        })?;
        doubt.undecided_names = list(&value["undecided_names"], text)?;
        Some(doubt)
    };
    parse(json, |value| {
        let completeness = if value["complete"].as_bool()? {
            Completeness::Proved
        } else {
            Completeness::NotProved(list(&value["doubts"], doubt)?)
        };
        Some(Status {
            completeness,
            axioms: size(&value["axioms"])?,
            program: value["program"].as_u64(),
        })
    })
}

/// A path's text or, if it has none, its bytes.
fn of_path(path: &Path) -> Value {
    (path.to_str()).map_or_else(|| path.as_os_str().as_encoded_bytes().into(), Value::from)
}

fn to_path(value: &Value) -> Option<PathBuf> {
    text(value).map(PathBuf::from).or_else(|| {
        let bytes = list(value, |byte| u8::try_from(byte.as_u64()?).ok())?;
        #[cfg(unix)]
        let path: std::ffi::OsString = std::os::unix::ffi::OsStringExt::from_vec(bytes);
        #[cfg(not(unix))]
        let path = String::from_utf8_lossy(&bytes).into_owned();
        Some(path.into())
    })
}

pub(super) fn of_file(file: &LoadedFile) -> String {
    json!({
        "base": file.reading.base,
        "checksum": file.reading.checksum,
        "graph": file.reading.graph,
        "names": file.names,
        "path": of_path(&file.reading.path),
        "reason": name_of(&REASONS, &file.reason),
        "scope": file.reading.scope,
    })
    .to_string()
}

/// A file without its statements.
pub(super) fn to_file(json: &str) -> Result<LoadedFile, Fault> {
    parse(json, |value| {
        Some(LoadedFile {
            reading: Reading {
                path: to_path(&value["path"])?,
                checksum: value["checksum"].as_u64()?,
                graph: text(&value["graph"]),
                base: text(&value["base"])?,
                scope: value["scope"].as_u64()?,
            },
            reason: named(&REASONS, &value["reason"])?,
            names: list(&value["names"], text)?,
            statements: Statements::default(),
        })
    })
}
