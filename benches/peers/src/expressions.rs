//! Binding a prepared row, running a compiled expression and reading its result; and compiling the expressions.

use crate::{
    Result,
    measure::Contest,
    rows::{ROWS, Row, rows},
};
use fasteval::{Compiler, Evaler};
use pentad::{Engine, Language};
use rhai::{Dynamic, grain};
use std::{cell::Cell, collections::HashMap, rc::Rc};

const RULE: &str = r#"temp > 20 && humidity < 60 || mode == "away""#;
const ARITH: &str = "(price * qty * (1 - discount) + shipping) / 100";
const ACCESS: &str = r#"user.age >= 18 && user.country == "NL""#;

const RULE_NAMES: [&str; 3] = ["temp", "humidity", "mode"];
const ARITH_NAMES: [&str; 4] = ["price", "qty", "discount", "shipping"];

/// cel does not mix integers and floats in arithmetic.
const CEL_ARITH: &str = "(price * qty * (1.0 - discount) + shipping) / 100.0";
/// fasteval has numbers only, so the mode is given as 1 for away.
const FASTEVAL_RULE: &str = "temp > 20 && humidity < 60 || mode == 1";

/// The engines that are shared between workloads.
struct Peers {
    pentad: Engine,
    lua: mlua::Lua,
    rhai: rhai::Engine,
}

pub fn run() -> Result<()> {
    let (rows, mut rhai) = (rows(), rhai::Engine::new());
    rhai.set_optimization_level(rhai::OptimizationLevel::Simple);
    let peers = Peers { pentad: Engine::new(), lua: mlua::Lua::new(), rhai };
    rule(&peers, &rows)?;
    arith(&peers, &rows)?;
    access(&peers, &rows)?;
    compile(&peers)
}

fn in_lua(parameters: &str, expression: &str) -> String {
    format!("local {parameters} = ... return {}", expression.replace("&&", "and").replace("||", "or"))
}

fn rule(peers: &Peers, rows: &[Row]) -> Result<()> {
    let mut contest = Contest::new("rule", ROWS, bool::eq);
    contest
        .enter("native", |row| Ok(rows[row].temp > 20.0 && rows[row].humidity < 60.0 || rows[row].mode == "away"))?;

    let (script, mut context) = (peers.pentad.compile(Language::Sel, RULE)?, peers.pentad.context());
    let (temp, humidity, mode) = (context.variable("temp")?, context.variable("humidity")?, context.variable("mode")?);
    contest.enter("pentad", move |row| {
        context.bind(temp, rows[row].temp)?;
        context.bind(humidity, rows[row].humidity)?;
        context.bind(mode, rows[row].mode)?;
        Ok(context.evaluate(&script)?)
    })?;

    let function = peers.lua.load(in_lua(&RULE_NAMES.join(","), RULE)).into_function()?;
    let modes = rows.iter().map(|row| peers.lua.create_string(row.mode)).collect::<mlua::Result<Vec<_>>>()?;
    contest.enter("mlua", move |row| Ok(function.call((rows[row].temp, rows[row].humidity, &modes[row]))?))?;

    let numbers = rows.iter().map(|row| [row.temp, row.humidity, f64::from(row.mode == "away")]).collect();
    let mut evaluate = fasteval(FASTEVAL_RULE, RULE_NAMES, numbers)?;
    contest.enter("fasteval", move |row| Ok(evaluate(row)? != 0.0))?;

    let values = rows.iter().map(|row| [row.temp.into(), row.humidity.into(), row.mode.into()]).collect();
    enter_rhai(&mut contest, &peers.rhai, RULE, RULE_NAMES, values)?;
    let values = rows.iter().map(|row| [row.temp.into(), row.humidity.into(), row.mode.into()]).collect();
    let mut evaluate = cel(RULE, RULE_NAMES, values)?;
    contest.enter("cel", move |row| Ok(evaluate(row)? == cel::Value::Bool(true)))?;
    contest.report();
    Ok(())
}

fn arith(peers: &Peers, rows: &[Row]) -> Result<()> {
    // fasteval reorders the operations, which changes the last digits.
    let mut contest = Contest::new("arith", ROWS, |left: &f64, right| (left - right).abs() < 1e-9);
    contest.enter("native", |row| {
        let [price, quantity, discount, shipping] = rows[row].order;
        Ok((price * quantity * (1.0 - discount) + shipping) / 100.0)
    })?;

    let (script, mut context) = (peers.pentad.compile(Language::Sel, ARITH)?, peers.pentad.context());
    let variables = ARITH_NAMES.iter().map(|name| context.variable(name)).collect::<pentad::Result<Vec<_>>>()?;
    contest.enter("pentad", move |row| {
        for (&variable, value) in variables.iter().zip(rows[row].order) {
            context.bind(variable, value)?;
        }
        Ok(context.evaluate(&script)?)
    })?;

    let function = peers.lua.load(in_lua(&ARITH_NAMES.join(","), ARITH)).into_function()?;
    contest.enter("mlua", move |row| Ok(function.call(<(f64, f64, f64, f64)>::from(rows[row].order))?))?;
    contest.enter("fasteval", fasteval(ARITH, ARITH_NAMES, rows.iter().map(|row| row.order).collect())?)?;
    enter_rhai(
        &mut contest,
        &peers.rhai,
        ARITH,
        ARITH_NAMES,
        rows.iter().map(|row| row.order.map(Into::into)).collect(),
    )?;
    let mut evaluate = cel(CEL_ARITH, ARITH_NAMES, rows.iter().map(|row| row.order.map(Into::into)).collect())?;
    contest
        .enter("cel", move |row| Ok(if let cel::Value::Float(total) = evaluate(row)? { total } else { f64::NAN }))?;
    contest.report();
    Ok(())
}

