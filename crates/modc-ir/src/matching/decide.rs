//! Builds the decision graph for a run of arms.
//!
//! A state is the list of rows that may still match, each with the checks that it has left. If the first row has
//! none, its arm is taken. Otherwise a part that it checks is tested: the one that the longest run of rows from the
//! top also checks. Each outcome gives a smaller state, and equal states are one node.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::checks::{CheckId, Checks, ChoiceId, PartId, Question};
use crate::{Shape, Test};

pub(super) type DecisionId = usize;
type RowId = usize;

pub(super) enum Decision {
    Fail,
    Take { arm: usize, choices: Vec<ChoiceId>, declined: Option<DecisionId> },
    Switch { part: PartId, cases: Vec<(Test, DecisionId)>, default: Option<DecisionId> },
}

impl Decision {
    pub fn successors(&self) -> impl Iterator<Item = DecisionId> {
        let (cases, last): (&[(Test, DecisionId)], _) = match self {
            Decision::Fail => (&[], None),
            Decision::Take { declined, .. } => (&[], *declined),
            Decision::Switch { cases, default, .. } => (cases, *default),
        };
        cases.iter().map(|case| case.1).chain(last)
    }
}

/// The graph, with its root first; or nothing if it is out of proportion to the patterns.
pub(super) fn decide(checks: &Checks, arms: &[usize]) -> Option<Vec<Decision>> {
    let size: usize = arms.iter().map(|&arm| checks.arms[arm].size + 1).sum();
    let mut decider =
        Decider { checks, rows: IndexSet::default(), states: IndexSet::default(), fuel: 64 * size + 4096 };
    let rows = arms.iter().map(|&arm| {
        let choice = checks.arms[arm].choice;
        decider.row(Row { arm, pending: checks.choices[choice].checks.clone(), choices: vec![choice] })
    });
    let rows = rows.collect::<Option<_>>()?;
    decider.state(rows)?;
    let (mut nodes, mut edges) = (Vec::new(), 0);
    while let Some(state) = decider.states.get_index(nodes.len()) {
        let node = decider.node(state.clone())?;
        edges += node.successors().count();
        if edges > 6 * size + 32 {
            return None;
        }
        nodes.push(node);
    }
    Some(nodes)
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Row {
    arm: usize,
    pending: Vec<CheckId>,
    /// The choices made so far that bind something.
    choices: Vec<ChoiceId>,
}

/// Its methods give `None` once the fuel is spent.
struct Decider<'a> {
    checks: &'a Checks,
    rows: IndexSet<Row, FxBuildHasher>,
    /// By node.
    states: IndexSet<Vec<RowId>, FxBuildHasher>,
    fuel: usize,
}

impl<'a> Decider<'a> {
    fn spend(&mut self, work: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(work)?;
        Some(())
    }

    fn row(&mut self, row: Row) -> Option<RowId> {
        self.spend(1 + row.pending.len() + row.choices.len())?;
        Some(self.rows.insert_full(row).0)
    }

    fn state(&mut self, mut rows: Vec<RowId>) -> Option<DecisionId> {
        self.spend(rows.len())?;
        let certain = |row: &Row| row.pending.is_empty() && !self.checks.arms[row.arm].guarded;
        if let Some(last) = rows.iter().position(|&row| certain(&self.rows[row])) {
            rows.truncate(last + 1);
        }
        Some(self.states.insert_full(rows).0)
    }

    fn node(&mut self, mut rows: Vec<RowId>) -> Option<Decision> {
        loop {
            let Some(&first) = rows.first() else { return Some(Decision::Fail) };
            if self.rows[first].pending.is_empty() {
                let Row { arm, choices, .. } = self.rows[first].clone();
                rows.retain(|&row| self.rows[row].arm != arm);
                let declined = if self.checks.arms[arm].guarded { Some(self.state(rows)?) } else { None };
                return Some(Decision::Take { arm, choices, declined });
            }
            self.spend(rows.iter().map(|&row| 1 + self.rows[row].pending.len()).sum())?;
            let part = self.choose_part(&rows);
            if rows.iter().any(|&row| self.or_pattern(row, part).is_some()) {
                rows = self.expand(&rows, part)?;
                continue;
            }
            let field = self.tests(first, part).find(|(_, test)| matches!(test, Test::HasField(_)));
            return match field {
                Some((_, test)) => self.test_field(&rows, part, test),
                None => self.switch(&rows, part),
            };
        }
    }

    fn choose_part(&self, rows: &[RowId]) -> PartId {
        let parts = |row: RowId| self.rows[row].pending.iter().map(|&check| self.checks.checks[check].part);
        let mut candidates: Vec<PartId> = parts(rows[0]).collect();
        for &row in &rows[1..] {
            if candidates.len() == 1 {
                break;
            }
            let checked: FxHashSet<PartId> = parts(row).collect();
            if !candidates.iter().any(|part| checked.contains(part)) {
                break;
            }
            candidates.retain(|part| checked.contains(part));
        }
        candidates[0]
    }

