//! The three renderings of a study of data exchange.

use maud::{DOCTYPE, Markup, html};

use super::charts::{self, Bar, Scale};
use super::{table, units};
use crate::statistics::mean;
use crate::study::{Measure, Ranking, Setting, StudyReport, Verdict};

/// A header, and then the rows.
type Rows = Vec<Vec<String>>;

fn rows<const N: usize>(header: [&str; N], body: impl Iterator<Item = [String; N]>) -> Rows {
    [header.map(str::to_owned)]
        .into_iter()
        .chain(body)
        .map(Vec::from)
        .collect()
}

fn scope(ranking: &Ranking) -> &'static str {
    match ranking.patterns[..] {
        [pattern] => pattern,
        _ => "all patterns",
    }
}

fn probability(p: f64) -> String {
    if p < 0.001 {
        format!("{p:.1e}")
    } else {
        format!("{p:.3}")
    }
}

impl StudyReport {
    /// Tables for a terminal.
    pub fn table(&self) -> String {
        let tables = [
            self.places(),
            self.pairs(),
            self.samples(),
            self.influences(),
        ];
        let mut sections = vec![format!("MostoBM, by {}\n", self.measure)];
        sections.extend(
            tables
                .iter()
                .filter(|rows| rows.len() > 1)
                .map(|rows| table::align(rows)),
        );
        sections.push(self.failures().map(|failure| failure + "\n").collect());
        sections.retain(|section| !section.is_empty());
        sections.join("\n")
    }

