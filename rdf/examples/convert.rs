//! Loads RDF and writes it in another syntax, with the time that each took on standard error.
//!
//! ```text
//! cargo run --release -p minerva-rdf --example convert -- nt|ttl|rdf|jsonld|none INPUT…
//! ```

use std::error::Error;
use std::process::ExitCode;
use std::time::Instant;

use minerva_rdf::{Dataset, Format, Input, LoadOptions};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    convert().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}

fn convert() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let format = match arguments
        .next()
        .ok_or("give a format, then the inputs")?
        .as_str()
    {
        "none" => None,
        name => Some(Format::from_extension(name).ok_or("the format is not known")?),
    };
    let input = |name: String| {
        if name == "-" {
            Input::Stdin
        } else {
            Input::Path(name.into())
        }
    };
    let inputs: Vec<Input> = arguments.map(input).collect();

    let start = Instant::now();
    let mut dataset = Dataset::default();
    dataset.load(&inputs, &LoadOptions::default())?;
    let Dataset {
        graph,
        dictionary,
        prefixes,
        warnings,
        ..
    } = &dataset;
    warnings
        .iter()
        .for_each(|warning| eprintln!("warning: {warning}"));
    eprintln!(
        "read {} triples, {} terms in {:.3?}",
        graph.len(),
        dictionary.len(),
        start.elapsed()
    );

    if let Some(format) = format {
        let start = Instant::now();
        minerva_rdf::write(
            &mut std::io::stdout().lock(),
            &[graph],
            dictionary,
            prefixes,
            format,
        )?;
        eprintln!("wrote them in {:.3?}", start.elapsed());
    }
    Ok(())
}
