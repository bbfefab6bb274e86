//! Which words `execute` has lately run, and where each was to return. It guides guesses, and may forget.

const BUCKETS: usize = 127;
const BUCKET_SIZE: usize = 8;

/// A return address and a word.
type Execution = [u32; 2];

/// A hash table by return address. Each bucket has its newest first.
pub struct Executions(Box<[[Execution; BUCKET_SIZE]; BUCKETS]>);

impl Executions {
    pub fn new() -> Self {
        Self(Box::new([[[0; _]; _]; _]))
    }

    /// The words that were executed and were to return to this cell, in the order that they first came.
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
