//! `pentad repl`

mod completion;

use crate::{
    console, host, input,
    variables::{self, Variables, set_all},
};
use completion::Completion;
use pentad::{
    Context, Error, ErrorKind, Language, Result, Value,
    internal::{Entry, Repr, Session},
};
use rustyline::{CompletionType, Config, error::ReadlineError, history::FileHistory};
use std::{env, io::IsTerminal, path::PathBuf, process::ExitCode};

type Editor = rustyline::Editor<Completion, FileHistory>;

const HELP: &str = "\
:set NAME=VALUE  set a variable, as --set does
:vars            list the variables
:quit            leave, as Ctrl-D does
Tab completes a name. Ctrl-C drops the entry, or stops it if it is running.
";

/// Try a language line by line
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  pentad repl\n  pentad repl --lang sel --set temp=21.5",
    mut_arg("lang", |argument| argument.help("eve, sel, fscript, fscript2, pyi or template [default: fscript2]"))
)]
pub struct Arguments {
    #[command(flatten)]
    variables: Variables,
    /// Show the value of each part of each expression, and the branches taken
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    reading: input::Reading,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let (mut engine, language) =
        (arguments.reading.engine_for(true)?, arguments.reading.lang.unwrap_or(Language::Fscript2));
    host::declare(&mut engine, language);
    host::explain(&mut engine, arguments.explain);
    let mut context = engine.context();
    set_all(&mut context, &arguments.variables.read(&engine)?)?;
    let interrupter = context.interrupter();
    ctrlc::set_handler(move || interrupter.interrupt()).map_err(Error::host)?;
    let config = Config::builder().completion_type(CompletionType::List).build();
    let editor = Editor::with_config(config).map_err(Error::host)?;
    let mut repl = Repl { editor, context, language, session: Session::new(language) };
    let is_interactive = std::io::stdin().is_terminal();
    // A history that cannot be read or kept is no reason to refuse to work.
    let history = history_file(language).filter(|_| is_interactive);
    history.iter().for_each(|file| _ = repl.editor.load_history(file));
    if is_interactive {
        console::note(format_args!("Pentad {}, {language}. Type :help for help.", env!("CARGO_PKG_VERSION")));
    }
    let mut status = ExitCode::SUCCESS;
    while let Some(text) = repl.read()?.filter(|text| text.trim() != ":quit") {
        history.iter().for_each(|file| _ = repl.editor.append_history(file));
        if let Err(error) = repl.perform(&text) {
            let failure = console::report(error);
            status = if is_interactive { status } else { failure };
        }
        console::flush()?;
    }
    Ok(status)
}

fn history_file(language: Language) -> Option<PathBuf> {
    let state = ["XDG_STATE_HOME", "LOCALAPPDATA"].into_iter().filter_map(env::var_os).find(|it| !it.is_empty());
    let folder = state.map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("pentad");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join(format!("history-{language}")))
}

struct Repl {
    editor: Editor,
    context: Context,
    language: Language,
    session: Session,
}

impl Repl {
    /// Reads lines until they are a whole entry. There is none at the end of the input.
    fn read(&mut self) -> Result<Option<String>> {
        let names = [self.session.names(self.context.engine()), self.context.names()?].concat();
        self.editor.set_helper(Some(Completion::new(names)));
        let mut text = String::new();
        loop {
            let prompt = if text.is_empty() { format!("{}> ", self.language) } else { "... ".into() };
            match self.editor.readline(&prompt) {
                Ok(line) if text.is_empty() && line.trim().is_empty() => continue,
                Ok(line) => text += &line,
                Err(ReadlineError::Interrupted) => {
                    text.clear();
                    continue;
                }
                Err(ReadlineError::Eof) => return Ok(Some(text).filter(|text| !text.is_empty())),
                Err(error) => return Err(Error::host(error)),
            }
            if text.starts_with(':') || !self.session.is_incomplete(self.context.engine(), &text) {
                self.editor.add_history_entry(&text).map_err(Error::host)?;
                return Ok(Some(text));
            }
            text.push('\n');
        }
    }

    fn perform(&mut self, text: &str) -> Result<()> {
        let (command, rest) = text.trim().split_once(' ').unwrap_or((text.trim(), ""));
        match command {
            ":help" => console::print(HELP),
            ":vars" => self.context.names()?.iter().try_for_each(|name| {
                let value = self.context.get::<Value>(name)?.unwrap_or_default();
                console::print(format!("{name} = {}\n", value.to_json()))
            }),
            ":set" => {
                let (name, value) = variables::assignment(rest).map_err(|it| Error::new(ErrorKind::Usage, it))?;
                self.context.set(&name, variables::guess(self.context.engine(), &name, value.trim())?)
            }
            _ if command.starts_with(':') => {
                Err(Error::new(ErrorKind::Usage, format!("unknown command `{command}`")).with_help("try `:help`"))
            }
            _ => self.evaluate(text),
        }
    }

    fn evaluate(&mut self, text: &str) -> Result<()> {
        let context = &mut self.context;
        host::handle_warnings(context.engine_mut(), false);
        let Entry { script, has_value } = self.session.compile(context.engine(), text)?;
        context.interrupter().clear();
        let shown = match self.language {
            Language::Template => context.render(&script)?.to_vec(),
            _ if !has_value => return context.evaluate(&script),
            Language::Sel | Language::Pyi => context.evaluate::<Repr>(&script)?.0.into(),
            _ => match context.run(&script)? {
                Value::None => "undefined".into(),
                Value::Opaque(description) => description.into(),
                value => value.to_json().into(),
            },
        };
        console::print([&shown[..], b"\n"].concat())
    }
}
