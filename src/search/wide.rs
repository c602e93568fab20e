//! Inner loops, compiled once for any processor and once for AVX2.

/// Runs `work` with AVX2 where the processor has it. Only what is inlined into `work` gains from that.
#[inline(always)]
pub(super) fn widely<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has just been seen to support AVX2.
        #[allow(unsafe_code, reason = "a function with a target feature cannot be called otherwise")]
        return unsafe { with_avx2(work) };
    }
    work()
}
