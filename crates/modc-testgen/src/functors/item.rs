//! The signature `ITEM`, and the bodies of structures and functors, which all match it.

use super::choices::Edit;
use super::scope::{Extras, Item, Scope, Structure};
use super::types::Types;
use super::writer::{Writer, indented, section};

/// A constructor of `shape`: its declaration, a value made from `n`, and a rule that reads it.
type Shape = [String; 3];

impl Writer {
    fn shapes(&mut self) -> Vec<Shape> {
        let first = [
            ["Dot", "Dot", "Dot => 1"],
            ["One of t", "One (make n)", "One x => weigh x"],
            ["Line", "Line", "Line => 2"],
            ["Two of t * t", "Two (make n, make 3)", "Two (a, b) => mix (weigh a, weigh b)"],
            ["Tag of {key : key, size : real}", "Tag {key = key n, size = real n}", "Tag tag => floor (#size tag)"],
        ];
        let ways =
            [["Add#", "Add#", "Add# => #"], ["Add# of int * t", "Add# (n, make #)", "Add# (n, x) => n + weigh x"]];
        let (start, added) =
            (self.choices.fixed("shape", "first", 2), self.choices.edits(Edit::Constructor, "shape", "added"));
        let added = (start..start + added).map(|n| ways[n % 2].map(|text| text.replace('#', &n.to_string())));
        first.map(|texts| texts.map(String::from)).into_iter().chain(added).collect()
    }

    /// The constructors of `shape`, in an order of this declaration's own.
    fn constructors(&mut self, id: &str) -> String {
        let mut declared: Vec<String> = self.shapes().into_iter().map(|[declared, ..]| declared).collect();
        self.choices.rng(Edit::Order, id, "constructors").shuffle(&mut declared);
        declared.join(" | ")
    }

    /// A signature that means the same as `ITEM`, written out.
    pub fn written_signature(&mut self, id: &str) -> String {
        let start = if self.choices.form(id, "includes", 2) == 0 { "include VALUE\n" } else { section("value-specs") };
        let mut functions: Vec<&str> = section("function-specs").lines().collect();
        self.choices.rng(Edit::Order, id, "specifications").shuffle(&mut functions);
        let types = section("specs").replace("$SHAPES", &self.constructors(&format!("{id} specified")));
        format!("sig\n{}end", indented(&format!("{start}{types}{}", functions.join("\n"))))
    }

    pub fn signature(&mut self, id: &str) -> String {
        match self.choices.form(id, "signature", 6) {
            0 | 1 => self.written_signature(id),
            2 => "sig include ITEM end".into(),
            _ => "ITEM".into(),
        }
    }

    /// `start`, then declarations, the members of `ITEM` and more declarations. The members are built over one of the
    /// scope's items from `first_own` on.
    pub fn body(&mut self, id: &str, start: &str, first_own: usize, mut scope: Scope) -> Structure {
        let mut text = self.comments(id) + start;
        text += &self.declarations(&format!("{id}a"), if scope.depth > 1 { 1 } else { 4 }, &mut scope);
        let own = scope.items[first_own..].to_vec();
        let over = self.item(id, "over", &own);
        let (members, sort) = match &over {
            Some(over) if self.choices.form(id, "passes on", 3) == 0 => {
                (self.passed_on(id, over, &scope), over.sort.clone())
            }
            _ => self.built(id, over.as_ref(), &scope),
        };
        scope.opened = None;
        text += &members;
        text += &self.members(id, "hidden", None, &scope);
        text += &self.declarations(&format!("{id}b"), if scope.depth > 1 { 0 } else { 2 }, &mut scope);
        text += &self.members(id, "run", None, &scope);
        let mut extras = Extras::default();
        for index in 0..self.choices.fixed(id, "extras", 2) + self.choices.edits(Edit::Function, id, "added") {
            let name = format!("extra{index}");
            text += &self.members(&format!("{id} {name}"), "extra", None, &scope).replace("$N", &name);
            extras.functions.push(name);
        }
        if let Some(item) = self.item(id, "inner", &own).filter(|_| self.choices.form(id, "exports", 2) == 0) {
            text += &format!("structure Inner = {}\n", item.path);
            extras.items.push("Inner".into());
        }
        Structure { text: format!("struct\n{}end", indented(&text)), sort, extras }
    }

    /// The members of `over`, with a few functions replaced.
    fn passed_on(&mut self, id: &str, over: &Item, scope: &Scope) -> String {
        let is_open = scope.opened.as_ref() == Some(&over.path);
        let mut text = if is_open { String::new() } else { format!("open {}\n", over.path) };
        for name in ["exceptions", "cells", "join", "step", "blend", "failure"] {
            if self.choices.form(id, &format!("replaces {name}"), 3) == 0 {
                text += &self.members(id, name, Some(over), scope);
            }
        }
        text
    }

    /// All members anew, and the sort of their `t`.
    fn built(&mut self, id: &str, over: Option<&Item>, scope: &Scope) -> (String, String) {
        let mut represent = |name: &str, is_key: bool| {
            let mut rng = self.choices.rng(Edit::Type, id, name);
            let (depth, over) = ([0, 0, 1, 1, 1, 2][rng.usize(..6)], over.map(|item| item.path.clone()));
            let added = self.choices.edits(Edit::Constructor, id, "constructors added");
            let mut types = Types { rng, name: format!("{name}{id}"), over, is_key, added, datatypes: Vec::new() };
            let found = types.any(depth);
            (format!("{}type {name} = {}\n", types.datatypes.concat(), found.ty), found)
        };
        let ((mut text, t), (key_types, key)) = (represent("t", false), represent("key", true));
        text += &format!("fun make (n : int) : t = {}\nfun weigh (x : t) : int = {} x\n", t.make, t.weigh);
        text += &format!("{key_types}fun key (m : int) : key = let val n = m mod 3 in {} end\n", key.make);
        let same = over.filter(|item| t.ty == format!("{}.t", item.path));
        text += &match same.filter(|item| key.ty == format!("{}.key", item.path)) {
            Some(item) => format!("datatype shape = datatype {}.shape\n", item.path),
            None => format!("datatype shape = {}\n", self.constructors(id)),
        };
        let shapes = self.shapes();
        let made: String =
            shapes.iter().enumerate().skip(1).map(|(n, [_, made, _])| format!("{n} => {made} | ")).collect();
        let rules: Vec<&str> = shapes.iter().map(|[.., rule]| rule.as_str()).collect();
        text += &format!("fun shape (n : int) : shape = case n mod {} of {made}_ => Dot\n", shapes.len());
        text += &format!("fun measure (it : shape) : int = case it of {}\n", rules.join(" | "));
        for name in ["box", "exceptions", "cells", "join", "step", "blend", "failure"] {
            text += &self.members(id, name, over, scope);
        }
        (text, same.map_or(id, |item| &item.sort).to_owned())
    }
}
