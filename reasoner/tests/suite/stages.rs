//! The stages of reasoning import no circle: each module uses only those before it.

use std::path::Path;

/// The Rust code of a module and of those in it.
fn code(path: &Path) -> String {
    let own = std::fs::read_to_string(path.with_extension("rs")).unwrap_or_default();
    let inner = std::fs::read_dir(path).into_iter().flatten();
    let inner = inner.map(|entry| code(&entry.unwrap().path().with_extension("")));
    let lines = own.lines().filter(|line| !line.trim().starts_with("//"));
    lines
        .map(str::to_owned)
        .chain(inner)
        .collect::<Vec<_>>()
        .join("\n")
}

/// The first name of each path that starts with `crate::`, also within one pair of braces.
fn imports(code: &str) -> impl Iterator<Item = &str> {
    code.split("crate::").skip(1).flat_map(|path| {
        let paths = path.strip_prefix('{').map_or(vec![path], |list| {
            list.split('}').next().unwrap().split(',').collect()
        });
        paths.into_iter().filter_map(|path| {
            path.trim()
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
        })
    })
}

fn assert_ordered(folder: &str, stages: &[&str]) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    for (at, stage) in stages.iter().enumerate() {
        let code = code(&root.join(stage));
        assert!(!code.is_empty(), "{stage} has code");
        for import in imports(&code).filter(|import| !import.is_empty()) {
            assert!(
                stages[..=at].contains(&import),
                "`{stage}` uses `{import}`, which does not come before it"
            );
        }
    }
}

#[test]
fn the_logic_has_no_circle() {
    assert_ordered(
        "logic/src",
        &[
            "budget",
            "ids",
            "order",
            "normal",
            "saturation",
            "tableau",
            "classify",
        ],
    );
}

#[test]
fn the_pipeline_declares_its_stages_in_order() {
    let lines = include_str!("../../pipeline/src/lib.rs").lines();
    let stages = lines.filter_map(|line| {
        line.trim_start_matches("pub ")
            .strip_prefix("mod ")?
            .strip_suffix(';')
    });
    let stages = Vec::from_iter(stages);
    assert!(stages.len() > 10);
    assert_ordered("pipeline/src", &stages);
}
