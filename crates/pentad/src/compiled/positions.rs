//! Where each instruction comes from in the script that a compiled file carries.
//!
//! Nothing relies on these being true: a span is cut to its text wherever it is shown.

use super::fields::Reader;
use alloc::sync::Arc;
use pentad_vm::{FunctionStart, Positions, Source, Span, bytecode::Operand};

pub fn read(reader: &mut Reader<'_>, files: &[Arc<Source>]) -> Option<Positions> {
    let span = |it: &mut Reader<'_>| Some(Span { start: it.number()?, end: it.number()? });
    let functions = reader.list(|it| {
        let (position, name) = (it.number()?, it.name()?);
        Some(FunctionStart { position, name, source: Arc::clone(files.get(it.number()? as usize)?) })
    })?;
    let spans = reader.list(span)?;
    let operands = reader.list(|it| Some((it.number()?, Operand(it.number()?.try_into().ok()?), span(it)?)))?;
    Some(Positions { functions, spans, operands })
}

#[cfg(feature = "compiler")]
pub fn write(writer: &mut super::fields::Writer, positions: &Positions, files: &[Arc<Source>]) {
    let indices: alloc::collections::BTreeMap<_, _> = files.iter().map(Arc::as_ptr).zip(0..).collect();
    writer
        .list(positions.functions.iter(), |it, FunctionStart { position, name, source }| {
            it.number(*position).bytes(name).number(indices.get(&Arc::as_ptr(source)).copied().unwrap_or(0))
        })
        .list(positions.spans.iter(), |it, span| it.number(span.start).number(span.end))
        .list(positions.operands.iter(), |it, (position, operand, span)| {
            it.number(*position).number(operand.0.into()).number(span.start).number(span.end)
        });
}
