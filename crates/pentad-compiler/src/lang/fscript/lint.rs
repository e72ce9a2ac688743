//! Finds what runs in fscript without an error, but not as its author meant.

use super::{
    ast::{Call, Expression, Function, Kind, LoopKind, Script, without_dollar},
    builtin::Builtin,
    literal::split_integer,
};
use crate::{Options, syntax::Cursor};
use alloc::{
    borrow::Cow,
    collections::BTreeSet,
    format,
    string::{String, ToString},
    vec::Vec,
};
use pentad_stdlib::decimal::parse_float;
use pentad_vm::{BinaryOperator, ErrorKind, Fault, Role, Span, UnaryOperator};

/// How many pairs of names one script may have compared for slips, so that the time stays linear in a huge one.
const MOST_COMPARISONS: usize = 1_000_000;

pub fn lint(script: &Script<'_>, options: &Options<'_>) -> Vec<Fault> {
    let mut linter = Linter {
        script,
        options,
        assigned: BTreeSet::new(),
        fractions: BTreeSet::new(),
        top_level_locals: BTreeSet::new(),
        locals: BTreeSet::new(),
        shared: BTreeSet::new(),
        reads: Vec::new(),
        is_in_function: false,
        is_in_loop: false,
        warnings: Vec::new(),
    };
    script.each_assignment(&mut |name, value| {
        linter.assigned.insert(name);
        if value.is_some_and(|value| linter.is_fraction(value)) {
            linter.fractions.insert(name);
        }
    });
    script.statements.iter().for_each(|statement| linter.expression(statement));
    linter.top_level_locals = core::mem::take(&mut linter.locals);
    script.functions().for_each(|function| linter.function(function));
    linter.names_read_as_text();
    linter.warnings.sort_by_key(|warning| warning.span);
    linter.warnings
}

struct Linter<'a> {
    script: &'a Script<'a>,
    options: &'a Options<'a>,
    /// Every name that the script gives a value, parameters included.
    assigned: BTreeSet<&'a [u8]>,
    /// Those that are given a fraction somewhere.
    fractions: BTreeSet<&'a [u8]>,
    top_level_locals: BTreeSet<&'a [u8]>,
    /// The locals declared so far in the function being read.
    locals: BTreeSet<&'a [u8]>,
    /// The variables of the context that the script writes.
    shared: BTreeSet<&'a [u8]>,
    /// Each bare name that is read from the context, and whether in a function.
    reads: Vec<(Span, bool)>,
    is_in_function: bool,
    is_in_loop: bool,
    warnings: Vec<Fault>,
}

impl<'a> Linter<'a> {
    fn warn(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.warnings.push(Fault::new(ErrorKind::Suspicious, message).at(span).with_help(help));
    }

