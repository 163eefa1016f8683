//! Prints the axioms of some files, one a line, and reports the notes and the time taken.
//!
//! ```sh
//! cargo run --release -p minerva-owl --example axioms -- pizza.owl
//! ```

use std::error::Error;
use std::io::{BufWriter, Write, stdout};
use std::time::Instant;

use minerva_owl::{SYNTAXES, map, namespace_mismatch, render, resolve_imports};
use minerva_rdf::{Dataset, Input, LoadOptions, Triple};

fn main() -> Result<(), Box<dyn Error>> {
    let inputs: Vec<Input> = std::env::args_os()
        .skip(1)
        .map(|path| Input::Path(path.into()))
        .collect();
    let mut options = LoadOptions::default();
    options.foreign = SYNTAXES;

    let start = Instant::now();
    let mut dataset = Dataset::default();
    dataset.load(&inputs, &options)?;
    let imports = resolve_imports(&mut dataset, &options, None)?;
    let loaded = start.elapsed();
    let Dataset {
        graph, dictionary, ..
    } = &dataset;
    let show = |t: Triple| {
        [t.subject, t.predicate, t.object]
            .map(|term| dictionary.text(term))
            .join(" ")
    };
    let schema =
        map(graph, dictionary).map_err(|error| format!("{error}, at {}", show(error.triple)))?;
    let mapped = start.elapsed() - loaded;

    eprintln!(
        "{} triples in {loaded:.1?}, {} axioms in {mapped:.1?}",
        graph.len(),
        schema.axioms.len()
    );
    dataset
        .warnings
        .iter()
        .for_each(|warning| eprintln!("warning: {warning}"));
    imports
        .iter()
        .for_each(|warning| eprintln!("warning: {warning}"));
    if let Some(warning) = namespace_mismatch(graph, dictionary, &schema) {
        eprintln!("warning: {warning}");
    }
    for note in &schema.notes {
        let level = if note.kind.loses_meaning() {
            "warning"
        } else {
            "note"
        };
        eprintln!(
            "{level}: {} ({} times), as at {}",
            note.kind,
            note.count,
            show(note.example)
        );
    }
    let mut out = BufWriter::new(stdout().lock());
    for axiom in &schema.axioms {
        writeln!(
            out,
            "{}",
            render(&axiom.component, &|iri| format!("<{iri}>"))
        )?;
    }
    Ok(out.flush()?)
}
