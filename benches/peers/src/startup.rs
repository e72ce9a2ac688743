//! The time and heap of a new engine with a context.

use crate::{
    Result,
    measure::{Contest, heap_of},
};
use std::hint::black_box;

fn enter<T>(contest: &mut Contest<'_, ()>, engine: &'static str, make: fn() -> T) -> Result<()>
where
    T: 'static,
{
    println!("startup {engine} bytes {}", heap_of(make));
    contest.enter(engine, move |_| Ok(drop(black_box(make()))))
}

pub fn run() -> Result<()> {
    let mut contest = Contest::new("startup", 4, <()>::eq);
    enter(&mut contest, "pentad", || pentad::Engine::new().context())?;
    enter(&mut contest, "mlua", mlua::Lua::new)?;
    enter(&mut contest, "rhai", || (rhai::Engine::new(), rhai::Scope::new()))?;
    contest.report();
    Ok(())
}
