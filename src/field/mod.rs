//! Fields built from a domain: its fractions, its residue rings, the prime fields and square roots.

pub(crate) mod crt;
pub(crate) mod fraction;
pub(crate) mod modular;
pub(crate) mod prime;
pub(crate) mod residue;
mod scan;
pub(crate) mod surd;
