//! Printing the results as Markdown.

use super::process::Measure;

pub fn header(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn row(name: &str, cells: &[String]) {
    println!("| {name} | {} |", cells.join(" | "));
}

pub fn number(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".into(), |value| format!("{value:.decimals$}"))
}

pub fn seconds(measure: Option<Measure>) -> String {
    number(measure.map(|it| it.seconds), 3)
}

pub fn mebibytes(measure: Option<Measure>) -> String {
    number(measure.map(|it| it.resident_mib), 1)
}

pub fn ratio(own: Option<Measure>, peer: Option<Measure>) -> String {
    mean([(own, peer)].into_iter())
}

/// The geometric mean of the ratios of pairs of times.
pub fn mean(pairs: impl ExactSizeIterator<Item = (Option<Measure>, Option<Measure>)>) -> String {
    let count = pairs.len() as f64;
    let logarithms: Option<f64> = pairs.map(|(own, peer)| Some((own?.seconds / peer?.seconds).ln())).sum();
    number(logarithms.map(|sum| (sum / count).exp()), 2)
}
