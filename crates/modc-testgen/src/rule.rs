//! Templates with typed holes, read from `rules/` and `kits/`, for Standard ML from `sml/`, and for Core from `core/`.
//!
//! ```text
//! 3 list B = List.map (fn $x => `B *4 | x: A`) `list A`
//! $next: unit -> int = val $n = ref 0 fun $next () = ($n := !$n + 1; !$n)
//! ```
//!
//! A rule is an optional weight, what it makes, `=` and its text; indented lines continue it. It makes an expression
//! of a type, or declarations that define the names listed. `$x` is a fresh name. A hole, in backquotes, has a type,
//! then optionally `*` and how often it may run, and `|` and the names that it may use. A hole that starts with `val`
//! never raises. Rules below an `[effects]` line stay out of pure programs.
//!
//! Type variables are chosen anew for each use: `A`, `B` and `C` freely, `D` and `E` without functions, `F` with,
//! `N` a number and `O` ordered. `P`, `Q` and `R` stay polymorphic in a declaration's type.
//!
//! Standard ML has more: `G` admits equality, and `S` does and stays polymorphic; `I` is an integer, `W` a word, `K` a
//! real, `M` any of these and `L` ordered; `X` is a machine value, `U` that or a tuple of scalars, and `V` one that admits
//! equality. In backquotes, `:A` writes a type, `.I` its structure and `?A` a function that shows its values.

use std::sync::LazyLock;

use crate::sml;
use crate::ty::{Head, SCALARS, Ty};

pub struct Rule {
    pub weight: u32,
    pub effects: bool,
    pub makes: Makes,
    pub pieces: Vec<Piece>,
}

pub enum Makes {
    Expr(Ty),
    Decls(Vec<(String, Ty)>),
}

pub enum Piece {
    Text(String),
    Name(String),
    Hole(Hole),
    /// Text that depends on a type.
    About(Ty, fn(&Ty) -> String),
}

pub struct Hole {
    pub ty: Ty,
    pub settled: bool,
    pub repeats: u64,
    pub sees: Vec<(String, Ty)>,
}

/// A ready-made module in a familiar style, with the rules that use it.
pub struct Kit {
    pub name: &'static str,
    pub source: &'static str,
    pub effects: bool,
    pub rules: Vec<Rule>,
}

/// Modules that any rule may use.
pub const SUPPORT: [(&str, &str); 2] =
    [("Base", include_str!("../kits/base.mod")), ("Fuel", include_str!("../kits/fuel.mod"))];

pub static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let files = [
        include_str!("../rules/scalars.rules"),
        include_str!("../rules/integers.rules"),
        include_str!("../rules/structures.rules"),
        include_str!("../rules/patterns.rules"),
        include_str!("../rules/control.rules"),
        include_str!("../rules/effects.rules"),
        include_str!("../rules/declarations.rules"),
    ];
    files.into_iter().flat_map(parse_file).collect()
});

pub static KITS: LazyLock<Vec<Kit>> = LazyLock::new(|| {
    macro_rules! kit {
        ($name:literal, $file:literal, effects: $effects:literal) => {
            Kit {
                name: $name,
                source: include_str!(concat!("../kits/", $file, ".mod")),
                effects: $effects,
                rules: parse_file(include_str!(concat!("../kits/", $file, ".rules"))),
            }
        };
    }
    vec![
        kit!("Stream", "stream", effects: false),
        kit!("State", "state", effects: false),
        kit!("Cont", "cont", effects: false),
        kit!("Parser", "parser", effects: false),
        kit!("Tree", "tree", effects: false),
        kit!("Lazy", "lazy", effects: true),
    ]
});

impl Rule {
    pub fn holes(&self) -> impl Iterator<Item = &Hole> {
        self.pieces.iter().filter_map(|piece| if let Piece::Hole(hole) = piece { Some(hole) } else { None })
    }
}

/// Splits text before each line that starts in the first column, and drops comments and blank lines.
pub fn entries(text: &str) -> Vec<String> {
    let mut entries: Vec<String> = Vec::new();
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        match entries.last_mut() {
            Some(entry) if line.starts_with(' ') => *entry += &format!("\n{line}"),
            _ => entries.push(line.to_owned()),
        }
    }
    entries
}

pub fn parse_file(text: &str) -> Vec<Rule> {
    let mut effects = false;
    let mut rules = Vec::new();
    for entry in entries(text) {
        if entry == "[effects]" {
            effects = true;
        } else {
            rules.push(parse_rule(&entry, effects).unwrap_or_else(|| panic!("malformed rule: {entry}")));
        }
    }
    rules
}

