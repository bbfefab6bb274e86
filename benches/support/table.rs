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
    number(own.zip(peer).map(|(own, peer)| own.seconds / peer.seconds), 2)
}

/// A time, and the time that it is compared with.
pub type Pair = (Option<Measure>, Option<Measure>);

/// Returns the geometric mean of the pairs' ratios, and the greatest ratio.
fn mean_and_worst(pairs: &[Pair]) -> Option<[f64; 2]> {
    let ratios: Vec<f64> =
        pairs.iter().map(|&(own, peer)| Some(own?.seconds / peer?.seconds)).collect::<Option<_>>()?;
    let logarithms: f64 = ratios.iter().map(|ratio| ratio.ln()).sum();
    Some([(logarithms / ratios.len() as f64).exp(), ratios.into_iter().fold(0.0, f64::max)])
}

pub fn summary(pairs: &[Pair]) -> String {
    mean_and_worst(pairs).map_or("-".into(), |[mean, worst]| format!("{mean:.2}; {worst:.2}"))
}
