//! From observations to the rankings of systems and of parameters.

use super::{Influence, Pair, Place, Ranking, Sensitivity, Setting, Study, StudyReport, Verdict};
use crate::statistics::{kruskal_wallis, majoritarian_compromise, mean, relief, wilcoxon};

/// The usual choice for ReliefF.
const NEIGHBOURS: usize = 10;

pub(super) fn analyze(study: &Study, mut settings: Vec<Setting>) -> StudyReport {
    for setting in settings
        .iter_mut()
        .filter(|it| it.verdict == Verdict::Accepted)
    {
        setting.influences = influences(setting);
    }
    let accepted: Vec<&Setting> = settings
        .iter()
        .filter(|it| it.verdict == Verdict::Accepted)
        .collect();
    let patterns: Vec<_> = study
        .patterns
        .iter()
        .map(|pattern| pattern.name())
        .collect();
    let systems: Vec<_> = settings
        .iter()
        .filter(|it| it.pattern == patterns[0])
        .map(|it| it.system.as_str())
        .collect();

    let scopes = patterns
        .chunks(1)
        .chain((patterns.len() > 1).then_some(&patterns[..]));
    let rankings = scopes
        .map(|patterns| rank(patterns, &systems, &accepted, study.alpha))
        .collect();
    let of_systems = systems.iter().map(|&system| (Some(system), None));
    let of_patterns = patterns.iter().map(|&pattern| (None, Some(pattern)));
    let sensitivities = of_systems
        .chain(of_patterns)
        .chain([(None, None)])
        .map(|(system, pattern)| combine(system, pattern, &accepted))
        .filter(|sensitivity| !sensitivity.parameters.is_empty())
        .collect();
    StudyReport {
        measure: study.measure,
        design: design(study),
        settings,
        rankings,
        sensitivities,
    }
}

fn design(study: &Study) -> Vec<(&'static str, String)> {
    let is_used = |parameter| {
        study
            .patterns
            .iter()
            .any(|pattern| pattern.parameters().contains(parameter))
    };
    let values = study
        .values
        .iter()
        .filter(|(parameter, _)| is_used(parameter))
        .map(|(parameter, values)| {
            (
                parameter.symbol(),
                Vec::from_iter(values.iter().map(u32::to_string)).join(","),
            )
        });
    let others = [
        ("distribution", study.distribution.to_string()),
        ("runs", study.runs.to_string()),
        ("alpha", study.alpha.to_string()),
        ("error", study.error.to_string()),
        ("max-share", study.max_share.to_string()),
        ("max-iterations", study.max_iterations.to_string()),
        ("seed", study.seed.to_string()),
    ];
    values.chain(others).collect()
}

fn influences(setting: &Setting) -> Vec<Influence> {
    let observations = &setting.observations;
    let varying: Vec<&'static str> = observations
        .iter()
        .take(1)
        .flat_map(|first| &first.parameters)
        .filter(|&(parameter, value)| {
            observations
                .iter()
                .any(|it| it.parameters[parameter] != *value)
        })
        .map(|(parameter, _)| *parameter)
        .collect();
    let instances: Vec<_> = observations
        .iter()
        .map(|it| {
            (
                varying
                    .iter()
                    .map(|parameter| f64::from(it.parameters[parameter]))
                    .collect(),
                it.value,
            )
        })
        .collect();
    let weights = varying.into_iter().zip(relief(&instances, NEIGHBOURS));
    let mut influences: Vec<_> = weights
        .map(|(parameter, weight)| Influence { parameter, weight })
        .collect();
    influences.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    influences
}

fn combine(
    system: Option<&str>,
    pattern: Option<&'static str>,
    accepted: &[&Setting],
) -> Sensitivity {
    let ballot = |setting: &&Setting| {
        let groups = setting.influences.chunk_by(|a, b| a.weight == b.weight);
        groups
            .map(|tied| tied.iter().map(|it| it.parameter).collect())
            .collect()
    };
    let ballots: Vec<_> = accepted
        .iter()
        .filter(|it| {
            system.is_none_or(|name| it.system == name)
                && pattern.is_none_or(|name| it.pattern == name)
        })
        .map(ballot)
        .collect();
    Sensitivity {
        system: system.map(str::to_owned),
        pattern,
        parameters: majoritarian_compromise(&ballots),
    }
}

/// A system, and its values for each pattern.
type Entrant<'a> = (&'a str, Vec<Vec<f64>>);

