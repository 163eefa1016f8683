//! The individuals that the ontologies name, and the ways of saying that somebody has a hobby.

use super::Dialect;
use crate::random::Random;

/// One of the 18 interests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interest(u32);

/// The sports come first, beginning with those that have classes of their own.
#[rustfmt::skip]
const INTERESTS: [&str; 18] = [
    "Baseball", "BasketBall", "Swimming", "Tennis", "AmericanFootball", "Kickboxing", "Soccer",
    "Classic_Music", "Pop_Music", "Rock_and_Roll", "Movie", "Painting", "PC_Game", "Reading",
    "Shopping", "StampCollecting", "Travelling", "Video_Game",
];
const SPORTS: u32 = 7;
const SPORTS_WITH_FAN_CLASS: u32 = 4;
const SPORTS_WITH_LOVER_CLASS: u32 = 3;

/// The academic subjects, written as published.
#[rustfmt::skip]
pub(super) const SUBJECTS: [&str; 40] = [
    "Astronomy", "Biology", "Chemistry", "Computer_Science", "Geosciences", "Marine_Science",
    "Materials_Science", "Mathematics", "Physics", "Statistics",
    "Aeronautical_Engineering", "Biomedical_Engineering", "Chemical_Engineering", "Civil_Engineering",
    "Computer_Engineering", "Electrical_Engineering", "Industry_Engineering",
    "Materical_Science_Engineering", "Mechanical_Engineering", "Petroleuml_Engineering",
    "Architecture", "Asian_Arts", "Drama", "Latin_Arts", "Media_Arts_And_ciences", "Medieval_Arts",
    "Modern_Arts", "Musics", "Performing_Arts", "Theatre_and_Dance",
    "Anthropology", "Economics", "English", "History", "Humanities", "Linguistics",
    "Modern_Languages", "Philosophy", "Psychology", "Religions",
];

impl Interest {
    pub fn draw(random: &mut Random) -> Self {
        Self(random.below(INTERESTS.len() as u32))
    }

    pub fn name(self) -> &'static str {
        INTERESTS[self.0 as usize]
    }
}

/// A statement that somebody has a hobby. Each form takes another inference to become `like`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hobby {
    Like(Interest),
    Love(Interest),
    CrazyAbout(Interest),
    /// Membership of a class such as `SwimmingLover`.
    LoverOf(Interest),
    /// Membership of a class such as `TennisFan`.
    FanOf(Interest),
    /// Likes a sport that is not named.
    SportsLover,
    /// Is crazy about a sport that is not named.
    SportsFan,
}

impl Hobby {
    pub fn draw(dialect: Dialect, random: &mut Random) -> Self {
        match (random.below(14), dialect) {
            (0..5, _) => Self::Like(Interest::draw(random)),
            (5..7, _) => Self::Love(Interest::draw(random)),
            (7..9, _) => Self::CrazyAbout(Interest::draw(random)),
            (9..11, Dialect::Dl) => Self::LoverOf(Interest(random.below(SPORTS_WITH_LOVER_CLASS))),
            (11, Dialect::Dl) => Self::FanOf(Interest(random.below(SPORTS_WITH_FAN_CLASS))),
            (9..11 | 12, _) => Self::SportsLover,
            _ => Self::SportsFan,
        }
    }

    /// The interest, if the statement names it.
    pub fn interest(self) -> Option<Interest> {
        match self {
            Self::Like(it)
            | Self::Love(it)
            | Self::CrazyAbout(it)
            | Self::LoverOf(it)
            | Self::FanOf(it) => Some(it),
            Self::SportsLover | Self::SportsFan => None,
        }
    }

    pub fn is_sport(self) -> bool {
        self.interest().is_none_or(|interest| interest.0 < SPORTS)
    }
}
