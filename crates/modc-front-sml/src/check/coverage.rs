//! Finds the values that a match misses and the rules that no value reaches.
//!
//! This splits the matrix of patterns by the constructors of one column, as in Maranget's *Warnings for pattern
//! matching*, but answers both questions in one pass. That can take exponential time, so it gives up past a budget.

use indexmap::IndexMap;
use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use crate::env::Con;
use crate::syntax::ast::{Literal, Symbol};
use crate::term::Pattern;
use crate::types::{Base, Head, Inference};

/// How many patterns it may copy, for a start and for each pattern of the match.
const BASE_BUDGET: usize = 10_000_000;
const BUDGET_PER_PATTERN: usize = 100;
const LONGEST_EXAMPLE: usize = 200;
/// How many missing values are counted.
const MOST_MISSING: usize = 100;
/// An example of a record leaves out its wildcards if it has more than this.
const MOST_WILDCARDS: usize = 2;

#[derive(Clone, Copy)]
pub(super) enum RuleUse {
    Match,
    Binding,
    Handler,
}

pub(super) struct Coverage {
    /// Patterns for the values that no rule matches. A constant stands for all those that no rule names.
    pub missing: Vec<String>,
    pub misses_more: bool,
    /// For each rule.
    pub reach: Vec<Reach>,
}

/// How much of a rule some value reaches.
pub(super) enum Reach {
    Nothing,
    /// Not every alternative of its or-patterns.
    Part,
    Whole,
}

pub(super) fn analyse(rules: &[Vec<Pattern>], may_miss_exceptions: bool, types: &Inference) -> Option<Coverage> {
    let first = search(rules, may_miss_exceptions, types, 1)?;
    if first.missing.is_empty() {
        return Some(first);
    }
    // Finding them all takes longer, and the warning must not be lost to the budget.
    search(rules, may_miss_exceptions, types, MOST_MISSING).or(Some(first))
}

/// Stops looking for missing values once it has found as many as are `wanted`.
fn search(rules: &[Vec<Pattern>], may_miss_exceptions: bool, types: &Inference, wanted: usize) -> Option<Coverage> {
    let rows = rules.iter().enumerate();
    let rows = rows.map(|(rule, cells)| Row { rule, cells: cells.iter().rev().collect(), taken: Vec::new() });
    let (is_reached, taken) = (vec![false; rules.len()], FxHashSet::default());
    let budget = BASE_BUDGET + BUDGET_PER_PATTERN * rules.iter().flatten().map(size).sum::<usize>();
    let has_alternatives = rules.iter().map(|cells| cells.iter().any(has_alternatives)).collect();
    let mut search = Search {
        types,
        is_reached,
        has_alternatives,
        taken,
        is_excused: may_miss_exceptions,
        spent: 0,
        budget,
        wanted,
    };
    let missing = search.explore(rows.collect(), rules[0].len()).into_iter().map(|examples| match &examples[..] {
        [only] => only.text.clone(),
        _ => examples.iter().rev().map(Example::atom).collect::<Vec<_>>().join(" "),
    });
    let missing: Vec<String> = missing.collect();
    let reach = rules.iter().zip(&search.is_reached).map(|(cells, is_reached)| match is_reached {
        false => Reach::Nothing,
        true if search.taken.is_empty() || cells.iter().all(|cell| search.takes_all(cell)) => Reach::Whole,
        true => Reach::Part,
    });
    (search.spent <= budget).then(|| Coverage { misses_more: missing.len() >= wanted, missing, reach: reach.collect() })
}

/// The next column is the last.
#[derive(Clone)]
struct Row<'p> {
    rule: usize,
    cells: SmallVec<[&'p Pattern; 4]>,
    /// The alternatives of or-patterns that it stands for.
    taken: Vec<*const Pattern>,
}

#[derive(Clone)]
struct Example {
    text: String,
    is_atom: bool,
    /// For a pair, which an infix constructor stands between.
    sides: Option<Box<[Example; 2]>>,
}

impl Example {
    fn new(mut text: String, is_atom: bool) -> Example {
        text.truncate(text.floor_char_boundary(LONGEST_EXAMPLE));
        Example { text, is_atom, sides: None }
    }

    fn any() -> Example {
        Example::new("_".into(), true)
    }

    fn atom(&self) -> String {
        if self.is_atom { self.text.clone() } else { format!("({})", self.text) }
    }

