//! Finds includes that would fail, code that vanishes with a directive's line, and comparisons that no data can pass.

use super::{
    ast::{Condition, OperandKind, Piece},
    files::{File, Target},
};
use alloc::{format, vec::Vec};
use pentad_vm::{BinaryOperator, ErrorKind, Fault, Kind, Span};

pub fn files(files: Vec<File>) -> Vec<Fault> {
    let mut all = Vec::new();
    for (index, File { source, template, errors, targets, .. }) in files.into_iter().enumerate() {
        let mut warnings = errors;
        for (include, target) in template.includes.iter().zip(targets) {
            if let Target::Refused(mut fault) = target {
                fault.source = None;
                warnings.push(fault.at(include.span));
            }
        }
        for warning in &mut warnings {
            warning.kind = ErrorKind::Suspicious;
            warning.help.get_or_insert_with(|| "mend this, or rendering fails when it gets here".into());
        }
        warnings.extend(template.dropped.iter().filter_map(|sides| check_dropped(*sides, &source.text)));
        check_pieces(&template.pieces, &mut warnings);
        warnings.sort_by_key(|warning| warning.span);
        all.extend(warnings.into_iter().map(|warning| if index == 0 { warning } else { warning.in_source(&source) }));
    }
    all
}

/// Anything beside a conditional directive is lost, which is harmless only in a comment.
fn check_dropped(sides: [Span; 2], text: &[u8]) -> Option<Fault> {
    let (first, side) = sides.into_iter().find_map(|side| {
        let mut cursor = crate::syntax::Cursor { text: &text[..side.end as usize], position: side.start as usize };
        cursor.skip_white_space();
        Some((cursor.peek()?, Span::new(cursor.position, cursor.text.trim_ascii_end().len())))
    })?;
    (first != b'#').then(|| {
        Fault::new(ErrorKind::Suspicious, "this text is dropped together with the directive on its line")
            .at(side)
            .with_help("move it to a line of its own")
    })
}

fn check_pieces(pieces: &[Piece], warnings: &mut Vec<Fault>) {
    for piece in pieces {
        if let Piece::If(block) = piece {
            for arm in &block.arms {
                warnings.extend(check_condition(&arm.condition));
                check_pieces(&arm.body, warnings);
            }
            check_pieces(&block.otherwise, warnings);
        }
    }
}

fn check_condition(condition: &Condition) -> Option<Fault> {
    let (operator, operand) = condition.comparison.as_ref()?;
    let (what, help) = match operand.kind {
        _ if matches!(operator, BinaryOperator::Equal | BinaryOperator::NotEqual) => return None,
        OperandKind::Text(_) => ("a string", "write a number or a version without quotes, as in `2.5` or `v5.23.0`"),
        OperandKind::Constant(value) if matches!(value.kind(), Kind::Bool(_)) => ("a boolean", "use `==` or `!=`"),
        _ => return None,
    };
    let message = format!("`{}` cannot compare anything with {what}", operator.spelling());
    Some(Fault::new(ErrorKind::Suspicious, message).at(condition.span).with_help(help))
}
