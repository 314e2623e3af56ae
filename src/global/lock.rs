//! A lock that is only ever tried, never waited for.

#[cfg(not(target_arch = "x86"))]
pub(super) type Lock = spin::mutex::SpinMutex<()>;

#[cfg(target_arch = "x86")]
pub(super) use by_exchange::Lock;

/// `spin` needs compare-and-exchange, and a 386 has only `xchg`.
#[cfg(any(target_arch = "x86", test))]
mod by_exchange {
    use core::sync::atomic::AtomicBool;
    use core::sync::atomic::Ordering::{Acquire, Release};

    pub(in crate::global) struct Lock(AtomicBool);

    pub(in crate::global) struct Guard<'a>(&'a AtomicBool);

    impl Lock {
        pub const fn new((): ()) -> Self {
            Self(AtomicBool::new(false))
        }

        pub fn try_lock(&self) -> Option<Guard<'_>> {
            (!self.0.swap(true, Acquire)).then(|| Guard(&self.0))
        }
    }

    impl Drop for Guard<'_> {
        fn drop(&mut self) {
            self.0.store(false, Release);
        }
    }

    #[test]
    fn a_failed_try_leaves_the_lock_with_its_holder() {
        let lock = Lock::new(());
        let guard = lock.try_lock().unwrap();
        assert!(lock.try_lock().is_none() && lock.try_lock().is_none());
        drop(guard);
        assert!(lock.try_lock().is_some());
    }
}
