//! Where each statement can lead, and which variables the script has certainly assigned by then.
//!
//! An assignment has to check that its variable exists and can hold the value. Knowing that a variable was assigned on
//! every path to a statement lets both checks go. This is a forward dataflow over sets of 64 variables at a time. A set
//! only shrinks, so one pass visits a statement at most 65 times, and a bounded number of passes keeps the whole linear.

use super::{
    ast::{Action, Expression, Script},
    symbols::Symbols,
};
use crate::ir::{Names, Variable};
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

/// The most sets to keep, over all statements. A script too large for that keeps the checks on its coldest variables.
const MOST_SETS: usize = 1 << 20;

/// Where a statement can lead, other than to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// The statement at this index, or the end of the script.
    Statement(usize),
    /// The start of any line.
    AnyLine,
    /// The statement after any `gosub`.
    Caller,
}

/// One statement's part in the flow.
#[derive(Clone, Copy)]
pub struct Step {
    pub target: Option<Target>,
    falls_through: bool,
    is_gosub: bool,
    assigns: Option<Variable>,
}

/// The ways through a script.
pub struct Flow {
    /// One for each statement.
    pub steps: Vec<Step>,
    /// The statement on which a jump to each line lands, up to the last line that has one. The first is for line 1.
    pub entries: Vec<u32>,
    /// Each variable's place among the bits of `assigned`.
    ranks: Vec<usize>,
    /// For each 64 variables, and each statement, those that are assigned before it.
    assigned: Vec<Vec<u64>>,
}

