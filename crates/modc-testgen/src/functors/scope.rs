//! What the generator knows of the names that it may use.

/// A structure that matches `ITEM`.
#[derive(Clone)]
pub struct Item {
    pub path: String,
    /// Two items with one sort have the same type `t`.
    pub sort: String,
}

/// What a structure has besides the members of `ITEM`.
#[derive(Clone, Default)]
pub struct Extras {
    /// Functions from `int` to `int`.
    pub functions: Vec<String>,
    /// Structures that match `ITEM`.
    pub items: Vec<String>,
}

/// The text of a structure expression that matches `ITEM`.
pub struct Structure {
    pub text: String,
    pub sort: String,
    pub extras: Extras,
}

/// How a functor takes an item `P`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    /// It takes nothing.
    Empty,
    /// `(P : ITEM)`
    Named,
    /// `(include ITEM)`
    Included,
    /// `(structure P : ITEM val bias : int)`
    Specified,
    /// `(type u structure P : ITEM where type t = u)`
    Constrained,
    /// With a second item of the same type `t`.
    Shared,
    /// With `P` again, whose constructors are then plain values, and with a replica of its datatype.
    Viewed,
    /// `(S : IN)`, where `IN` has two items. The body opens `S`.
    Bundled,
}

#[derive(Clone)]
pub struct Functor {
    pub name: String,
    pub parameter: Parameter,
    /// Whether the result's `t` is the argument's.
    pub keeps_sort: bool,
    pub extras: Extras,
    /// How many instances one application makes.
    pub instances: usize,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub items: Vec<Item>,
    /// Functions from `int` to `int`.
    pub functions: Vec<String>,
    /// The item whose members need no prefix.
    pub opened: Option<String>,
    /// How many structure bodies are around this place.
    pub depth: usize,
}

impl Scope {
    pub fn add(&mut self, path: &str, sort: &str, extras: &Extras) -> Item {
        for name in &extras.items {
            self.items.push(Item { path: format!("{path}.{name}"), sort: format!("{path}.{name}") });
        }
        let names = extras.functions.iter().map(String::as_str).chain(["run"]);
        self.functions.extend(names.map(|name| format!("{path}.{name}")));
        let item = Item { path: path.into(), sort: sort.into() };
        self.items.push(item.clone());
        item
    }

    pub fn inner(&self) -> Scope {
        Scope { depth: self.depth + 1, opened: None, ..self.clone() }
    }
}
