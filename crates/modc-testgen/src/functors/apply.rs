//! Applications, and the runs of declarations in which they stand.

use super::choices::Edit;
use super::scope::{Extras, Functor, Item, Parameter, Scope, Structure};
use super::writer::{Writer, indented};

/// A functor that makes more instances than this is applied only at the top level.
const INSTANCES: usize = 6;

impl Writer {
    /// Up to `count` applications and probes.
    pub fn declarations(&mut self, id: &str, count: usize, scope: &mut Scope) -> String {
        let mut ids: Vec<String> = (0..count).map(|index| format!("{id}{index}")).collect();
        ids.sort_by_cached_key(|id| self.choices.rng(Edit::Order, id, "rank").u32(..));
        let mut text = String::new();
        for id in ids {
            let kind = self.choices.fixed(&id, "kind", 8);
            if kind >= 5 {
                text += &self.any_probe(&id, scope);
            } else if (kind + self.choices.edits(Edit::Application, &id, "toggled")) % 2 == 1
                && let Some(functor) = self.any_functor(&id, scope)
            {
                text += &self.applications(&id, &functor, scope);
            }
        }
        text
    }

    fn any_probe(&mut self, id: &str, scope: &mut Scope) -> String {
        let (Some(a), Some(b)) = (self.item(id, "a", &scope.items), self.item(id, "b", &scope.items)) else {
            return String::new();
        };
        let kind = match self.choices.form(id, "purpose", 8) {
            0 => "rivals",
            1 | 2 if a.sort == b.sort => "alike",
            _ => "probe",
        };
        self.probe(id, kind, [&a.path, &b.path], scope)
    }

    fn any_functor(&mut self, id: &str, scope: &Scope) -> Option<Functor> {
        let mut functors = self.functors.clone();
        functors.retain(|functor| scope.depth == 0 || functor.instances <= INSTANCES);
        self.choices.pick(id, "functor", &functors, |functor| &functor.name).cloned()
    }

    /// Declares an instance and probes it. Sometimes a second one follows, and each tries to catch the other's exceptions.
    pub fn applications(&mut self, id: &str, functor: &Functor, scope: &mut Scope) -> String {
        if !self.choices.keeps(id) {
            return String::new();
        }
        let (mut text, first) = self.instance(id, functor, scope);
        text += &self.probe(id, "probe", [&first.path, &first.path], scope);
        let twin = format!("{id}w");
        if self.choices.form(id, "twice", 4) == 0 && self.choices.keeps(&twin) {
            let (more, second) = self.instance(&twin, functor, scope);
            text += &more;
            text += &self.probe(&twin, "rivals", [&first.path, &second.path], scope);
        }
        text
    }

    fn instance(&mut self, id: &str, functor: &Functor, scope: &mut Scope) -> (String, Item) {
        let (name, form) = (format!("S{id}"), self.choices.form(id, "binding", 12));
        let mut argument = self.argument(id, scope);
        let mut first = String::new();
        if form < 3 {
            // The argument has a name, which the result may hide.
            let bound = if form == 0 { name.clone() } else { format!("H{id}") };
            first = format!("structure {bound} = {}", std::mem::replace(&mut argument.text, bound.clone()));
        }
        let Structure { text: applied, mut sort, mut extras } = self.apply(id, functor, argument, scope);
        let text = match form {
            0 => format!("{first}\nstructure {name} = {applied}\n"),
            1 => format!("local {first} in structure {name} = {applied} end\n"),
            2 => format!("structure {name} = let {first} in {applied} end\n"),
            3 => format!("structure {name} = struct structure H{id} = {applied} open H{id} end\n"),
            4 | 5 => {
                extras = Extras::default();
                if form == 5 {
                    sort.clone_from(&name);
                }
                format!("structure {name} {} {} = {applied}\n", [":", ":>"][form - 4], self.signature(id))
            }
            _ => format!("structure {name} = {applied}\n"),
        };
        let shown = format!("val () = say \"{name}\" ({name}.run {})\n", self.choices.fixed(id, "input", 100));
        (self.comments(id) + &text + &shown, scope.add(&name, &sort, &extras))
    }

    fn argument(&mut self, id: &str, scope: &Scope) -> Structure {
        let (inner, form) = (format!("{id}x"), self.choices.form(id, "argument", 10));
        if form < 2
            && let Some(functor) = self.any_functor(&inner, &scope.inner())
            && self.choices.keeps(&inner)
        {
            let argument = self.argument(&inner, scope);
            return self.apply(&inner, &functor, argument, scope);
        }
        match self.item(id, "item", &scope.items) {
            Some(Item { path, sort }) if form != 2 || scope.depth > 1 || !self.choices.keeps(&inner) => {
                let text = if form == 3 { format!("{path} : ITEM") } else { path };
                Structure { text, sort, extras: Extras::default() }
            }
            _ => self.body(&inner, "", scope.items.len().saturating_sub(1), scope.inner()),
        }
    }

    fn apply(&mut self, id: &str, functor: &Functor, argument: Structure, scope: &Scope) -> Structure {
        self.applied.push(functor.clone());
        let (name, given) = (&functor.name, &argument.text);
        let first = format!("structure P{name} = {given}\n");
        let mut second = |must_share: bool| {
            let mut items = scope.items.clone();
            items.retain(|item| !must_share || item.sort == argument.sort);
            let path = self.item(id, "second", &items).map_or(format!("P{name}"), |item| item.path);
            format!("{first}structure Q{name} = {path}")
        };
        let inside = match functor.parameter {
            Parameter::Empty => String::new(),
            Parameter::Named => given.clone(),
            Parameter::Included => format!("local {first}in open P{name} end"),
            Parameter::Specified => format!("val bias = tick ()\n{first}val () = say \"{id}\" (tick ())"),
            Parameter::Constrained => format!("{first}type u = P{name}.t"),
            Parameter::Shared => second(true),
            Parameter::Viewed => format!("{first}structure V{name} = P{name} structure R{name} = P{name}"),
            Parameter::Bundled => format!("struct\n{}end", indented(&second(false))),
        };
        let text = if inside.contains('\n') {
            format!("{name} (\n{})", indented(&inside))
        } else {
            format!("{name} ({inside})")
        };
        let sort = if functor.keeps_sort { argument.sort } else { format!("{id} result") };
        Structure { text, sort, extras: functor.extras.clone() }
    }
}
