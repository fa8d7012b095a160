//! Makes fresh memory cheaper to touch.
//!
//! A typical job lasts milliseconds, and a third of that goes on faults of small pages that are
//! used once. So the heap is kept in one piece that is never given back, and past its first
//! megabytes it is asked to use huge pages. Small jobs never get that far, and stay small.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(super) fn tune(most_megabytes: u64) {
    const SMALL_PAGES: usize = 2 << 20;
    const HUGE_PAGE: usize = 2 << 20;
    const RESERVE: usize = 256 << 20;
    // SAFETY: these calls change only how memory is provided, never its contents, and a failure of
    // any of them leaves the usual behaviour. The block is freed once, and never used.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, i32::MAX);
        // The next time that the heap grows, it takes the whole reserve, as address space only.
        libc::mallopt(
            libc::M_TOP_PAD,
            (most_megabytes / 8).saturating_mul(1 << 20).min(RESERVE as u64) as i32,
        );
        let start = (libc::sbrk(0) as usize + SMALL_PAGES).next_multiple_of(HUGE_PAGE);
        libc::free(std::hint::black_box(libc::malloc(SMALL_PAGES)));
        libc::mallopt(libc::M_TOP_PAD, HUGE_PAGE as i32);
        if let Some(length) = (libc::sbrk(0) as usize).checked_sub(start) {
            libc::madvise(start as *mut libc::c_void, length, libc::MADV_HUGEPAGE);
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) fn tune(_: u64) {}
