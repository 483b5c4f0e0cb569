//! The top-level declarations of a project, and the files that they go into.

use super::choices::Edit;
use super::scope::{Extras, Functor, Parameter, Scope, Structure};
use super::writer::{Writer, indented, section};

const UNITS: usize = 8;
const PARAMETERS: [Parameter; 10] = {
    use Parameter::*;
    [Empty, Named, Named, Named, Included, Specified, Constrained, Shared, Viewed, Bundled]
};

/// A top-level declaration, and the signatures that it needs.
#[derive(Default)]
struct Unit {
    signatures: String,
    text: String,
}

impl Writer {
    /// The name and text of each source file, in order.
    pub fn sources(&mut self) -> Vec<(String, String)> {
        let named = |name: &str, specs: &str| format!("signature {name} =\nsig\n{}end\n", indented(section(specs)));
        let item = format!("signature ITEM =\n{}\n", self.written_signature("item"));
        let signatures = named("VALUE", "value-specs") + &named("PLAIN", "plain-specs") + &item;
        let mut files = vec![("base.sml".into(), section("base").to_owned()), ("item.sig".into(), signatures)];
        let mut order: Vec<usize> = (1..=UNITS).collect();
        order.sort_by_cached_key(|n| 2 * n + self.choices.rng(Edit::Order, &n.to_string(), "rank").usize(..5));
        let mut scope = Scope::default();
        for number in [0].into_iter().chain(order) {
            let id = number.to_string();
            let (unit, extension) = match self.choices.fixed(&id, "kind", 8) {
                _ if number == 0 => (self.structure(&id, &mut scope), "sml"),
                _ if !self.choices.keeps(&id) => continue,
                0 => (self.structure(&id, &mut scope), "sml"),
                1 => (Unit { text: self.declarations(&format!("{id}t"), 3, &mut scope), ..Unit::default() }, "sml"),
                _ => (self.functor(&id, &scope), "fun"),
            };
            self.place(&format!("unit{id}"), extension, unit, &mut files);
        }
        let mut text = self.declarations("m", 3, &mut scope);
        for functor in self.functors.clone().iter().rev() {
            if !self.applied.iter().any(|applied| applied.name == functor.name) {
                text += &self.applications(&format!("m{}", functor.name), functor, &mut scope);
            }
        }
        text += &self.declarations("n", 3, &mut scope);
        text.extend(scope.functions.iter().map(|name| format!("val () = say \"{name}\" ({name} 7)\n")));
        self.place("main", "sml", Unit { text, ..Unit::default() }, &mut files);
        files
    }

    /// Gives the unit files of its own, or now and then adds it to the last file.
    fn place(&mut self, stem: &str, extension: &str, unit: Unit, files: &mut Vec<(String, String)>) {
        if let [_, _, .., (_, last)] = &mut files[..]
            && self.choices.form(stem, "joins", 5) == 0
        {
            *last += &(unit.signatures + &unit.text);
            return;
        }
        if !unit.signatures.is_empty() {
            files.push((format!("{stem}.sig"), unit.signatures));
        }
        files.push((format!("{stem}.{extension}"), unit.text));
    }

    fn structure(&mut self, id: &str, scope: &mut Scope) -> Unit {
        let (name, mut unit) = (format!("S{id}"), Unit::default());
        let mut body = self.body(id, "", scope.items.len(), scope.inner());
        let ascription = self.ascribe(id, &mut body, None, &mut unit);
        scope.add(&name, &body.sort, &body.extras);
        Unit { text: format!("structure {name}{ascription} =\n{}\n", body.text), ..unit }
    }