/// Every engine gets each row's record prepared in its own form.
fn access(peers: &Peers, rows: &[Row]) -> Result<()> {
    let mut contest = Contest::new("access", ROWS, bool::eq);
    contest.enter("native", |row| Ok(rows[row].age >= 18 && rows[row].country == "NL"))?;

    let (script, mut context) = (peers.pentad.compile(Language::Sel, ACCESS)?, peers.pentad.context());
    let (user, mut records) = (context.variable("user")?, Vec::new());
    for (index, row) in rows.iter().enumerate() {
        records.push(context.variable(&format!("row{index}"))?);
        context.bind(
            records[index],
            pentad::Value::map([("age", pentad::Value::Int(row.age)), ("country", row.country.into())]),
        )?;
    }
    contest.enter("pentad", move |row| {
        context.assign(user, records[row])?;
        Ok(context.evaluate(&script)?)
    })?;

    let (function, mut tables) = (peers.lua.load(in_lua("user", ACCESS)).into_function()?, Vec::new());
    for row in rows {
        let table = peers.lua.create_table_from([("age", row.age)])?;
        table.set("country", row.country)?;
        tables.push(table);
    }
    contest.enter("mlua", move |row| Ok(function.call(&tables[row])?))?;

    let record = |row: &Row| rhai::Map::from([("age".into(), row.age.into()), ("country".into(), row.country.into())]);
    enter_rhai(
        &mut contest,
        &peers.rhai,
        ACCESS,
        ["user"],
        rows.iter().map(|row| [Dynamic::from_map(record(row)).into_shared()]).collect(),
    )?;
    let record = |row: &Row| HashMap::from([("age", cel::Value::from(row.age)), ("country", row.country.into())]);
    let mut evaluate = cel(ACCESS, ["user"], rows.iter().map(|row| [record(row).into()]).collect())?;
    contest.enter("cel", move |row| Ok(evaluate(row)? == cel::Value::Bool(true)))?;
    contest.report();
    Ok(())
}

fn compile(peers: &Peers) -> Result<()> {
    for (workload, text, parameters) in [
        ("compile-rule", RULE, RULE_NAMES.join(",")),
        ("compile-arith", ARITH, ARITH_NAMES.join(",")),
        ("compile-access", ACCESS, "user".into()),
    ] {
        let (lua, mut contest) = (in_lua(&parameters, text), Contest::new(workload, 16, <()>::eq));
        contest.enter("pentad", |_| Ok(peers.pentad.compile(Language::Sel, text).map(drop)?))?;
        contest.enter("mlua", |_| Ok(peers.lua.load(&lua).into_function().map(drop)?))?;
        contest.enter("rhai", |_| Ok(peers.rhai.compile_expression(text).map(drop)?))?;
        contest.enter("cel", |_| Ok(cel::Program::compile(text).map(drop).map_err(|errors| errors.to_string())?))?;
        contest.report();
    }
    Ok(())
}

/// fasteval is fastest with variables bound by address.
fn fasteval<const N: usize>(
    text: &str,
    names: [&str; N],
    rows: Vec<[f64; N]>,
) -> Result<impl FnMut(usize) -> Result<f64> + use<N>> {
    let (places, mut slab) = (Rc::new([const { Cell::new(0.0) }; N]), fasteval::Slab::new());
    for (name, place) in names.iter().zip(places.iter()) {
        // SAFETY: the closure below keeps the places alive for as long as the slab.
        unsafe { slab.ps.add_unsafe_var((*name).into(), &*place.as_ptr()) };
    }
    let compiled = fasteval::Parser::new().parse(text, &mut slab.ps)?.from(&slab.ps).compile(&slab.ps, &mut slab.cs);
    Ok(move |row: usize| {
        places.iter().zip(rows[row]).for_each(|(place, value)| place.set(value));
        Ok(compiled.eval(&slab, &mut fasteval::EmptyNamespace)?)
    })
}

/// Enters both of Rhai's evaluators.
fn enter_rhai<'a, T: Clone + std::fmt::Debug + 'static, const N: usize>(
    contest: &mut Contest<'a, T>,
    engine: &'a rhai::Engine,
    text: &str,
    names: [&'static str; N],
    rows: Vec<[Dynamic; N]>,
) -> Result<()> {
    let (tree, rows) = (engine.compile_expression(text)?, Rc::new(rows));
    let program = grain::Compiler::new().compile(&tree);
    let bind = move |scope: &mut rhai::Scope, row: usize| {
        scope.clear();
        names.iter().zip(&rows[row]).for_each(|(name, value)| _ = scope.push_dynamic(*name, value.clone()));
    };
    let (mut scope, bind_again) = (rhai::Scope::new(), bind.clone());
    contest.enter("rhai", move |row| {
        bind(&mut scope, row);
        Ok(engine.eval_ast_with_scope(&mut scope, &tree)?)
    })?;
    let (mut scope, mut machine) = (rhai::Scope::new(), grain::Vm::new(engine));
    contest.enter("rhai", move |row| {
        bind_again(&mut scope, row);
        Ok(machine.eval_with_scope(&mut scope, &program)?.cast())
    })
}

fn cel<const N: usize>(
    text: &str,
    names: [&'static str; N],
    rows: Vec<[cel::Value; N]>,
) -> Result<impl FnMut(usize) -> Result<cel::Value> + use<N>> {
    let (program, mut context) =
        (cel::Program::compile(text).map_err(|errors| errors.to_string())?, cel::Context::default());
    Ok(move |row: usize| {
        names.iter().zip(&rows[row]).for_each(|(name, value)| context.add_variable_from_value(*name, value.clone()));
        Ok(program.execute(&context)?)
    })
}
