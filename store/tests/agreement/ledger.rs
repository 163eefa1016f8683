//! What each way of asking has claimed. No two claims may contradict each other.
//!
//! Every result is sound, so it claims what it lists. Only one that is proved also claims that the
//! input is consistent, and that the rest does not follow.

use std::collections::BTreeMap;
use std::fmt::Display;

use minerva_reasoner::Report;

use crate::facts::{Fact, Facts};

pub struct Fault {
    /// What shrinking must keep.
    pub kind: String,
    pub detail: String,
}

impl Fault {
    pub fn new(kind: impl Display, detail: impl Display) -> Self {
        Self {
            kind: kind.to_string(),
            detail: detail.to_string(),
        }
    }
}

/// The name of a way of asking.
pub type Route = &'static str;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    Consistent,
    Follows(Fact),
}

pub struct Ledger {
    claims: BTreeMap<Claim, (bool, Route)>,
    /// Whether part of the input is withheld, so that no model of all of it can have been found.
    is_partial: bool,
    /// Why an answer that should be proved is not, for the first such.
    pub doubt: Option<String>,
}

impl Ledger {
    pub fn new(is_partial: bool) -> Self {
        Self {
            claims: BTreeMap::new(),
            is_partial,
            doubt: None,
        }
    }

    pub fn is_inconsistent(&self) -> bool {
        matches!(self.claims.get(&Claim::Consistent), Some((false, _)))
    }

    pub fn follows(&self, fact: &Fact) -> Option<bool> {
        Some(self.claims.get(&Claim::Follows(fact.clone()))?.0)
    }

    /// Whether a result of complete reasoning is proved. If not, it keeps the reason.
    pub fn is_proved(&mut self, report: &Report) -> bool {
        if let (Some(doubt), false) = (report.completeness.doubts().first(), self.is_partial) {
            self.doubt.get_or_insert_with(|| doubt.message.clone());
        }
        report.completeness.is_proved()
    }

    pub fn consistent(&mut self, route: Route, holds: bool) -> Result<(), Fault> {
        if holds && self.is_partial {
            let kind = format!("{route} claims a model");
            return Err(Fault::new(
                kind,
                "an import is missing, or an axiom is unused",
            ));
        }
        self.enter(route, Claim::Consistent, holds)
    }

    pub fn fact(&mut self, route: Route, fact: &Fact, holds: bool) -> Result<(), Fault> {
        if !holds {
            self.consistent(route, true)?;
        }
        self.enter(route, Claim::Follows(fact.clone()), holds)
    }

    /// Enters a result that should list those of the candidates that follow.
    pub fn listing<'a>(
        &mut self,
        route: Route,
        candidates: impl IntoIterator<Item = &'a Fact>,
        listed: &Facts,
        is_proved: bool,
    ) -> Result<(), Fault> {
        if is_proved {
            self.consistent(route, true)?;
        }
        candidates
            .into_iter()
            .try_for_each(|fact| match fact.is_in(listed) {
                false if !is_proved => Ok(()),
                holds => self.fact(route, fact, holds),
            })
    }

    fn enter(&mut self, route: Route, claim: Claim, holds: bool) -> Result<(), Fault> {
        let &mut (earlier, other) = self.claims.entry(claim.clone()).or_insert((holds, route));
        if earlier == holds {
            return Ok(());
        }
        let (yes, no) = if holds {
            (route, other)
        } else {
            (other, route)
        };
        let detail = match claim {
            Claim::Consistent => "the input is consistent".to_owned(),
            Claim::Follows(fact) => fact.to_string(),
        };
        Err(Fault::new(
            format!("{yes} says yes and {no} says no"),
            detail,
        ))
    }
}