    fn text(&self, span: Span) -> Cow<'a, str> {
        String::from_utf8_lossy(self.script.slice(span))
    }

    /// The variable that a name starts with.
    fn root(&self, name: &'a [u8]) -> &'a [u8] {
        name.split(|&byte| byte == b'.' && self.script.edition.is_current()).next().unwrap_or(name)
    }

    fn builtin(&self, call: &Call) -> Option<Builtin> {
        Builtin::find(self.script.edition, self.script.slice(call.callee), call.arguments.len())
    }

    fn function(&mut self, function: &Function) {
        if Builtin::find(self.script.edition, self.script.slice(function.name), 0).is_some() {
            let message = format!("this function is never called, because `{}` is built in", self.text(function.name));
            self.warn(function.name, message, "give it another name");
        }
        self.locals = function.parameters.iter().map(|&name| without_dollar(self.script.slice(name))).collect();
        self.assigned.extend(&self.locals);
        self.is_in_function = true;
        function.body.statements.iter().for_each(|statement| self.expression(statement));
    }

    fn expression(&mut self, expression: &Expression) {
        let span = expression.span;
        if let Some((name, _)) = self.script.assignment(expression)
            && !matches!(expression.kind, Kind::Declaration(..))
            && !self.locals.contains(self.root(name))
        {
            self.shared.insert(name);
        }
        match &expression.kind {
            Kind::Function(_) => return,
            Kind::Call(call) => return self.call(call, span),
            Kind::Loop(kind, head, body) => return self.loop_(*kind, &head.arguments, &body.statements),
            Kind::Name => self.name(span),
            Kind::Scalar(value) if !matches!(value.kind(), pentad_vm::Kind::Bool(_)) => self.number(span),
            Kind::Unary(UnaryOperator::Not, operand) => self.condition(operand),
            Kind::Conditional(parts) => self.condition(&parts[0]),
            Kind::If(branches) => {
                branches.iter().flat_map(|branch| &branch.condition).for_each(|condition| self.condition(condition));
            }
            Kind::Chain(first, links) => self.logic(first, links, span),
            Kind::Break | Kind::Continue if !self.is_in_loop => self.stray_jump(span),
            _ => {}
        }
        expression.each_child(&mut |child| self.expression(child));
        if let Kind::Declaration(name, _) = expression.kind {
            self.locals.insert(without_dollar(self.script.slice(name)));
        }
    }

    fn stray_jump(&mut self, span: Span) {
        let message = format!("`{}` does nothing outside the body of a loop", self.text(span));
        self.warn(span, message, "use `return` to leave a function or the script");
    }

    fn number(&mut self, span: Span) {
        let written = self.script.slice(span);
        let (is_negative, radix, digits) = split_integer(written);
        let is_float = written.contains(&b'.');
        let is_well_formed = if is_float {
            parse_float(written).is_some()
        } else {
            !digits.is_empty() && digits.iter().all(|&digit| char::from(digit).is_digit(radix))
        };
        let most = if is_negative { i64::MIN.unsigned_abs() } else { u64::MAX };
        let fits = || u64::from_str_radix(&String::from_utf8_lossy(digits), radix).is_ok_and(|size| size <= most);
        if !is_well_formed {
            let message = format!("`{}` is read only as far as it is a number", self.text(span));
            self.warn(span, message, "write numbers like `12`, `0.5`, `0xff` or `1.0e3`: an exponent needs a point");
        } else if !is_float && !fits() {
            self.warn(span, "this integer does not fit in 64 bits", "add `.0` to make it a float");
        }
    }

    fn name(&mut self, span: Span) {
        let name = self.script.slice(span);
        let mut after = Cursor { text: self.script.text, position: span.end as usize };
        while after.eat_blank() {}
        if after.eat("(") {
            let message = format!("`{}` is not called, because a blank stands before the `(`", self.text(span));
            return self.warn(span, message, "remove the blank, which only fscript2 allows");
        } else if name.starts_with(b".") {
            let message = format!("`{}` is a name, and so is read as text", self.text(span));
            return self.warn(span, message, "add a `0` before the point");
        }
        let is_register = !self.script.edition.is_current() && matches!(name, [b'a'..=b'd']);
        if !name.starts_with(b"$") && !is_register && !self.locals.contains(self.root(name)) {
            self.reads.push((span, self.is_in_function));
        }
    }

    /// The arguments of a form whose first is a name to use, and not one to read.
    fn after_name(&mut self, arguments: &[Expression]) {
        let is_named = arguments.first().is_some_and(|first| matches!(first.kind, Kind::Name));
        arguments[usize::from(is_named)..].iter().for_each(|argument| self.expression(argument));
    }

    fn loop_(&mut self, kind: LoopKind, head: &[Expression], body: &[Expression]) {
        let was_in_loop = core::mem::replace(&mut self.is_in_loop, false);
        if let (LoopKind::While | LoopKind::Until, [condition]) | (LoopKind::For, [_, condition, _]) = (kind, head) {
            self.condition(condition);
        }
        match kind {
            LoopKind::ForIn | LoopKind::Repeat => self.after_name(head),
            _ => head.iter().for_each(|part| self.expression(part)),
        }
        self.is_in_loop = true;
        body.iter().for_each(|statement| self.expression(statement));
        self.is_in_loop = was_in_loop;
    }

    fn call(&mut self, call: &Call, span: Span) {
        let arguments = &call.arguments[..];
        match self.builtin(call) {
            Some(builtin) if !builtin.counts(self.script.edition).contains(&arguments.len()) => {
                self.wrong_count(builtin, call, span);
            }
            Some(Builtin::Loop(kind)) => {
                let (head, body) = arguments.split_at(kind.head_length());
                return self.loop_(kind, head, body);
            }
            Some(Builtin::Set | Builtin::Get | Builtin::Unset) => return self.after_name(arguments),
            Some(Builtin::If) => arguments.chunks_exact(2).for_each(|arm| self.condition(&arm[0])),
            Some(Builtin::Unary(UnaryOperator::Not) | Builtin::Binary(BinaryOperator::And | BinaryOperator::Or)) => {
                arguments.iter().for_each(|operand| self.condition(operand));
            }
            _ => {}
        }
        arguments.iter().for_each(|argument| self.expression(argument));
    }

    fn wrong_count(&mut self, builtin: Builtin, call: &Call, span: Span) {
        let (name, given) = (self.text(call.callee), call.arguments.len());
        let (least, most) = builtin.counts(self.script.edition).into_inner();
        let (wanted, last) = match most {
            usize::MAX => (format!("at least {least}"), least),
            _ if most == least => (least.to_string(), least),
            _ => (format!("{least} to {most}"), most),
        };
        let message = format!("`{name}` takes {wanted} argument{}, not {given}", if last == 1 { "" } else { "s" });
        let help = match builtin {
            Builtin::If if given == 2 => "add `noop()` for when the condition is false",
            Builtin::If if given > 2 => "group the statements of a branch with `seq(..)`",
            _ if given < least => "add what is missing: as it stands, the call does nothing",
            _ => "remove what is extra: as it stands, the call does nothing",
        };
        self.warn(span, message, help);
    }

    fn logic(&mut self, first: &Expression, links: &[(BinaryOperator, Expression)], span: Span) {
        let has = |wanted| links.iter().any(|(operator, _)| *operator == wanted);
        if has(BinaryOperator::And) && has(BinaryOperator::Or) {
            let help = "add parentheses: `a || b && c` means `(a || b) && c` here";
            self.warn(span, "`&&` and `||` are mixed without parentheses, and neither binds tighter", help);
        }
        for (index, (operator, operand)) in links.iter().enumerate() {
            if matches!(operator, BinaryOperator::And | BinaryOperator::Or) {
                if index == 0 {
                    self.condition(first);
                }
                self.condition(operand);
            }
        }
    }

    fn condition(&mut self, condition: &Expression) {
        if matches!(condition.kind, Kind::Assignment(..)) {
            self.warn(condition.span, "this condition assigns, and so is always true", "compare with `==`");
        } else if self.is_fraction(condition) {
            let message = "a fraction as a condition is cut to an integer first, so 0.5 counts as false";
            self.warn(condition.span, message, "compare it, as in `x != 0`");
        }
    }

    /// Whether an expression is likely to give a number that is not whole.
    fn is_fraction(&self, expression: &Expression) -> bool {
        use BinaryOperator::{Add, Divide, Multiply, Subtract};
        match &expression.kind {
            Kind::Scalar(value) => matches!(value.kind(), pentad_vm::Kind::Float(number) if number % 1.0 != 0.0),
            Kind::Name => self.fractions.contains(without_dollar(self.script.slice(expression.span))),
            Kind::Group(inner) | Kind::Unary(UnaryOperator::Negate, inner) => self.is_fraction(inner),
            Kind::Chain(first, links) => {
                for (operator, operand) in links.iter().rev() {
                    match operator {
                        Divide => return true,
                        Add if matches!(operand.kind, Kind::Text) || matches!(first.kind, Kind::Text) => return false,
                        Add | Subtract | Multiply if self.is_fraction(operand) => return true,
                        Add | Subtract | Multiply => {}
                        _ => return false,
                    }
                }
                self.is_fraction(first)
            }
            Kind::Call(call) => match (self.script.slice(call.callee), &call.arguments[..]) {
                (b"/" | b"div" | b"sin" | b"cos" | b"tan" | b"random0to1", _) => true,
                (b"-" | b"*" | b"sub" | b"mul" | b"abs", operands) => operands.iter().any(|one| self.is_fraction(one)),
                _ => false,
            },
            _ => false,
        }
    }

    /// A name that the script never sets may be the host's, so it is only reported with some sign of a mistake.
    fn names_read_as_text(&mut self) {
        let (mut seen, mut comparisons) = (BTreeSet::new(), 0);
        for (span, is_in_function) in core::mem::take(&mut self.reads) {
            let (name, text) = (self.script.slice(span), self.text(span));
            let is_provided =
                |name| self.shared.contains(name) || self.options.environment.declares(Role::Variable, name);
            if is_provided(name) || is_provided(self.root(name)) || !seen.insert((name, is_in_function)) {
                continue;
            }
            let message = format!("`{text}` has no value here, so it is read as the text \"{text}\"");
            if is_in_function && self.top_level_locals.contains(self.root(name)) {
                self.warn(
                    span,
                    message,
                    "a function cannot see a `var` of the top level: pass it in, or drop the `var`",
                );
            } else if matches!(name, b"var" | b"return" | b"break" | b"continue" | b"else") {
                self.warn(span, message, format!("`{text}` is a keyword only in fscript2"));
            } else if !self.assigned.contains(name) && comparisons < MOST_COMPARISONS {
                comparisons += self.assigned.len();
                if let Some(meant) = self.assigned.iter().find(|meant| is_slip(name, meant)) {
                    self.warn(span, message, format!("did you mean `{}`?", String::from_utf8_lossy(meant)));
                }
            }
        }
    }
}

