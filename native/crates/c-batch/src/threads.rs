//! Runs work where it can neither overflow the caller's stack nor unwind into it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// Only what is used takes memory. A build without optimisation has far larger frames.
const STACK_BYTES: usize = if cfg!(debug_assertions) { 128 << 20 } else { 16 << 20 };

/// An error is a message for the user.
pub fn catching<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        format!("the compiler stopped, by a fault of its own: {}", text.unwrap_or("a panic"))
    })
}

/// The result of `work` for each index below `count`. Each thread has a state, which is made anew after a panic.
pub fn map<State: Default, T: Send + Sync>(
    count: usize,
    threads: usize,
    work: impl Fn(&mut State, usize) -> T + Sync,
) -> Vec<Result<T, String>> {
    let results: Vec<_> = (0..count).map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let drain = || {
        let mut state = None;
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && let Some(place) = results.get(index)
        {
            let result = catching(|| work(state.get_or_insert_default(), index));
            state.take_if(|_| result.is_err());
            place.get_or_init(|| result);
        }
    };
    run_on(threads.min(count), &drain);
    results.into_iter().map(|it| it.into_inner().unwrap_or_else(|| Err("no thread could be started".into()))).collect()
}

pub fn once<T: Send + Sync>(work: impl Fn() -> Result<T, String> + Sync) -> Result<T, String> {
    map(1, 1, |(), _| work()).remove(0).flatten()
}

/// On as many of the threads as the system will start.
fn run_on(threads: usize, work: &(dyn Fn() + Sync)) {
    thread::scope(|scope| {
        let start = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok();
        // The scope alone would not wait for the threads to end, and the caller may be about to unload the library.
        for thread in (0..threads).map_while(start).collect::<Vec<_>>() {
            drop(thread.join());
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_costs_one_result_and_the_state() {
        let results = map(4, 1, |calls: &mut u32, index| {
            *calls += 1;
            assert!(index != 2, "at {index}");
            *calls
        });
        assert_eq!(results, [Ok(1), Ok(2), Err("the compiler stopped, by a fault of its own: at 2".into()), Ok(1)]);
    }
}
