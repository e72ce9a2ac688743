//! Judges whether all that a template includes can go into a compiled file.

use super::{
    ast::Include,
    files::{File, Target, spell},
};
use crate::Options;
use alloc::{format, string::String, vec::Vec};
use pentad_vm::{ErrorKind, Fault, Limit, Result, Source};

pub fn survey(files: Vec<File>, options: &Options<'_>) -> Result<Vec<Fault>> {
    let mut warnings = Vec::new();
    for File { source, template, errors, targets, depth } in files {
        let mut failures: Vec<_> = errors.into_iter().take(1).collect();
        for (include, target) in template.includes.iter().zip(targets) {
            let target = if let Target::Settled(_, inner) = target { *inner } else { target };
            match target {
                Target::Refused(mut fault) => {
                    fault.source = None;
                    failures.push(fault.at(include.span));
                }
                Target::Deferred => return Err(refusal(include, &source, depth, options).in_source(&source)),
                Target::File(_) | Target::Settled(..) => {}
            }
        }
        for mut fault in failures.into_iter().map(|fault| fault.in_source(&source)) {
            if fault.is_fatal() {
                return Err(fault);
            }
            fault.help.get_or_insert_with(|| "the compiled file fails if it gets here".into());
            warnings.push(fault);
        }
    }
    Ok(warnings)
}

/// Why an include in a file that is `depth` includes deep was left to the run.
fn refusal(include: &Include, source: &Source, depth: u32, options: &Options<'_>) -> Fault {
    let Err(placeholder) = spell(&include.name, source, options) else {
        let limit = if depth >= options.limits.includes { Limit::Includes } else { Limit::Source };
        return Fault::limit(limit).at(include.span);
    };
    let variable = String::from_utf8_lossy(&source.text[placeholder.range()]);
    Fault::new(ErrorKind::Include, format!("this include cannot be packed, since its name depends on `{variable}`"))
        .at(include.span)
        .with_help(format!("settle the name with `--vars FILE` or `--set {variable}=VALUE`"))
        .with_subject(variable)
}