/// Whether one name is another with a slip of the keyboard, and not its sibling, as `pos_x` and `pos_y`, `pump1` and
/// `pump2`, `low` and `flow`, or `item` and `items` are.
fn is_slip(written: &[u8], meant: &[u8]) -> bool {
    if written.len().max(meant.len()) < 4 || written.len().abs_diff(meant.len()) > 1 {
        return false;
    }
    let is_same = |(left, right): &(&u8, &u8)| left.eq_ignore_ascii_case(right);
    let before = written.iter().zip(meant).take_while(is_same).count();
    let (written_rest, meant_rest) = (&written[before..], &meant[before..]);
    let after = written_rest.iter().rev().zip(meant_rest.iter().rev()).take_while(is_same).count();
    let starts_word = before == 0 || b"_.".contains(&written[before - 1]);
    match (&written_rest[..written_rest.len() - after], &meant_rest[..meant_rest.len() - after]) {
        ([], []) => true,
        ([first, second], [other_second, other_first]) => {
            (first, second) == (other_first, other_second) && !first.is_ascii_digit()
        }
        _ if starts_word => false,
        ([b's'], []) | ([], [b's']) if after == 0 => false,
        ([letter], []) | ([], [letter]) => letter.is_ascii_lowercase() || (*letter == b'_' && after > 0),
        ([one], [other]) => one.is_ascii_lowercase() && other.is_ascii_lowercase() && (after > 0 || before > 4),
        _ => false,
    }
}
