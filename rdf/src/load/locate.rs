//! Finds where triples were stated. A load records nothing for this, so it reads the input again.

use std::ops::ControlFlow;

use foldhash::{HashMap, HashSet};

use super::pipeline::{self, Turn};
use super::{Dataset, Source};
use crate::{Place, TermId, Triple};

pub(super) fn locate(dataset: &Dataset, triples: &[Triple]) -> Vec<Option<Place>> {
    let mut sources: Vec<&Source> = dataset.sources.iter().collect();
    // Most triples are in the source that first has all their terms, so those are read first.
    let first_with = |triple: &Triple| {
        let newest = triple.subject.max(triple.predicate).max(triple.object);
        Some(
            dataset
                .sources
                .iter()
                .find(|source| source.terms > newest.0 as usize)?
                .terms,
        )
    };
    let likely: HashSet<usize> = triples.iter().filter_map(first_with).collect();
    sources.sort_by_key(|source| (source.apart, !likely.contains(&source.terms)));
    let (files, pipes): (Vec<_>, Vec<_>) = sources
        .iter()
        .map(|source| source.document.clone())
        .partition(|d| d.can_be_read_again());
    let terms = triples
        .iter()
        .flat_map(|triple| [triple.subject, triple.predicate, triple.object]);
    let wanted: HashMap<&str, TermId> = terms.map(|id| (dataset.dictionary.text(id), id)).collect();
    let mut places: HashMap<Triple, Option<Place>> = triples.iter().map(|&t| (t, None)).collect();
    let mut missing = places.len();
    let mut search = |Turn {
                          document,
                          lines_before,
                          batch,
                          ..
                      }| {
        let ids: Vec<_> = batch
            .terms
            .iter()
            .map(|text| wanted.get(text).copied())
            .collect();
        for (triple, &line) in batch.triples.iter().zip(&batch.lines) {
            if let [Some(subject), Some(predicate), Some(object)] =
                triple.map(|term| ids[term as usize])
                && let Some(place @ None) = places.get_mut(&Triple {
                    subject,
                    predicate,
                    object,
                })
            {
                let line = (line > 0).then_some(lines_before + line);
                *place = Some(Place {
                    file: files[document].name.clone(),
                    line,
                });
                missing -= 1;
            }
        }
        if missing == 0 {
            ControlFlow::Break(None)
        } else {
            ControlFlow::Continue(())
        }
    };
    // A file that has since changed or gone only leaves triples without a place.
    let all_read = triples.is_empty() || pipeline::run(&files, true, None, &mut search).is_ok();
    let in_pipe = |triple: Triple| match &pipes[..] {
        [pipe] if all_read && dataset.graph.contains(triple, &dataset.dictionary) => Some(Place {
            file: pipe.name.clone(),
            line: None,
        }),
        _ => None,
    };
    triples
        .iter()
        .map(|triple| places[triple].clone().or_else(|| in_pipe(*triple)))
        .collect()
}
