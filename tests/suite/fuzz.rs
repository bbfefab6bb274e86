//! The fuzzers' targets, on a few seeds each, or as many as `QWC_SEEDS` says.

use crate::hostile;

fn try_seeds(target: fn(&[u8])) {
    for seed in 0..std::env::var("QWC_SEEDS").map_or(120, |count| count.parse().unwrap()) {
        let mut bytes = [0; 4096];
        fastrand::Rng::with_seed(seed).fill(&mut bytes);
        println!("seed {seed}");
        target(&bytes);
    }
}

#[test]
fn family_text() {
    try_seeds(hostile::family_text);
}

#[test]
fn standard_text() {
    try_seeds(hostile::standard_text);
}

#[test]
fn crafted_image() {
    try_seeds(hostile::crafted_image);
}

#[test]
fn arbitrary_cells() {
    try_seeds(hostile::arbitrary_cells);
}