    fn tuple(fields: &[Example]) -> Example {
        let text = format!("({})", fields.iter().map(|it| &it.text[..]).collect::<Vec<_>>().join(", "));
        let side = |field: &Example| Example::new(field.text.clone(), field.is_atom);
        let sides = if let [left, right] = fields { Some(Box::new([side(left), side(right)])) } else { None };
        let is_any = fields.iter().all(Example::is_any);
        Example { sides, ..if is_any { Example::any() } else { Example::new(text, true) } }
    }

    fn is_any(&self) -> bool {
        self.text == "_"
    }

    fn record(labels: &[Symbol], fields: &[Example]) -> Example {
        let is_cut = fields.iter().filter(|it| it.is_any()).count() > MOST_WILDCARDS;
        let shown = labels.iter().zip(fields).filter(|(_, field)| !(is_cut && field.is_any()));
        let shown = shown.map(|(label, field)| format!("{label} = {}", field.text)).chain(is_cut.then(|| "...".into()));
        Example::new(format!("{{{}}}", shown.collect::<Vec<_>>().join(", ")), true)
    }

    fn vector(items: &[Example]) -> Example {
        Example::new(format!("#[{}]", items.iter().map(|it| &it.text[..]).collect::<Vec<_>>().join(", ")), true)
    }

    fn constructed(name: &str, argument: Option<Example>) -> Example {
        match argument {
            None => Example::new(if name == "nil" { "[]" } else { name }.into(), true),
            Some(Example { sides: Some(sides), .. }) if !name.starts_with(char::is_alphabetic) => {
                let right = if name == "::" { sides[1].text.clone() } else { sides[1].atom() };
                Example::new(format!("{} {name} {right}", sides[0].atom()), false)
            }
            Some(_) if name == "::" => Example::new("_ :: _".into(), false),
            Some(argument) => Example::new(format!("{name} {}", argument.atom()), false),
        }
    }
}

/// What tells the patterns of a column apart.
#[derive(PartialEq, Eq, Hash)]
enum Key<'p> {
    Name(&'p str),
    Exception(&'p Option<modc_plugin::Constructor>),
    Number(BigInt),
    Length(usize),
    Text(&'p [u8]),
    WideText(&'p [u32]),
}

fn key(pattern: &Pattern) -> Option<Key<'_>> {
    Some(match pattern {
        Pattern::Construct(..) => match pattern.constructor()? {
            Con::Exception(variant, _) => Key::Exception(&variant.constructor),
            con => Key::Name(con.name()),
        },
        Pattern::Literal(Literal::Int(n) | Literal::Word(n), _) => Key::Number(n.clone()),
        Pattern::Literal(Literal::Char(c), _) => Key::Number((*c).into()),
        Pattern::Literal(Literal::String(text), _) => Key::Text(text),
        Pattern::Literal(Literal::WideString(text), _) => Key::WideText(text),
        Pattern::Vector(items, _) => Key::Length(items.len()),
        _ => return None,
    })
}

fn is_wild(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Bind(_, inner) | Pattern::Converted(.., inner) => is_wild(inner),
        _ => matches!(pattern, Pattern::Any),
    }
}

fn size(pattern: &Pattern) -> usize {
    1 + pattern.parts().map(size).sum::<usize>()
}

fn has_alternatives(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Or(_)) || pattern.parts().any(has_alternatives)
}

struct Search<'a> {
    types: &'a Inference,
    /// These two go by rule.
    is_reached: Vec<bool>,
    has_alternatives: Vec<bool>,
    /// The alternatives of or-patterns that some value reaches.
    taken: FxHashSet<*const Pattern>,
    /// Whether the values at hand may be missed, since all that no rule names in them is an exception.
    is_excused: bool,
    spent: usize,
    budget: usize,
    wanted: usize,
}

/// The value of the column that was split, and one for each of the others.
type Split = (Example, Vec<Example>);

