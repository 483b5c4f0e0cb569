//! Fills in the templates of `functors/`, which have a section for each `@name`, or several to choose from.
//!
//! | mark | becomes |
//! | --- | --- |
//! | `$A`, `$B` | a structure that matches `ITEM` |
//! | `$F` | an earlier function from `int` to `int` |
//! | `$K` | a random constant |
//! | `$N` | a new name; a section of `probes.txt` must declare it as a function from `int` to `int` |

use super::choices::{Choices, Edit};
use super::scope::{Functor, Item, Scope};
use crate::template::{draw, sections};

const ITEM: &str = include_str!("../../functors/item.txt");
const PROBES: &str = include_str!("../../functors/probes.txt");

/// A declaration's `id` names its decisions, and is part of the names that it declares.
pub struct Writer {
    pub choices: Choices,
    pub functors: Vec<Functor>,
    /// The functor of each application so far.
    pub applied: Vec<Functor>,
}

pub fn section(name: &str) -> &'static str {
    sections(ITEM, name)[0]
}

pub fn indented(text: &str) -> String {
    text.lines().map(|line| format!("  {line}\n")).collect()
}

impl Writer {
    pub fn item(&mut self, id: &str, aspect: &str, items: &[Item]) -> Option<Item> {
        self.choices.pick(id, aspect, items, |item| &item.path).cloned()
    }

    pub fn comments(&mut self, id: &str) -> String {
        "(* A comment moves the lines below it. *)\n".repeat(self.choices.edits(Edit::Comment, id, "comments"))
    }

    fn fill(&mut self, id: &str, name: &str, text: &str, scope: &Scope) -> String {
        let function = self.choices.pick(id, "function", &scope.functions, String::as_str);
        let text = text.replace("$F", function.map_or("(fn n => n)", String::as_str));
        if text.contains("$K") {
            draw(&text, &mut self.choices.rng(Edit::Constant, id, &format!("{name} numbers")))
        } else {
            text
        }
    }

    /// One way to define some members of an item, which may use those of `over`.
    pub fn members(&mut self, id: &str, name: &str, over: Option<&Item>, scope: &Scope) -> String {
        let mut ways = sections(ITEM, name);
        ways.retain(|way| over.is_some() || !way.contains("$A"));
        let edit = if ["join", "step", "blend"].contains(&name) { Edit::Convention } else { Edit::Form };
        let way = ways[self.choices.rng(edit, id, name).usize(..ways.len())];
        self.fill(id, name, way, scope).replace("$A", over.map_or("", |item| &item.path))
    }

    /// Declares a function that uses two structures, and prints one of its results.
    pub fn probe(&mut self, id: &str, kind: &str, [a, b]: [&str; 2], scope: &mut Scope) -> String {
        if !self.choices.keeps(&format!("{id} {kind}")) {
            return String::new();
        }
        let (ways, name) = (sections(PROBES, kind), format!("{}{id}", &kind[..3]));
        let way = ways[self.choices.form(id, kind, ways.len())];
        let text = self.fill(id, kind, way, scope).replace("$N", &name);
        let (opens, opened) = (self.choices.form(&name, "opens", 5) == 0, scope.opened.as_deref());
        let prefix = |path: &str| match if opens { Some(a) } else { opened } {
            Some(opened) if opened == path => String::new(),
            _ => format!("{path}."),
        };
        let text = text.replace("$A.", &prefix(a)).replace("$B.", &prefix(b)).replace("$A", a);
        let text = if opens { format!("local open {a} in\n{}end\n", indented(&text)) } else { text };
        let shown = format!("val () = say \"{name}\" ({name} {})\n", self.choices.fixed(&name, "input", 100));
        scope.functions.push(name);
        text + &shown
    }
}