fn rank(patterns: &[&'static str], systems: &[&str], accepted: &[&Setting], alpha: f64) -> Ranking {
    let values = |system, pattern| {
        Some(
            accepted
                .iter()
                .find(|it| it.system == system && it.pattern == pattern)?
                .values(),
        )
    };
    let entrants: Vec<Entrant> = systems
        .iter()
        .filter_map(|&system| {
            Some((
                system,
                patterns
                    .iter()
                    .map(|&it| values(system, it))
                    .collect::<Option<_>>()?,
            ))
        })
        .collect();
    // The paper divides by the number of systems.
    let level = alpha / entrants.len().max(1) as f64;
    let overall = kruskal_wallis(&Vec::from_iter(
        entrants.iter().map(|(_, values)| values.concat()),
    ));
    let mut pairs = Vec::new();
    if overall.is_some_and(|test| test.p_value < level) {
        for (position, one) in entrants.iter().enumerate() {
            pairs.extend(
                entrants[position + 1..]
                    .iter()
                    .map(|other| compare(one, other, level)),
            );
        }
    }
    let place = |(system, values): &Entrant| Place {
        rank: 1 + pairs
            .iter()
            .filter(|pair| pair.is_significant && pair.worse == *system)
            .count(),
        system: (*system).to_owned(),
        mean: mean(&Vec::from_iter(values.iter().map(|values| mean(values)))),
    };
    let mut places: Vec<_> = entrants.iter().map(place).collect();
    places.sort_by(|a, b| a.rank.cmp(&b.rank).then(a.mean.total_cmp(&b.mean)));
    Ranking {
        patterns: patterns.to_vec(),
        level,
        kruskal_wallis: overall,
        pairs,
        places,
    }
}

fn compare(one: &Entrant, other: &Entrant, level: f64) -> Pair {
    let paired = one
        .1
        .iter()
        .zip(&other.1)
        .flat_map(|(a, b)| a.iter().zip(b));
    let differences: Vec<f64> = paired.map(|(a, b)| a - b).collect();
    let (test, is_lower) = wilcoxon(&differences);
    let (better, worse) = if is_lower {
        (one.0, other.0)
    } else {
        (other.0, one.0)
    };
    Pair {
        better: better.to_owned(),
        worse: worse.to_owned(),
        scenarios: differences.len(),
        wilcoxon: test,
        is_significant: test.p_value < level,
    }
}

#[cfg(test)]
mod tests {
    use minerva_generator::MostoParameter::{Individuals, Links, Types};
    use minerva_generator::Pattern;

    use super::super::sampling::{Scenario, sample};
    use super::*;
    use crate::Failure;

    /// Two twins that depend on I, a slower system that depends on IO, and one that fails on one pattern.
    fn report() -> StudyReport {
        let study = Study::new(vec![
            Pattern::OntologyEvolution,
            Pattern::VocabularyAdaptation,
        ]);
        let execute = |scenario: &Scenario, wanting: &[(usize, &Setting)]| {
            let get = |parameter| f64::from(scenario.parameters.get(parameter));
            let twin = 9000.0 + get(Individuals) + get(Types);
            let fragile = (scenario.parameters.pattern == study.patterns[0])
                .then_some(1.0)
                .ok_or(Failure::error("<b>no"));
            let results = [
                Ok(20_000.0 + 300.0 * get(Links)),
                Ok(twin),
                Ok(twin),
                fragile,
            ];
            Ok(wanting
                .iter()
                .map(|&(position, _)| results[position].clone())
                .collect())
        };
        let names = ["slow", "twin 1", "twin 2", "<i>fragile"];
        let settings = study
            .patterns
            .iter()
            .flat_map(|&it| sample(&study, it, names.into_iter(), execute).unwrap());
        analyze(&study, settings.collect())
    }

    #[test]
    fn systems_are_ranked_by_significant_differences_only() {
        let report = report();
        let places = |position: usize| {
            Vec::from_iter(
                report.rankings[position]
                    .places
                    .iter()
                    .map(|it| (it.rank, &*it.system)),
            )
        };
        assert_eq!(
            places(0),
            [(1, "<i>fragile"), (2, "twin 1"), (2, "twin 2"), (4, "slow")]
        );
        assert_eq!(places(2), [(1, "twin 1"), (1, "twin 2"), (3, "slow")]);
        assert_eq!(
            [report.rankings[0].level, report.rankings[2].level],
            [0.05 / 4.0, 0.05 / 3.0]
        );
    }

    #[test]
    fn the_parameter_that_drives_a_system_comes_first() {
        let report = report();
        let first = |system: Option<&str>, pattern| {
            let found = report
                .sensitivities
                .iter()
                .find(|it| it.system.as_deref() == system && it.pattern == pattern);
            found.unwrap().parameters[0].clone()
        };
        assert_eq!(first(Some("slow"), None), ["IO"]);
        assert_eq!(first(Some("twin 1"), None), ["I"]);
        assert_eq!(first(None, Some("vocabulary-adaptation")), ["I"]);
    }

    #[test]
    fn names_and_failures_stay_text_in_the_page() {
        let page = report().html();
        assert!(page.contains("&lt;i&gt;fragile") && page.contains("&lt;b&gt;no"));
        assert!(!page.contains("<i>") && !page.contains("<b>no"));
    }
}