    /// A row's questions about a part, with their indices among its pending checks.
    fn questions(&self, row: RowId, part: PartId) -> impl Iterator<Item = (usize, &'a Question)> {
        let all = self.checks;
        let pending = self.rows[row].pending.iter().map(|&check| &all.checks[check]).enumerate();
        pending.filter(move |(_, check)| check.part == part).map(|(index, check)| (index, &check.question))
    }

    fn tests(&self, row: RowId, part: PartId) -> impl Iterator<Item = (usize, &'a Test)> {
        self.questions(row, part).filter_map(|(index, question)| match question {
            Question::Test { test, .. } => Some((index, test)),
            Question::Or(_) => None,
        })
    }

    fn or_pattern(&self, row: RowId, part: PartId) -> Option<(usize, &'a [ChoiceId])> {
        self.questions(row, part).find_map(|(index, question)| match question {
            Question::Or(choices) => Some((index, choices.as_slice())),
            Question::Test { .. } => None,
        })
    }

    /// Replaces each row that has an or-pattern at `part` by a row for each alternative.
    fn expand(&mut self, rows: &[RowId], part: PartId) -> Option<Vec<RowId>> {
        let mut expanded = Vec::new();
        for &row in rows {
            let Some((index, choices)) = self.or_pattern(row, part) else {
                expanded.push(row);
                continue;
            };
            for &id in choices {
                let (mut row, choice) = (self.rows[row].clone(), &self.checks.choices[id]);
                row.pending.splice(index..=index, choice.checks.iter().copied());
                if !choice.binds.is_empty() {
                    row.choices.push(id);
                }
                expanded.push(self.row(row)?);
            }
        }
        Some(expanded)
    }

    /// What is left of a row once `part` is known to pass `passed`: an inner `None` if it cannot match.
    fn specialise(&mut self, id: RowId, part: PartId, passed: &Test) -> Option<Option<RowId>> {
        if self.questions(id, part).next().is_none() {
            return Some(Some(id));
        }
        let (row, mut pending) = (&self.rows[id], Vec::new());
        for &id in &row.pending {
            let check = &self.checks.checks[id];
            match &check.question {
                Question::Test { test, then, .. } if check.part == part => match implies(passed, test) {
                    Some(true) => pending.extend(then),
                    Some(false) => return Some(None),
                    None => pending.push(id),
                },
                _ => pending.push(id),
            }
        }
        self.row(Row { arm: row.arm, pending, choices: row.choices.clone() }).map(Some)
    }

    fn case(&mut self, rows: &[RowId], part: PartId, test: &Test) -> Option<(Test, DecisionId)> {
        let mut left = Vec::new();
        for &row in rows {
            left.extend(self.specialise(row, part, test)?);
        }
        Some((test.clone(), self.state(left)?))
    }

    fn test_field(&mut self, rows: &[RowId], part: PartId, test: &Test) -> Option<Decision> {
        let cases = vec![self.case(rows, part, test)?];
        let others = rows.iter().copied().filter(|&row| self.tests(row, part).all(|(_, other)| other != test));
        let others = others.collect();
        Some(Decision::Switch { part, cases, default: Some(self.state(others)?) })
    }

    fn switch(&mut self, rows: &[RowId], part: PartId) -> Option<Decision> {
        let mut by_test: IndexMap<&Test, Vec<RowId>, FxBuildHasher> = IndexMap::default();
        let (mut others, mut expected) = (Vec::new(), None);
        for &row in rows {
            let own = self.questions(row, part).find_map(|(_, question)| match question {
                Question::Test { test: Test::HasField(_), .. } | Question::Or(_) => None,
                Question::Test { test, siblings, .. } => Some((test, *siblings)),
            });
            if let Some((test, siblings)) = own {
                expected = expected.or(siblings);
                self.spend(if by_test.contains_key(test) { 0 } else { others.len() })?;
                by_test.entry(test).or_insert_with(|| others.clone()).push(row);
            } else {
                self.spend(by_test.len())?;
                by_test.values_mut().chain([&mut others]).for_each(|rows| rows.push(row));
            }
        }
        let cases: Vec<_> = by_test.iter().map(|(test, rows)| self.case(rows, part, test)).collect::<Option<_>>()?;
        let default = if expected == Some(cases.len()) { None } else { Some(self.state(others)?) };
        Some(Decision::Switch { part, cases, default })
    }
}

/// Whether a value that passed one test passes another, if that follows.
fn implies(passed: &Test, test: &Test) -> Option<bool> {
    match (passed, test) {
        _ if passed == test => Some(true),
        (Test::Shape(shape), Test::HasField(name)) => Some(shape.find_field(name).is_some()),
        (Test::HasField(_), Test::HasField(_) | Test::Shape(Shape::Record(_))) => None,
        _ => Some(false),
    }
}
