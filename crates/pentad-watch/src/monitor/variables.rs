//! The variables that the config defines as sel expressions.

use super::{
    names::{Name, Names},
    rules::Values,
};
use crate::report::problem;
use pentad::{
    Context, Engine, Error, ErrorKind, Language, Result, Script, Source, Value, Variable,
    internal::rules::compile_expression,
};

/// The names that sel knows by itself.
const BUILT_IN: [&str; 4] = ["str", "int", "float", "bool"];

/// The fields of one event. Of two with the same name, the later counts.
pub type Fields = Vec<(Name, Value)>;

pub fn find(fields: &Fields, wanted: Name) -> Option<&Value> {
    fields.iter().rev().find(|(name, _)| *name == wanted).map(|(_, value)| value)
}

/// Whether a value says anything. `null` and `NaN` leave the last one standing.
pub fn is_known(value: &Value) -> bool {
    *value != Value::None && value.as_float().is_none_or(f64::is_finite)
}

struct Definition {
    name: Name,
    script: Script,
    inputs: Vec<(Name, Variable)>,
    /// Whether the key depends on it, so that it is computed before the device is known.
    is_early: bool,
}

pub struct Definitions {
    all: Vec<Definition>,
    context: Context,
}

impl Definitions {
    pub fn new(engine: &Engine, table: &toml::Table, key: Option<Name>, names: &mut Names) -> Result<Self> {
        let (mut all, mut context) = (Vec::new(), engine.context());
        for (name, text) in table {
            let text = text.as_str().ok_or_else(|| {
                problem(format!("the config's variable `{name}` is not a sel expression")).with_help("put it in quotes")
            })?;
            let source = Source::new(Language::Sel, format!("variables.{name}"), text);
            let (script, read) = compile_expression(engine, &source)?;
            let read = read.iter().filter(|input| !BUILT_IN.contains(&input.as_str()));
            let inputs = read.map(|input| Ok((names.read(input), context.variable(input)?))).collect::<Result<_>>()?;
            all.push(Definition { name: names.read(name.trim_start_matches('$')), script, inputs, is_early: false });
        }
        let mut needed = Vec::from_iter(key);
        for definition in all.iter_mut().rev() {
            definition.is_early = needed.contains(&definition.name);
            needed.extend(definition.inputs.iter().filter(|_| definition.is_early).map(|(name, _)| name));
        }
        Ok(Self { all, context })
    }

    pub fn defines(&self, name: Name) -> bool {
        self.all.iter().any(|definition| definition.name == name)
    }

    /// Adds to an event the variables that it bears on: without the device's values those that the key needs, and with
    /// them the others. Gives the failures.
    pub fn compute(&mut self, fields: &mut Fields, latest: Option<&Values>) -> Vec<(Name, Error)> {
        let mut failures = Vec::new();
        for definition in self.all.iter().filter(|definition| definition.is_early == latest.is_none()) {
            let (name, inputs) = (definition.name, &definition.inputs);
            // `temp = "temp / 10"` must not divide its own result again.
            let converts = inputs.iter().any(|(input, _)| *input == name);
            let mut triggers = inputs.iter().filter(|(input, _)| !converts || *input == name);
            if !inputs.is_empty() && !triggers.any(|(input, _)| find(fields, *input).is_some()) {
                continue;
            }
            let result = definition.evaluate(&mut self.context, fields, latest);
            fields.retain(|(field, _)| !converts || *field != name);
            match result {
                // A constant is no news to a device that has it.
                Ok(value) if inputs.is_empty() && latest.and_then(|latest| latest.get(&name)) == Some(&value) => {}
                Ok(value) => fields.extend(is_known(&value).then_some((name, value))),
                // Messages of one device differ in what they hold.
                Err(error) if matches!(error.kind(), ErrorKind::UnknownVariable | ErrorKind::Key) => {}
                Err(error) if matches!(error.kind(), ErrorKind::Attribute | ErrorKind::Index) => {}
                Err(error) => failures.push((name, error)),
            }
        }
        failures
    }
}

impl Definition {
    fn evaluate(&self, context: &mut Context, fields: &Fields, latest: Option<&Values>) -> Result<Value> {
        for (name, variable) in &self.inputs {
            match find(fields, *name).or_else(|| latest?.get(name)) {
                Some(value) => context.bind(*variable, value)?,
                None => context.unbind(*variable)?,
            }
        }
        context.run(&self.script)
    }
}
