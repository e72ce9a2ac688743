//! Times rival implementations in turns, checks that they agree, and counts their allocations.

use crate::Result;
use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
    fmt::Debug,
    hint::black_box,
    time::{Duration, Instant},
};

/// Each rival's figure is its best of this many turns, which alternate so that drift in the machine hits all alike.
const TURNS: usize = 40;
const TURN: Duration = Duration::from_millis(5);

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    static BYTES: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        BYTES.set(BYTES.get().wrapping_add(layout.size()));
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        BYTES.set(BYTES.get().wrapping_sub(layout.size()));
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        BYTES.set(BYTES.get().wrapping_add(size).wrapping_sub(layout.size()));
        unsafe { System.realloc(block, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The bytes of heap that what `make` gives holds, its own size included.
pub fn heap_of<T>(make: impl FnOnce() -> T) -> usize {
    let before = BYTES.get();
    let _held = black_box(Box::new(make()));
    BYTES.get().wrapping_sub(before)
}

/// Runs every case of a workload once.
type Pass<'a> = Box<dyn FnMut() + 'a>;

/// One workload, whose cases are numbered, and the engines that do it.
pub struct Contest<'a, T> {
    workload: &'static str,
    cases: usize,
    expected: Option<Vec<T>>,
    are_equal: fn(&T, &T) -> bool,
    rivals: Vec<(&'static str, Pass<'a>)>,
}

impl<'a, T: Debug> Contest<'a, T> {
    pub fn new(workload: &'static str, cases: usize, are_equal: fn(&T, &T) -> bool) -> Self {
        Self { workload, cases, expected: None, are_equal, rivals: Vec::new() }
    }

    /// Enters an engine, whose results must be those of the first. One that enters twice is given its better time.
    pub fn enter(&mut self, engine: &'static str, mut work: impl FnMut(usize) -> Result<T> + 'a) -> Result<()> {
        let results = (0..self.cases).map(&mut work).collect::<Result<Vec<_>>>()?;
        let mut pairs = self.expected.iter().flatten().zip(&results);
        if let Some((expected, found)) = pairs.find(|(expected, found)| !(self.are_equal)(expected, found)) {
            return Err(format!("{}: {engine} gives {found:?}, not {expected:?}", self.workload).into());
        }
        self.expected.get_or_insert(results);
        let cases = self.cases;
        self.rivals
            .push((engine, Box::new(move || (0..cases).for_each(|case| _ = black_box(work(black_box(case)).ok())))));
        Ok(())
    }

    pub fn report(mut self) {
        let mut best = vec![(f64::MAX, 0.0); self.rivals.len()];
        for _ in 0..TURNS {
            for ((_, pass), (time, allocations)) in self.rivals.iter_mut().zip(&mut best) {
                let (start, before, mut runs) = (Instant::now(), ALLOCATIONS.get(), 0.0);
                while start.elapsed() < TURN {
                    pass();
                    runs += self.cases as f64;
                }
                *time = time.min(start.elapsed().as_secs_f64() * 1e9 / runs);
                *allocations = (ALLOCATIONS.get() - before) as f64 / runs;
            }
        }
        let mut results: Vec<_> = self.rivals.iter().map(|(engine, _)| *engine).zip(best).collect();
        results.sort_by(|(left, (first, _)), (right, (second, _))| left.cmp(right).then(first.total_cmp(second)));
        results.dedup_by_key(|(engine, _)| *engine);
        for (engine, (time, allocations)) in results {
            println!("{0} {engine} ns {time}\n{0} {engine} allocations {allocations}", self.workload);
        }
    }
}
