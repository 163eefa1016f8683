//! One ranking from many.

use std::cmp::Reverse;
use std::collections::BTreeSet;

/// Sertel and Yılmaz's majoritarian compromise: groups of tied candidates, the best first.
///
/// A candidate's depth is the least *k* for which at least half of the ballots have it among their
/// first *k* places. A lesser depth wins, and then the number of such ballots. A ballot is a list of
/// groups too, in which tied candidates share the best of their places; it puts last whatever it omits.
pub(crate) fn majoritarian_compromise<T: Copy + Ord>(ballots: &[Vec<Vec<T>>]) -> Vec<Vec<T>> {
    let candidates: BTreeSet<T> = ballots.iter().flatten().flatten().copied().collect();
    let standing = |candidate: T| {
        let place = |ballot: &Vec<Vec<T>>| -> usize {
            ballot
                .iter()
                .take_while(|group| !group.contains(&candidate))
                .map(Vec::len)
                .sum()
        };
        let mut places: Vec<_> = ballots.iter().map(place).collect();
        places.sort_unstable();
        let depth = places[(places.len() - 1) / 2];
        (
            (
                depth,
                Reverse(places.partition_point(|&place| place <= depth)),
            ),
            candidate,
        )
    };
    let mut standings: Vec<_> = candidates.into_iter().map(standing).collect();
    standings.sort_unstable();
    standings
        .chunk_by(|a, b| a.0 == b.0)
        .map(|tied| tied.iter().map(|it| it.1).collect())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Groups are separated by spaces.
    fn elect(ballots: &[&str]) -> String {
        let ballot = |text: &&str| {
            text.split(' ')
                .map(|group| group.chars().collect())
                .collect()
        };
        let ranking = majoritarian_compromise(&Vec::from_iter(ballots.iter().map(ballot)));
        Vec::from_iter(ranking.into_iter().map(String::from_iter)).join(" ")
    }

    #[test]
    fn everybodys_second_choice_beats_a_first_choice_without_a_majority() {
        // Nobody has three first places. Within two, b has five; within three, c has five and a has three.
        assert_eq!(
            elect(&["a b c d", "a b c d", "c b d a", "c b a d", "d b c a"]),
            "b c a d"
        );
    }

    #[test]
    fn a_majoritys_first_choice_wins_however_much_the_rest_dislike_it() {
        assert_eq!(
            elect(&["a b c", "a b c", "a b c", "b c a", "b c a"]),
            "a b c"
        );
    }

    #[test]
    fn opposite_ballots_tie_and_an_omission_counts_as_last() {
        assert_eq!(elect(&["a b", "b a"]), "ab");
        assert_eq!(elect(&["c a b", "ab", "a b"]), "a b c");
        assert_eq!(elect(&[]), "");
    }
}