fn parse_rule(entry: &str, effects: bool) -> Option<Rule> {
    let (head, body) = entry.split_once(" =")?;
    let mut head = Reader(head);
    let weight = head.number().unwrap_or(1) as u32;
    let makes = if head.0.contains('$') { Makes::Decls(head.bindings()?) } else { Makes::Expr(head.ty()?) };
    head.end()?;
    let mut pieces = Vec::new();
    for (i, stretch) in body.trim().split('`').enumerate() {
        if i % 2 == 1 {
            pieces.push(Reader(stretch).quoted()?);
            continue;
        }
        let mut rest = stretch;
        while let Some((text, after)) = rest.split_once('$') {
            let mut reader = Reader(after);
            pieces.extend([Piece::Text(text.to_owned()), Piece::Name(reader.word()?.to_owned())]);
            rest = reader.0;
        }
        pieces.push(Piece::Text(rest.to_owned()));
    }
    Some(Rule { weight, effects, makes, pieces })
}

/// The text that is left to read.
struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.0.trim_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Option<()> {
        self.eat(token).then_some(())
    }

    fn end(&self) -> Option<()> {
        self.0.trim().is_empty().then_some(())
    }

    fn span(&mut self, inside: impl Fn(char) -> bool) -> Option<&'a str> {
        let text = self.0.trim_start();
        let (span, rest) = text.split_at(text.find(|c| !inside(c)).unwrap_or(text.len()));
        self.0 = rest;
        (!span.is_empty()).then_some(span)
    }

    fn word(&mut self) -> Option<&'a str> {
        self.span(|c| c.is_ascii_alphabetic())
    }

    fn number(&mut self) -> Option<u64> {
        self.span(|c| c.is_ascii_digit())?.parse().ok()
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Some(items)
    }

    fn quoted(&mut self) -> Option<Piece> {
        let write: fn(&Ty) -> String = match () {
            () if self.eat(":") => sml::written,
            () if self.eat("?") => sml::show,
            () if self.eat(".") => |ty| ty.structure().to_owned(),
            () => return self.hole().map(Piece::Hole),
        };
        let ty = self.ty()?;
        self.end().map(|()| Piece::About(ty, write))
    }

    fn hole(&mut self) -> Option<Hole> {
        let settled = self.eat("val ");
        let ty = self.ty()?;
        let repeats = if self.eat("*") { self.number()? } else { 1 };
        let sees = if self.eat("|") { self.bindings()? } else { Vec::new() };
        self.end()?;
        Some(Hole { ty, settled, repeats, sees })
    }

    fn bindings(&mut self) -> Option<Vec<(String, Ty)>> {
        self.list(|reader| {
            reader.eat("$");
            let name = reader.word()?.to_owned();
            reader.expect(":")?;
            Some((name, reader.ty()?))
        })
    }

    fn ty(&mut self) -> Option<Ty> {
        let first = self.simple_ty()?;
        Some(if self.eat("->") { Ty::new(Head::Fun, [first, self.ty()?]) } else { first })
    }

    fn simple_ty(&mut self) -> Option<Ty> {
        if self.eat("(") {
            let mut items = self.list(Self::ty)?;
            self.expect(")")?;
            return if items.len() == 1 { items.pop() } else { Some(Ty::new(Head::Tuple, items)) };
        }
        if self.eat("{") {
            let (names, types): (_, Vec<Ty>) = self.bindings()?.into_iter().unzip();
            self.expect("}")?;
            return Some(Ty::new(Head::Record(names), types));
        }
        let word = self.span(|c| c.is_ascii_alphanumeric())?;
        if let Some(structure) = SCALARS.into_iter().find(|structure| structure.to_lowercase() == word) {
            return Some(Head::Scalar(structure).into());
        }
        let initial = word.chars().next()?;
        Some(match word {
            "int" => Head::Int.into(),
            "count" => Head::Count.into(),
            "float" => Head::Float.into(),
            "bool" => Head::Bool.into(),
            "str" => Head::Str.into(),
            "unit" => Head::Unit.into(),
            "any" => Head::Any.into(),
            "exn" => Head::Exn.into(),
            "vector" => Ty::new(Head::Vector, [self.simple_ty()?]),
            "list" => Ty::new(Head::List, [self.simple_ty()?]),
            "option" => Ty::new(Head::Option, [self.simple_ty()?]),
            "ref" => Ty::new(Head::Ref, [self.simple_ty()?]),
            "array" => Ty::new(Head::Array, [self.simple_ty()?]),
            _ if initial.is_lowercase() => return None,
            _ if word.len() == 1 => Head::Var(initial).into(),
            _ => Ty::new(Head::Kit(word.to_owned()), [self.simple_ty()?]),
        })
    }
}