    /// Chooses a signature for `body`, and makes it forget what that hides. `same` is a name for its `t`, if it has one.
    fn ascribe(&mut self, id: &str, body: &mut Structure, same: Option<&str>, unit: &mut Unit) -> String {
        let signature = match self.choices.form(id, "result", 4) {
            0 => return String::new(),
            1 => {
                body.extras = Extras::default();
                self.signature(&format!("{id} result"))
            }
            _ => {
                let functions = body.extras.functions.iter().map(|name| format!("  val {name} : int -> int\n"));
                let items = body.extras.items.iter().map(|name| format!("  structure {name} : ITEM\n"));
                let specs: String = functions.chain(items).collect();
                unit.signatures += &format!("signature OUT{id} =\nsig\n  include ITEM\n{specs}end\n");
                format!("OUT{id}")
            }
        };
        match (self.choices.form(id, "opacity", 4), same) {
            (0 | 1, _) => format!(" : {signature}"),
            (2, Some(same)) => format!(" :> {signature} where type t = {same}"),
            _ => {
                body.sort = format!("{id} sealed");
                format!(" :> {signature}")
            }
        }
    }

    fn functor(&mut self, id: &str, outer: &Scope) -> Unit {
        let (name, mut unit, mut scope) = (format!("F{id}"), Unit::default(), outer.inner());
        let parameter = PARAMETERS[self.choices.form(id, "parameter", PARAMETERS.len())];
        let [p, q, v, r] = ["P", "Q", "V", "R"].map(|letter| format!("{letter}{name}"));
        let (signature, none) = (self.signature(id), Extras::default());
        let first = format!("structure {p} : {signature}");
        let (mut start, mut own_type) = (String::new(), format!("{p}.t"));
        if parameter != Parameter::Empty {
            scope.add(&p, &p, &none);
        }
        let specs = match parameter {
            Parameter::Empty => String::new(),
            Parameter::Named => format!("{p} : {signature}"),
            Parameter::Included => {
                (start, own_type) =
                    (format!("structure {p} =\nstruct\n{}end\n", indented(section("forward"))), "t".into());
                format!("include {signature}")
            }
            Parameter::Specified => {
                start = format!("val () = say \"{name}\" (mix (bias, tick ()))\n");
                format!("{first} val bias : int")
            }
            Parameter::Constrained => format!("type u {first} where type t = u"),
            Parameter::Shared => {
                scope.add(&q, &p, &none);
                start = self.probe(id, "alike", [&p, &q], &mut scope);
                format!("{first} structure {q} : ITEM sharing type {p}.t = {q}.t")
            }
            Parameter::Viewed => {
                start =
                    self.probe(id, "plain", [&p, &v], &mut scope) + &self.probe(id, "replicated", [&p, &r], &mut scope);
                let replica = format!("structure {r} : sig datatype shape = datatype {p}.shape end");
                format!("{first}\n  structure {v} : PLAIN sharing {p} = {v}\n  {replica}")
            }
            Parameter::Bundled => {
                scope.add(&q, &q, &none);
                unit.signatures = format!("signature IN{id} =\nsig\n  {first}\n  structure {q} : ITEM\nend\n");
                start = format!("open Given\n{}", self.probe(id, "rivals", [&p, &q], &mut scope));
                own_type = format!("Given.{p}.t");
                format!("Given : IN{id}")
            }
        };
        if parameter != Parameter::Empty {
            if self.choices.form(id, "opens", 2) == 0 {
                start += &format!("open {p}\n");
                scope.opened = Some(p.clone());
            }
            start += &self.probe(id, "probe", [&p, &p], &mut scope);
        }
        let before = self.applied.len();
        let mut body = self.body(id, &start, outer.items.len(), scope);
        let same = (body.sort == p).then_some(own_type.as_str());
        let ascription = self.ascribe(id, &mut body, same, &mut unit);
        let instances = 1 + self.applied[before..].iter().map(|functor| functor.instances).sum::<usize>();
        let text = format!("functor {name} ({specs}){ascription} =\n{}\n", body.text);
        self.functors.push(Functor { name, parameter, keeps_sort: body.sort == p, extras: body.extras, instances });
        Unit { text, ..unit }
    }
}
