//! Inner loops, compiled once for any processor and once for AVX2 with fused multiply-add.

/// Runs `work` with AVX2 and FMA where the processor has them. Only what is inlined into `work` gains from that.
#[inline(always)]
pub(crate) fn widely<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        #[target_feature(enable = "avx2,fma")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has just been seen to support both.
        #[allow(unsafe_code, reason = "a function with a target feature cannot be called otherwise")]
        return unsafe { with_avx2(work) };
    }
    work()
}
