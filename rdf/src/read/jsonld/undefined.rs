//! Taking out the keys that expand to no IRI, with all that is below them.
//!
//! The standard drops them whole (JSON-LD 1.1 API, section 5.1.2, step 13.3). The lenient parser
//! reports such a key, but also the nodes below it, and does not say where they end. Nor does the
//! name of a key decide, since another context may define it elsewhere. So each use of a suspect
//! name gets a numbered probe beside it, and the probes that come back undefined mark what to cut.

use std::io;

use foldhash::HashSet;
use json_event_parser::{JsonEvent, SliceJsonParser, WriterJsonSerializer};
use oxrdf::Quad;

use crate::iri;

const PROBE: &str = "urn:minerva-rs:probe:";

/// The document without the undefined uses of these keys. `parse` visits the quads of a document.
pub(super) fn prune(
    json: &[u8],
    keys: &HashSet<String>,
    parse: impl FnOnce(&[u8], &mut dyn FnMut(Quad)),
) -> io::Result<Vec<u8>> {
    let mut undefined = HashSet::<usize>::default();
    parse(&rewrite(json, keys, |_| Edit::Probe)?, &mut |quad| {
        if !iri::is_absolute(quad.predicate.as_str()) {
            for term in [quad.subject.into(), quad.object] {
                if let oxrdf::Term::NamedNode(node) = term
                    && let Some(Ok(number)) = node.as_str().strip_prefix(PROBE).map(str::parse)
                {
                    undefined.insert(number);
                }
            }
        }
    });
    rewrite(json, keys, |number: usize| {
        match undefined.contains(&number) {
            true => Edit::Cut,
            false => Edit::Keep,
        }
    })
}

enum Edit {
    Keep,
    Probe,
    Cut,
}

/// Edits each use of the keys outside contexts, by its number.
fn rewrite(
    json: &[u8],
    keys: &HashSet<String>,
    edit: impl Fn(usize) -> Edit,
) -> io::Result<Vec<u8>> {
    let (mut parser, mut out) = (
        SliceJsonParser::new(json),
        WriterJsonSerializer::new(Vec::new()),
    );
    // The depths of the keys whose values are open: a context, and what is being cut.
    let (mut context, mut cut) = (None, None);
    let (mut depth, mut uses) = (0_usize, 0);
    loop {
        let event = parser.parse_next().map_err(io::Error::other)?;
        match &event {
            JsonEvent::Eof => return out.finish(),
            JsonEvent::StartArray | JsonEvent::StartObject => depth += 1,
            JsonEvent::EndArray | JsonEvent::EndObject => depth -= 1,
            JsonEvent::ObjectKey(_) if context.is_some() => {}
            JsonEvent::ObjectKey(key) if key == "@context" => context = Some(depth),
            JsonEvent::ObjectKey(key) if keys.contains(&**key) => {
                uses += 1;
                match edit(uses) {
                    Edit::Keep => {}
                    Edit::Cut => cut = cut.or(Some(depth)),
                    Edit::Probe => [
                        event.clone(),
                        JsonEvent::StartObject,
                        JsonEvent::ObjectKey("@id".into()),
                        JsonEvent::String(format!("{PROBE}{uses}").into()),
                        JsonEvent::EndObject,
                    ]
                    .into_iter()
                    .try_for_each(|event| out.serialize_event(event))?,
                }
            }
            _ => {}
        }
        let ends_value = !matches!(event, JsonEvent::ObjectKey(_));
        if cut.is_none() {
            out.serialize_event(event)?;
        }
        for open in [&mut context, &mut cut] {
            open.take_if(|key_depth| ends_value && *key_depth == depth);
        }
    }
}
