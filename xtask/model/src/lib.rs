//! A simulated machine with several processors and interrupts, on which loom explores the possible
//! interleavings of the global console.
//!
//! `library/` builds the library's own source against this crate, and `tests/` runs that.

pub mod atomic;

use atomic::Word;
use std::cell::{Cell, RefCell};
use std::{ptr, rc::Rc, sync::Mutex, sync::PoisonError};

/// The most atomics that one execution may use.
const MAX_ATOMICS: usize = 112;
/// Each pause lets the other processors run, so a wait that is not a deadlock needs few.
const MAX_PAUSES: u32 = 200;
const STACK_WORDS: usize = 0x1_0000;

// Loom runs all its threads on one real thread, so these are shared by the whole machine.
thread_local! {
    /// Loom's atomics, each with the address that it stands for, or 0 while it is spare.
    static MEMORY: RefCell<Vec<(usize, Rc<Word>)>> = const { RefCell::new(Vec::new()) };
}

#[derive(Default)]
struct Processor {
    number: Cell<usize>,
    pauses: Cell<u32>,
    interrupt: Cell<Option<Interrupt>>,
}

/// How many more atomic operations go by before a handler runs, and the handler.
type Interrupt = (u32, fn());

loom::thread_local!(static PROCESSOR: Processor = Processor::default());

/// Runs `execution` in every interleaving with at most `preemptions` forced switches between
/// processors, and with every value that the memory orderings allow a load to see.
pub fn check(preemptions: usize, execution: impl Fn() + Send + Sync + 'static) {
    // The console itself is in a real static.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _guard = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(preemptions);
    model.max_branches = 20_000;
    let execution = std::sync::Arc::new(execution);
    model.check(move || {
        MEMORY.set((0..MAX_ATOMICS).map(|_| (0, Rc::default())).collect());
        let execution = execution.clone();
        start(0, move || execution()).join().unwrap();
    });
}

/// Starts the processor that has this number.
pub fn start(number: usize, code: impl FnOnce() + Send + 'static) -> loom::thread::JoinHandle<()> {
    let run = move || {
        PROCESSOR.with(|this| this.number.set(number));
        code();
    };
    loom::thread::Builder::new().stack_size(STACK_WORDS).spawn(run).unwrap()
}

/// The number of the processor that is running.
pub fn processor_number() -> usize {
    PROCESSOR.with(|this| this.number.get())
}

/// Runs `handler` on this processor after `operations` more atomic operations.
pub fn interrupt_after(operations: u32, handler: fn()) {
    PROCESSOR.with(|this| this.interrupt.set(Some((operations, handler))));
}

/// Removes the handler of an interrupt that has not come yet.
pub fn take_pending_interrupt() -> Option<fn()> {
    PROCESSOR.with(|this| this.interrupt.take()).map(|(_, handler)| handler)
}

/// Stands in for `core::hint::spin_loop`. A wait that only its timeout would end is a failure.
pub fn spin_loop() {
    let pauses = PROCESSOR.with(|this| this.pauses.replace(this.pauses.get() + 1));
    assert!(pauses < MAX_PAUSES, "stall: processor {} waits in vain", processor_number());
    loom::thread::yield_now();
}

/// The loom atomic for `place`. Every operation calls this first, so interrupts are delivered here.
fn word_at<T>(place: &T) -> Rc<Word> {
    match PROCESSOR.with(|this| this.interrupt.take()) {
        Some((0, handler)) => handler(),
        Some((left, handler)) => interrupt_after(left - 1, handler),
        None => {}
    }
    let address = ptr::from_ref(place).addr();
    MEMORY.with_borrow_mut(|memory| {
        let entry = memory.iter_mut().find(|(owner, _)| [address, 0].contains(owner));
        let (owner, word) = entry.expect("the model needs more MAX_ATOMICS");
        *owner = address;
        word.clone()
    })
}