impl Flow {
    /// Analyses a script, and adds the variables that it assigns to `names`.
    pub fn of<'a>(script: &Script<'a>, symbols: &Symbols<'a>, names: &mut Names) -> Self {
        let mut flow = Self { steps: Vec::new(), entries: entries(script), ranks: Vec::new(), assigned: Vec::new() };
        flow.steps = (0..script.statements.len()).map(|index| flow.step(script, index, symbols, names)).collect();
        let labels = symbols.iter().filter(|(_, symbol)| symbol.label.is_some() && symbol.is_written);
        let labels: Vec<_> = labels.map(|(name, _)| names.variable(name)).collect();
        flow.ranks = flow.ranks();
        let passes = flow.ranks.len().div_ceil(64).min((MOST_SETS / (flow.steps.len() + 1)).max(1));
        flow.assigned = (0..passes).map(|pass| flow.solve(pass, &labels)).collect();
        flow
    }

    /// Whether every path to the statement at `index` assigns the variable.
    pub fn is_assigned(&self, variable: Variable, index: usize) -> bool {
        let Some(rank) = self.ranks.get(variable.0 as usize) else { return false };
        self.assigned.get(rank / 64).is_some_and(|sets| sets[index] >> (rank % 64) & 1 == 1)
    }

    fn step<'a>(&self, script: &Script<'a>, index: usize, symbols: &Symbols<'a>, names: &mut Names) -> Step {
        let statement = &script.statements[index];
        let beyond_partner = statement.partner.map(|partner| Target::Statement(partner + 1));
        let jump = |target: &Expression<'_>| {
            let Some(line @ 1..) = symbols.line(target) else { return Some(Target::AnyLine) };
            let entry = usize::try_from(line - 1).ok().and_then(|line| self.entries.get(line));
            Some(Target::Statement(entry.map_or(script.statements.len(), |&entry| entry as usize)))
        };
        let mut writer = &statement.action;
        let (target, falls_through) = match &statement.action {
            Action::Goto(target) | Action::Gosub(target) => (jump(target), false),
            Action::Branch { target, .. } => (jump(target), true),
            Action::Return => (Some(Target::Caller), false),
            Action::Exit => (None, false),
            Action::Sub(_) | Action::Else => (beyond_partner, false),
            Action::If(_) | Action::While(_) => (beyond_partner, true),
            Action::End => {
                writer = &script.statements[statement.partner.unwrap_or(index)].action;
                (beyond_partner.filter(|_| matches!(writer, Action::While(_) | Action::For(_))), true)
            }
            _ => (None, true),
        };
        let assigns = symbols.assigned_by(writer).map(|name| names.variable(name));
        Step { target, falls_through, is_gosub: matches!(statement.action, Action::Gosub(_)), assigns }
    }

    /// Orders the variables by how many loops surround their innermost assignment.
    fn ranks(&self) -> Vec<usize> {
        let mut changes = vec![0_i32; self.steps.len() + 1];
        for (index, step) in self.steps.iter().enumerate() {
            if let Some(Target::Statement(target)) = step.target.filter(|_| !step.is_gosub)
                && target <= index
            {
                changes[target] += 1;
                changes[index + 1] -= 1;
            }
        }
        let (mut depths, mut depth) = (Vec::new(), 0);
        for (step, change) in self.steps.iter().zip(changes) {
            depth += change;
            if let Some(variable) = step.assigns.map(|variable| variable.0 as usize) {
                depths.resize(depths.len().max(variable + 1), 0);
                depths[variable] = depth.max(depths[variable]);
            }
        }
        let mut order: Vec<usize> = (0..depths.len()).collect();
        order.sort_by_key(|&variable| Reverse(depths[variable]));
        let mut ranks = vec![0; order.len()];
        for (rank, variable) in order.into_iter().enumerate() {
            ranks[variable] = rank;
        }
        ranks
    }

    /// The sets of one pass, given the labels, which have their values from the start.
    fn solve(&self, pass: usize, labels: &[Variable]) -> Vec<u64> {
        let bit = |variable: Variable| {
            let rank = self.ranks.get(variable.0 as usize).filter(|&rank| rank / 64 == pass);
            rank.map_or(0, |rank| 1 << (rank % 64))
        };
        // After the statements and the end come two places that gather all computed jumps and all returns.
        let (any_line, caller) = (self.steps.len() + 1, self.steps.len() + 2);
        let mut solver = Solver { sets: vec![u64::MAX; caller + 1], waiting: BinaryHeap::new() };
        solver.meet(0, labels.iter().fold(0, |set, &label| set | bit(label)));
        while let Some(index) = solver.next() {
            let before = solver.sets[index];
            if let Some(step) = self.steps.get(index) {
                let after = before | step.assigns.map_or(0, bit);
                match step.target {
                    Some(Target::Statement(target)) => solver.meet(target, after),
                    Some(Target::AnyLine) => solver.meet(any_line, after),
                    Some(Target::Caller) => solver.meet(caller, after),
                    None => {}
                }
                if step.falls_through {
                    solver.meet(index + 1, after);
                } else if step.is_gosub {
                    // Nothing unassigns a variable, so a return brings back all that the `gosub` had.
                    solver.meet(index + 1, after | solver.sets[caller]);
                }
            } else if index == any_line {
                self.entries.iter().for_each(|&entry| solver.meet(entry as usize, before));
            } else if index == caller {
                for (gosub, _) in self.steps.iter().enumerate().filter(|(_, step)| step.is_gosub) {
                    solver.meet(gosub + 1, solver.sets[gosub] | before);
                }
            }
        }
        solver.sets
    }
}

/// Sets that start full and shrink, and the places whose successors have yet to hear of it.
struct Solver {
    sets: Vec<u64>,
    waiting: BinaryHeap<Reverse<usize>>,
}

impl Solver {
    fn meet(&mut self, index: usize, set: u64) {
        if self.sets[index] & !set != 0 {
            self.sets[index] &= set;
            self.waiting.push(Reverse(index));
        }
    }

    /// The earliest place that waits, so that the branches of an `if` meet before what follows it is visited.
    fn next(&mut self) -> Option<usize> {
        let earliest = self.waiting.pop()?;
        while self.waiting.peek() == Some(&earliest) {
            self.waiting.pop();
        }
        Some(earliest.0)
    }
}

/// A jump lands on the first statement from its line on, or inside the sub that starts on its line.
fn entries(script: &Script<'_>) -> Vec<u32> {
    let (mut entries, mut last_sub) = (Vec::new(), 0);
    for (index, statement) in (0..).zip(&script.statements) {
        entries.resize(statement.line as usize, index);
        if matches!(statement.action, Action::Sub(_)) && statement.line != last_sub {
            last_sub = statement.line;
            entries[statement.line as usize - 1] = index + 1;
        }
    }
    entries
}
