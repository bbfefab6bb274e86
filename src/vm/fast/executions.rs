//! A record of the words that `execute` has recently run, by return address. The native compiler uses it to
//! speculate on the target of an `execute`, so losing an entry is harmless.

const BUCKETS: usize = 127;
const BUCKET_SIZE: usize = 8;

/// A return address, and the cell number of the word that was executed.
type Execution = [u32; 2];

/// A hash table keyed by return address. Each bucket has its newest entry first.
pub struct Executions(Box<[[Execution; BUCKET_SIZE]; BUCKETS]>);

impl Executions {
    pub fn new() -> Self {
        Self(Box::new([[[0; _]; _]; _]))
    }

    /// Iterates over the words that were executed with this return address, in the order they were first
    /// seen.
    pub fn returning_to(&self, return_address: usize) -> impl Iterator<Item = usize> {
        let bucket = self.0[return_address % BUCKETS].iter().rev();
        bucket.filter(move |it| it[0] as usize == return_address).map(|it| it[1] as usize)
    }

    #[inline(always)]
    pub fn note(&mut self, return_address: i64, word: usize) {
        let execution: Execution = [return_address as u32, word as u32];
        let bucket: &mut [Execution; BUCKET_SIZE] = &mut self.0[execution[0] as usize % BUCKETS];
        if !bucket.contains(&execution) {
            bucket.copy_within(..BUCKET_SIZE - 1, 1);
            bucket[0] = execution;
        }
    }
}