impl Search<'_> {
    fn takes_all(&self, pattern: &Pattern) -> bool {
        let is_taken = |part: &Pattern| !matches!(pattern, Pattern::Or(_)) || self.taken.contains(&(part as *const _));
        pattern.parts().all(|part| is_taken(part) && self.takes_all(part))
    }

    /// Marks the rules that some value reaches, and gives those that reach none, each with a value for each column.
    fn explore(&mut self, mut rows: Vec<Row<'_>>, width: usize) -> Vec<Vec<Example>> {
        self.spent += 1 + rows.iter().map(|row| width + row.taken.len()).sum::<usize>();
        let Some(first) = rows.first() else { return vec![vec![Example::any(); width]; usize::from(!self.is_excused)] };
        let column = first.cells.iter().rposition(|cell| !is_wild(cell)).filter(|_| self.spent <= self.budget);
        let Some(column) = column else {
            self.is_reached[first.rule] = true;
            self.taken.extend(&first.taken);
            return Vec::new();
        };
        let mut split = Vec::with_capacity(rows.len());
        for mut row in rows.drain(..) {
            let cell = row.cells.remove(column);
            expand(cell, row, &mut split);
        }
        let missing = match split.iter().find(|(cell, _)| !matches!(cell, Pattern::Any)) {
            Some(&(cell @ (Pattern::Tuple(_) | Pattern::Record(..)), _)) => self.record(cell, split, width - 1),
            _ => self.alternatives(split, width - 1),
        };
        let join = |(example, mut rest): Split| {
            rest.insert(column, example);
            rest
        };
        missing.into_iter().map(join).collect()
    }

    fn record<'p>(&mut self, model: &Pattern, split: Vec<(&'p Pattern, Row<'p>)>, width: usize) -> Vec<Split> {
        let count = model.fields(self.types).map_or(0, |fields| fields.len());
        let widen = |(cell, mut row): (&'p Pattern, Row<'p>)| {
            let fields = cell.fields(self.types).filter(|fields| fields.len() == count);
            row.cells.extend(fields.unwrap_or_else(|| vec![&Pattern::Any; count]).into_iter().rev());
            row
        };
        let rows = split.into_iter().map(widen).collect();
        let labels = match model {
            Pattern::Record(_, ty) if let Head::Record(labels) = self.types.resolve(ty).head() => Some(labels),
            _ => None,
        };
        let gather = |mut rest: Vec<Example>| {
            let fields: Vec<Example> = rest.drain(width..).rev().collect();
            (labels.map_or_else(|| Example::tuple(&fields), |labels| Example::record(labels, &fields)), rest)
        };
        self.explore(rows, width + count).into_iter().map(gather).collect()
    }

    fn alternatives<'p>(&mut self, split: Vec<(&'p Pattern, Row<'p>)>, width: usize) -> Vec<Split> {
        // The indices of the rows that name each case, and of those that name none.
        let mut cases: IndexMap<Key<'p>, SmallVec<[usize; 2]>, FxBuildHasher> = IndexMap::default();
        let mut defaults = Vec::new();
        for (index, (cell, _)) in split.iter().enumerate() {
            match key(cell) {
                Some(key) => cases.entry(key).or_default().push(index),
                None => defaults.push(index),
            }
        }
        let absent = cases
            .first()
            .map_or(vec![Example::any()], |(_, own)| self.absent(split[own[0]].0, |key| cases.contains_key(key)));
        let was_excused = self.is_excused;
        // What a case would show of the default rows, a value that has no case shows too. If that misses nothing, no
        // case does.
        let are_defaults_settled = !absent.is_empty() && !was_excused;
        self.is_excused &= cases.first().is_none_or(|(key, _)| matches!(key, Key::Exception(_)));
        let default_rows = || defaults.iter().map(|&index| split[index].1.clone()).collect();
        let rests = if absent.is_empty() { Vec::new() } else { self.explore(default_rows(), width) };
        let all = absent.iter().flat_map(|example| rests.iter().map(|rest| (example.clone(), rest.clone())));
        let mut missing: Vec<Split> = all.take(self.wanted).collect();
        self.is_excused = was_excused;
        for own in cases.values() {
            if self.spent > self.budget {
                return Vec::new();
            }
            let is_settled = |rule: usize| self.is_reached[rule] && !self.has_alternatives[rule];
            let has_enough = rests.is_empty() || missing.len() >= self.wanted;
            if are_defaults_settled && has_enough && own.iter().all(|&index| is_settled(split[index].1.rule)) {
                continue;
            }
            let model = split[own[0]].0;
            let found = self.explore(specialise(&split, own, &defaults), width + model.parts().count());
            for mut rest in found.into_iter().take(self.wanted - missing.len()) {
                let inner = rest.drain(width..).rev().collect();
                missing.push((show(model, inner), rest));
            }
        }
        // Carrying many examples up a deep pattern is work too.
        self.spent += missing.len().saturating_sub(1) * (1 + width);
        missing
    }

    /// The values of the model's type that no case has.
    fn absent<'p>(&self, model: &'p Pattern, is_case: impl Fn(&Key<'p>) -> bool) -> Vec<Example> {
        let constructed = |name: &'p str, has_argument: bool| {
            (!is_case(&Key::Name(name))).then(|| Example::constructed(name, has_argument.then(Example::any)))
        };
        match model.constructor() {
            Some(Con::Ref) => Vec::new(),
            Some(Con::Bool(_)) => constructed("true", false).into_iter().chain(constructed("false", false)).collect(),
            Some(Con::Data(variants, _)) => variants
                .iter()
                .filter_map(|it| constructed(&it.name, it.argument.is_some()))
                .take(self.wanted)
                .collect(),
            Some(Con::Exception(..)) => vec![Example::any()],
            None => self.absent_constant(model, &is_case).into_iter().collect(),
        }
    }

    fn absent_constant<'p>(&self, model: &'p Pattern, is_case: impl Fn(&Key<'p>) -> bool) -> Option<Example> {
        match model {
            Pattern::Construct(..) => None,
            Pattern::Literal(literal, ty) if !matches!(literal, Literal::String(_) | Literal::WideString(_)) => {
                let range = Base::of(self.types.resolve(ty)).and_then(Base::range);
                let fits = |n: &BigInt| range.as_ref().is_none_or(|(least, greatest)| least <= n && n <= greatest);
                let upward = (0_u64..).map(BigInt::from).take_while(fits);
                let mut candidates = upward.chain((1_i64..).map(|n| BigInt::from(-n)).take_while(fits));
                let n = candidates.find(|n| !is_case(&Key::Number(n.clone())))?;
                Some(show_number(literal, &n))
            }
            Pattern::Vector(..) => {
                let length = (0..).find(|length| !is_case(&Key::Length(*length)))?;
                Some(Example::vector(&vec![Example::any(); length]))
            }
            _ => Some(Example::any()),
        }
    }
}

