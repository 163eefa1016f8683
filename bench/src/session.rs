//! The protocol of a system that loads once and then answers many queries.
//!
//! ```text
//! system:   ready                  the data is loaded, and reasoning is done
//! harness:  /path/to/q01.rq        one line on standard input
//! system:   ?x                     the results, as SPARQL TSV
//!           <http://example.org/a>
//!           end                    or, at any point of a reply:  error MESSAGE
//! ```
//!
//! Neither closing line can be a row of TSV. The system exits when its standard input ends.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufRead, BufWriter, Write};

pub(crate) const READY: &str = "ready";
pub(crate) const END: &str = "end";
pub(crate) const ERROR: &str = "error ";

/// Plays the system's part, once the data is loaded. `answer` writes a query's results as TSV.
pub fn serve<E: Display>(
    input: impl BufRead,
    output: impl Write,
    mut answer: impl FnMut(&str, &mut dyn Write) -> Result<(), E>,
) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(1 << 16, output);
    writeln!(output, "{READY}")?;
    output.flush()?;
    for path in input.lines() {
        let path = path?;
        let outcome = match fs::read_to_string(&path) {
            Ok(query) => answer(&query, &mut output).map_err(|error| error.to_string()),
            Err(error) => Err(format!("{path}: {error}")),
        };
        match outcome {
            Ok(()) => writeln!(output, "{END}")?,
            // The results may have broken off within a line.
            Err(message) => writeln!(output, "\n{ERROR}{}", message.replace(['\r', '\n'], " "))?,
        }
        output.flush()?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_takes_one_line_and_the_session_goes_on() {
        let mut query = tempfile::NamedTempFile::new().unwrap();
        query.write_all(b"?x\n").unwrap();
        let input = format!("{0}\n{0}\n", query.path().display());
        let mut outcomes = [Err("too\nhard"), Ok(())].into_iter();
        let mut output = Vec::new();
        serve(input.as_bytes(), &mut output, |query, out| {
            out.write_all(query.as_bytes()).unwrap();
            outcomes.next().unwrap()
        })
        .unwrap();
        assert_eq!(
            String::from_utf8(output).unwrap(),
            "ready\n?x\n\nerror too hard\n?x\nend\n"
        );
    }
}