    /// Every observation and every result, as JSON.
    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report's keys are strings") + "\n"
    }

    /// A page with charts. It has no scripts and loads nothing else.
    pub fn html(&self) -> String {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                (super::html::head("MostoBM study"))
                body {
                    h1 { "MostoBM study of " (self.measure) }
                    p.note { @for (name, value) in &self.design { span.setting { (name) " " b { (value) } } " " } }

                    h2 { "Ranking" }
                    p.note { "A system's rank is one more than the number of systems that are significantly better." }
                    (grid(&self.places()))
                    div.charts { @for ranking in &self.rankings { (self.ranking_chart(ranking)) } }
                    @if self.pairs().len() > 1 { h2 { "Wilcoxon's signed-rank tests" } (grid(&self.pairs())) }

                    h2 { "Influence of the parameters" }
                    p.note { "The table has the majoritarian compromise of the charts, which show ReliefF's weights." }
                    (grid(&self.influences()))
                    div.charts { @for setting in &self.settings { (self.influence_chart(setting)) } }

                    h2 { "Sampling" }
                    (grid(&self.samples()))
                    ul { @for failure in self.failures() { li { (failure) } } }
                }
            }
        };
        page.into_string()
    }

    fn amount(&self, value: f64) -> String {
        match self.measure {
            _ if value.is_nan() => units::UNKNOWN.to_owned(),
            Measure::PeakMemory => units::bytes(value as u64),
            Measure::CpuTime | Measure::WallTime => units::time(value),
        }
    }

    fn places(&self) -> Rows {
        let row = |ranking: &Ranking| {
            let places = ranking
                .places
                .iter()
                .map(|it| format!("{}. {}", it.rank, it.system));
            let test = ranking
                .kruskal_wallis
                .map(|it| [format!("{:.1}", it.statistic), probability(it.p_value)]);
            let [statistic, p_value] =
                test.unwrap_or_else(|| [units::UNKNOWN; 2].map(str::to_owned));
            let places = if ranking.places.is_empty() {
                "none accepted".to_owned()
            } else {
                Vec::from_iter(places).join(", ")
            };
            [
                scope(ranking).to_owned(),
                places,
                statistic,
                p_value,
                probability(ranking.level),
            ]
        };
        rows(
            ["pattern", "ranking", "Kruskal-Wallis H", "p", "level"],
            self.rankings.iter().map(row),
        )
    }

    fn pairs(&self) -> Rows {
        let body = self.rankings.iter().flat_map(|ranking| {
            ranking.pairs.iter().map(|it| {
                let relation = if it.is_significant {
                    "beats"
                } else {
                    "ties with"
                };
                [
                    scope(ranking).to_owned(),
                    format!("{} {relation} {}", it.better, it.worse),
                    it.scenarios.to_string(),
                    it.wilcoxon.statistic.to_string(),
                    probability(it.wilcoxon.p_value),
                ]
            })
        });
        rows(["pattern", "pair", "scenarios", "Wilcoxon W", "p"], body)
    }

    fn samples(&self) -> Rows {
        let row = |it: &Setting| {
            let verdict = match it.verdict {
                Verdict::Accepted => "accepted",
                Verdict::TooManyScenarios => "needs too many scenarios",
                Verdict::TooManyIterations => "needs too many rounds",
                Verdict::Failed { .. } => "failed",
            };
            [
                it.pattern.to_owned(),
                it.system.clone(),
                self.amount(mean(&it.values())),
                units::count(it.observations.len() as u64),
                format!(
                    "{} of {}",
                    units::count(it.needed),
                    units::count(it.configurations)
                ),
                it.iterations.to_string(),
                verdict.to_owned(),
            ]
        };
        rows(
            [
                "pattern",
                "system",
                "mean",
                "scenarios",
                "needed",
                "rounds",
                "verdict",
            ],
            self.settings.iter().map(row),
        )
    }

    fn influences(&self) -> Rows {
        let single = self
            .settings
            .iter()
            .filter(|it| !it.influences.is_empty())
            .map(|it| {
                let weights = it
                    .influences
                    .iter()
                    .map(|it| format!("{} {:.3}", it.parameter, it.weight));
                [
                    it.pattern.to_owned(),
                    it.system.clone(),
                    Vec::from_iter(weights).join(", "),
                ]
            });
        let combined = self.sensitivities.iter().map(|it| {
            [
                it.pattern.unwrap_or("all patterns").to_owned(),
                it.system.as_deref().unwrap_or("all systems").to_owned(),
                Vec::from_iter(it.parameters.iter().map(|tied| tied.join(" = "))).join(" > "),
            ]
        });
        rows(["pattern", "system", "influence"], combined.chain(single))
    }

    fn failures(&self) -> impl Iterator<Item = String> {
        self.settings.iter().filter_map(|it| {
            let Verdict::Failed {
                failure,
                parameters,
                seed,
            } = &it.verdict
            else {
                return None;
            };
            let parameters: String = parameters
                .iter()
                .map(|(symbol, value)| format!("{symbol}={value}, "))
                .collect();
            Some(format!(
                "{}, {} ({parameters}seed {seed}): {failure}",
                it.system, it.pattern
            ))
        })
    }

    /// Systems keep their order, and so their colours, in every chart.
    fn ranking_chart(&self, ranking: &Ranking) -> Markup {
        let systems = self
            .settings
            .iter()
            .filter(|it| it.pattern == ranking.patterns[0]);
        let bars: Vec<_> = systems
            .map(|setting| {
                let value = ranking
                    .places
                    .iter()
                    .find(|it| it.system == setting.system)
                    .map(|it| it.mean);
                Bar {
                    label: &setting.system,
                    value,
                    text: value.map_or("discarded".to_owned(), |it| self.amount(it)),
                }
            })
            .collect();
        let scale = Scale::linear(bars.iter().filter_map(|bar| bar.value));
        charts::bars(
            scope(ranking),
            &format!("mean {}", self.measure),
            scale,
            &bars,
        )
    }

    /// Parameters keep their order likewise. A negative weight has no bar.
    fn influence_chart(&self, setting: &Setting) -> Markup {
        let mut bars: Vec<_> = setting
            .influences
            .iter()
            .map(|it| Bar {
                label: it.parameter,
                value: Some(it.weight),
                text: format!("{:.3}", it.weight),
            })
            .collect();
        bars.sort_by_key(|bar| bar.label);
        let scale = Scale::linear(
            self.settings
                .iter()
                .flat_map(|it| &it.influences)
                .map(|it| it.weight),
        );
        html! { @if !bars.is_empty() { (charts::bars(&setting.system, setting.pattern, scale, &bars)) } }
    }
}

fn grid(rows: &Rows) -> Markup {
    html! {
        div.scroll { table {
            tr { @for column in &rows[0] { th scope="col" { (column) } } }
            @for row in &rows[1..] { tr { th scope="row" { (row[0]) } @for cell in &row[1..] { td { (cell) } } } }
        } }
    }
}