/// The rows of one case with the default ones, in order and as far as the first that takes everything.
fn specialise<'p>(split: &[(&'p Pattern, Row<'p>)], own: &[usize], defaults: &[usize]) -> Vec<Row<'p>> {
    let parts = split[own[0]].0.parts().count();
    let (mut own, mut defaults, mut rows) = (own.iter().peekable(), defaults.iter().peekable(), Vec::new());
    loop {
        let next_default = defaults.next_if(|index| own.peek().is_none_or(|own| own > index));
        let Some(&index) = next_default.or_else(|| own.next()) else { return rows };
        let (cell, mut row) = split[index].clone();
        match next_default {
            Some(_) => row.cells.extend(std::iter::repeat_n(&Pattern::Any, parts)),
            None => row.cells.extend(cell.parts().rev()),
        }
        let takes_everything = row.cells.iter().all(|cell| is_wild(cell));
        rows.push(row);
        if takes_everything {
            return rows;
        }
    }
}

/// Adds a row for each alternative of its cell.
fn expand<'p>(cell: &'p Pattern, row: Row<'p>, into: &mut Vec<(&'p Pattern, Row<'p>)>) {
    match cell {
        Pattern::Bind(_, inner) | Pattern::Converted(.., inner) => expand(inner, row, into),
        Pattern::Or(alternatives) => {
            for alternative in alternatives {
                let mut row = row.clone();
                row.taken.push(alternative);
                expand(alternative, row, into);
            }
        }
        _ => into.push((cell, row)),
    }
}

fn show(model: &Pattern, mut parts: Vec<Example>) -> Example {
    match (model, key(model)) {
        _ if let Some(con) = model.constructor() => Example::constructed(con.name(), parts.pop()),
        (Pattern::Vector(..), _) => Example::vector(&parts),
        (Pattern::Literal(literal, _), Some(Key::Number(n))) => show_number(literal, &n),
        (_, Some(Key::Text(text))) => Example::new(format!("\"{}\"", text.escape_ascii()), true),
        _ => Example::any(),
    }
}

fn show_number(like: &Literal, n: &BigInt) -> Example {
    let text = match (like, u8::try_from(n)) {
        (Literal::Char(_), Ok(byte)) if byte.is_ascii_alphanumeric() => format!("#\"{}\"", byte as char),
        (Literal::Char(_), Ok(byte)) => format!("#\"\\{byte:03}\""),
        (Literal::Char(_), _) => format!("#\"\\u{n:04X}\""),
        (Literal::Word(_), _) => format!("0w{n}"),
        _ => n.to_string().replace('-', "~"),
    };
    Example::new(text, true)
}
