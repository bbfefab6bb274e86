//! Native code for hot words. It knows the VM, and of the rest only what `Runtime` offers.

mod allowance;
mod arena;
mod cache;
mod context;
mod convention;
mod entry;

mod helpers;
mod ir;
mod lower;
mod policy;
mod runtime;
mod tier;
mod translate;
mod tuning;
mod verify;

pub use entry::enter;
#[cfg(test)]
pub use lower::IS_SUPPORTED;
pub use policy::Strategy;
pub use runtime::Runtime;
pub use tier::Jit;
