//! Rendering a generated robot script of 50 KB with 60 placeholders and directives.

use crate::{Result, measure::Contest};
use pentad::{Context, Engine, Language};
use std::{collections::BTreeMap, fmt::Write};

const SECTIONS: usize = 12;

/// Each section has two placeholders and three directives.
fn robot_script() -> Result<String> {
    let mut text = String::new();
    for section in 0..SECTIONS {
        writeln!(text, "def move_{section}():\n  socket_open(\"{{{{ host }}}}\", {{{{ port_{section} }}}})")?;
        for line in 0..56 {
            writeln!(text, "  movej([0.{line:03}, -1.571, 1.{section:03}, 0.0, 1.571, 0.0], a=1.2, v=0.25, r=0.01)")?;
        }
        let condition = if section % 2 == 0 { "has_tool".into() } else { format!("port_{section} > 30005") };
        writeln!(text, "{{% if {condition} %}}\n  set_tool_voltage(24)\n{{% else %}}\n  sync()\n{{% endif %}}\nend")?;
    }
    Ok(text)
}

fn ports() -> impl Iterator<Item = (String, i64)> {
    (0..SECTIONS).map(|section| (format!("port_{section}"), 30_000 + section as i64))
}

fn context(engine: &Engine) -> Result<Context> {
    let mut context = engine.context();
    context.set("host", "robot-cell-7.plant.example")?;
    context.set("has_tool", true)?;
    ports().try_for_each(|(name, port)| context.set(&name, port))?;
    Ok(context)
}

fn environment() -> Result<minijinja::Environment<'static>> {
    let mut environment = minijinja::Environment::new();
    environment.set_syntax(minijinja::syntax::SyntaxConfig::builder().trim_blocks(true).build()?);
    Ok(environment)
}

/// `render` and `compile-render` reuse an output buffer, which is each engine's fastest way; `render-string` gives a new
/// `String` each time.
pub fn run() -> Result<()> {
    let (text, engine) = (robot_script()?, Engine::new());
    let mut data: BTreeMap<_, _> = ports().map(|(name, port)| (name, minijinja::Value::from(port))).collect();
    data.extend([("host".into(), "robot-cell-7.plant.example".into()), ("has_tool".into(), true.into())]);
    let (data, jinja) = (minijinja::Value::from(data), environment()?);
    let (script, template) = (engine.compile(Language::Template, &text)?, jinja.template_from_str(&text)?);
    let (mut variables, mut buffer) = (context(&engine)?, Vec::new());
    let mut into_buffer = |template: &minijinja::Template| -> Result<usize> {
        buffer.clear();
        template.render_captured_to(data.clone(), &mut buffer)?;
        Ok(buffer.len())
    };
    let rendered = template.render(data.clone())?;

    // This one compares the whole text, and the others its length.
    let mut contest = Contest::new("render-string", 4, String::eq);
    contest.enter("native", |_| Ok(rendered.clone()))?;
    contest.enter("pentad", |_| Ok(variables.evaluate(&script)?))?;
    contest.enter("minijinja", |_| Ok(template.render(data.clone())?))?;
    contest.report();

    let mut contest = Contest::new("render", 4, usize::eq);
    contest.enter("pentad", |_| Ok(variables.render(&script)?.len()))?;
    contest.enter("minijinja", |_| Ok(template.render(data.clone())?.len()))?;
    contest.enter("minijinja", |_| into_buffer(&template))?;
    contest.report();

    let mut contest = Contest::new("compile-render", 4, usize::eq);
    contest.enter("pentad", |_| Ok(variables.render(&engine.compile(Language::Template, &text)?)?.len()))?;
    contest.enter("minijinja", |_| Ok(jinja.template_from_str(&text)?.render(data.clone())?.len()))?;
    contest.enter("minijinja", |_| into_buffer(&jinja.template_from_str(&text)?))?;
    contest.report();
    Ok(())
}
