//! `minerva-rs materialize --hosts FILE --process N`

use std::io::{IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use minerva_cluster::{Ending, Entailed, Fault, Hosts, Member, Mesh};
use minerva_rdf::ids;
use minerva_reasoner::{Error, Format};

use super::{Arguments, INCONSISTENT, conclude};
use crate::arguments::RdfFormat;
use crate::console::{self, say};
use crate::exit::{Failure, Outcome};
use crate::output::{COMPRESSIONS, Output, format_of};
use crate::scratch;
use crate::session::Session;
use crate::show::counted;

const PEER_TIMEOUT: Duration = Duration::from_secs(30);

pub fn run(arguments: &Arguments, hosts: &Path, process: usize) -> Outcome {
    let output = arguments.common.output.as_deref();
    let format = format_of(arguments.format, output, RdfFormat::Nt)?.into();
    if matches!(format, Format::RdfXml | Format::JsonLd) {
        return Err(Failure::new(format_args!(
            "a cluster cannot write {}, as its shares could not be joined\n  \
             help: write N-Triples, which is also Turtle, N-Quads and TriG",
            format.name()
        )));
    }
    if matches!(format, Format::NQuads | Format::TriG) {
        say(
            "warning: a cluster writes every triple in the default graph, whatever graphs the input names",
        );
    }
    if arguments.graph.options(&arguments.common).engine != minerva_reasoner::Engine::Tuned {
        return Err(Failure::new(
            "a cluster has an engine of its own, so it does not take --engine datafrog",
        ));
    }
    let name = hosts.display().to_string();
    let text = std::fs::read_to_string(hosts).map_err(|error| {
        Failure::new(format_args!(
            "{name}: the hosts file cannot be read: {}",
            error.kind()
        ))
    })?;
    // Huge pages round up the buffers of each of many threads, and a cluster is run to save memory.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
    let timeout = arguments.peer_timeout.unwrap_or(PEER_TIMEOUT);
    let mesh = Hosts::parse(&name, &text).and_then(|hosts| Mesh::connect(hosts, process, timeout));
    let mesh = mesh.map_err(Failure::new)?;

    std::thread::scope(|scope| {
        // The work cannot be interrupted, so a fault, wherever it arises, ends the process here.
        scope.spawn(|| {
            if let Err(fault) = mesh.watch() {
                console::stop_progress();
                scratch::remove_all();
                std::process::exit(Failure::new(fault).report() as i32);
            }
        });
        let work = AssertUnwindSafe(|| ids::catch(|| take_part(arguments, &mesh)));
        let fault = match catch_unwind(work) {
            Ok(Ok(Ok(outcome))) => return outcome,
            Ok(Ok(Err(fault))) => fault,
            Ok(Err(error)) => Fault::new(error),
            Err(_) => Fault::new("it has met a fault of its own code"),
        };
        Err(Failure::new(mesh.abort(fault)))
    })
}

/// Everything from joining to leaving. The outcome is the same on every process.
fn take_part(arguments: &Arguments, mesh: &Mesh) -> Result<Outcome, Fault> {
    let common = &arguments.common;
    mesh.agree(settings(arguments))?;
    let path = own_path(common.output.as_deref(), mesh)?;
    let report = own_path(common.report.as_deref(), mesh)?;
    let output = Output::open(path.as_deref()).map_err(fault)?;
    let report = report.map(|path| Output::open(Some(&path))).transpose();
    let mut session = Session::with_outputs(common, None, report.map_err(fault)?);

    let (inputs, reading) = session.inputs();
    let mut member = ManuallyDrop::new(Member::load(mesh, &inputs, &reading)?);
    session.warn(member.warnings());
    let entailed = match member.materialize(&arguments.graph.options(common))? {
        Ending::Done(entailed) => ManuallyDrop::new(entailed),
        Ending::Inconsistent(inconsistency) => {
            mesh.barrier()?;
            mesh.close()?;
            return Ok(session.check(Err(Error::Inconsistent(inconsistency))));
        }
    };

    let start = Instant::now();
    if path.is_none() && std::io::stdout().is_terminal() {
        console::stop_progress();
    }
    console::show_activity("writing");
    let written = write(&member, &entailed, arguments.inferred_only, output, mesh)?;
    mesh.close()?;
    session.own_time = Some(("write", start.elapsed()));
    if !common.quiet {
        say(format_args!(
            "process {} of {} wrote {} to {}",
            mesh.process(),
            mesh.processes(),
            counted(written, "triple"),
            path.as_deref()
                .unwrap_or("standard output".as_ref())
                .display()
        ));
    }
    let inconsistency = entailed.inconsistency.as_ref();
    Ok(conclude(session, &entailed.report, inconsistency))
}

/// No share gets its name until all are whole, and none keeps it unless all have theirs.
fn write(
    member: &Member,
    entailed: &Entailed,
    inferred_only: bool,
    mut output: Output,
    mesh: &Mesh,
) -> Result<usize, Fault> {
    let unwritable = |error| Fault::new(format_args!("the output cannot be written: {error}"));
    if entailed.inconsistency.is_some() {
        (output.write_all(INCONSISTENT.as_bytes())).map_err(unwritable)?;
    }
    let written = member.write(entailed, inferred_only, &mut output)?;
    let draft = output.seal().map_err(unwritable)?;
    mesh.barrier()?;
    if let Some((temporary, path)) = draft {
        scratch::note(&path);
        (temporary.persist(path)).map_err(|error| unwritable(error.error))?;
    }
    mesh.barrier()?;
    Ok(written)
}

fn fault(failure: Failure) -> Fault {
    match failure {
        Failure::Message(message) => Fault::new(message),
        _ => Fault::new("the output cannot be written"),
    }
}

/// What the processes must have in common, besides their input.
fn settings(arguments: &Arguments) -> Vec<(String, String)> {
    fn given(value: Option<impl ToString>) -> String {
        value.map_or("not given".to_owned(), |value| value.to_string())
    }
    let flag = |is_given: bool| given(is_given.then_some("given"));
    let common = &arguments.common;
    let (reading, options) = (common.inputs.options(), arguments.graph.options(common));
    let catalog = reading.catalog.as_deref().map(Path::display);
    let timeout = options.timeout.map(|time| time.as_secs_f64());
    let action = ["fail", "report"][usize::from(options.report_inconsistency)];
    let settings = [
        ("their version", env!("CARGO_PKG_VERSION").to_owned()),
        ("--threads", given(reading.threads)),
        ("--reasoning", options.reasoning.to_string()),
        ("--inferred-only", flag(arguments.inferred_only)),
        ("--tautologies", flag(options.tautologies)),
        ("--on-inconsistency", action.to_owned()),
        ("--require-complete", flag(common.require_complete)),
        ("--budget", options.budget.to_string()),
        ("--timeout", given(timeout)),
        ("--base", given(reading.base.as_ref())),
        ("--catalog", given(catalog)),
        ("--lenient", flag(reading.lenient)),
        ("--strict", flag(reading.strict)),
    ];
    Vec::from(settings.map(|(name, value)| (name.to_owned(), value)))
}

/// The file for this process. Where several were given the same one, each puts its number in it.
fn own_path(path: Option<&Path>, mesh: &Mesh) -> Result<Option<PathBuf>, Fault> {
    let is_file = |path: &&Path| {
        *path != Path::new("-") && std::fs::metadata(path).ok().is_none_or(|it| it.is_file())
    };
    let identity = path.filter(is_file).map(|path| {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
        let resolved = folder.zip(path.file_name()).map(|(at, name)| at.join(name));
        resolved.unwrap_or(path).to_string_lossy().into_owned()
    });
    let all = mesh.gather(identity.clone())?;
    let is_shared = identity.is_some() && all.iter().filter(|it| **it == identity).count() > 1;
    Ok(path.map(|path| match is_shared {
        true => numbered(path, mesh.process()),
        false => path.to_owned(),
    }))
}

/// `out.nt.gz` becomes `out.2.nt.gz`.
fn numbered(path: &Path, process: usize) -> PathBuf {
    let Some(extension) = path.extension() else {
        return path.with_added_extension(process.to_string());
    };
    let stem = path.with_extension("");
    let is_compressed = COMPRESSIONS.contains(&&*extension.to_string_lossy().to_lowercase());
    let start = match is_compressed {
        true => numbered(&stem, process),
        false => stem.with_added_extension(process.to_string()),
    };
    start.with_added_extension(extension)
}
