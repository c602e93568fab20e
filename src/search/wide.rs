//! Inner loops, compiled once for any processor and once for AVX2 with fused multiply-add.

use crate::vector::with_unit;

/// Runs `work` with AVX2 and FMA where the processor has them. Only what is inlined into `work` gains from that.
#[inline(always)]
pub(crate) fn widely<T>(work: impl FnOnce() -> T) -> T {
    with_unit!(|_unit| work())
}
