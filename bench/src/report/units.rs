//! Numbers for people.

/// In place of something that was not measured.
pub(super) const UNKNOWN: &str = "-";

pub(crate) fn count(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", count(number / 1000), number % 1000)
    }
}

pub(crate) fn time(milliseconds: f64) -> String {
    if milliseconds < 999.5 {
        measure(milliseconds, "ms")
    } else {
        measure(milliseconds / 1e3, "s")
    }
}

pub(super) fn bytes(bytes: u64) -> String {
    match bytes {
        0..1000 => format!("{bytes} B"),
        1000..999_500 => measure(bytes as f64 / 1e3, "kB"),
        999_500..999_500_000 => measure(bytes as f64 / 1e6, "MB"),
        _ => measure(bytes as f64 / 1e9, "GB"),
    }
}

/// Only exactly all is `1` and only exactly none is `0`, so one lost answer in a million shows.
pub(super) fn share(share: f64) -> String {
    if share == 0.0 || share == 1.0 {
        share.to_string()
    } else {
        format!("{:.3}", share.clamp(0.001, 0.999))
    }
}

pub(super) fn score(score: f64) -> String {
    format!("{score:.4}")
}

fn measure(value: f64, unit: &str) -> String {
    let decimals = usize::from(value < 99.95) + usize::from(value < 9.995);
    format!("{value:.decimals$} {unit}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_is_never_rounded_to_all_or_none() {
        assert_eq!(
            [1.0, 0.999_999, 1e-9, 0.0].map(share),
            ["1", "0.999", "0.001", "0"]
        );
    }

    #[test]
    fn measures_keep_three_digits() {
        assert_eq!(
            [0.051, 12.34, 999.7].map(time),
            ["0.05 ms", "12.3 ms", "1.00 s"]
        );
        assert_eq!([12, 123_456_789].map(bytes), ["12 B", "123 MB"]);
        assert_eq!(count(1_002_030), "1,002,030");
    }
}
