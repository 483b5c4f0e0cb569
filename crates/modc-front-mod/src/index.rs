//! Finds where each name is defined, for an editor.
//!
//! This follows the scoping rules over the tree alone. It is apart from lowering so that a build pays nothing for it,
//! and so that it works in half-typed text.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use modc_source::index::{Completion, FileSpan, Index, Kind, Mention, Symbol};
use smol_str::{SmolStr, format_smolstr};

use crate::lower::Names;
use crate::syntax::ast::{
    Arm, Binding, Declaration, Expr, ExprKind, Ident, Lambda, Module, Path, Pattern, PatternKind, Step,
};
use crate::syntax::{Span, parse_tolerantly};

/// Stands at the cursor while completing, so that there is a name even before its first letter.
const PLACEHOLDER: &str = "x";
/// How many bytes of a declaration are shown.
const LONGEST_HEAD: usize = 400;

/// The visible names of a module.
#[derive(Clone, Default)]
pub struct Members(Arc<BTreeMap<Key, Item>>);

/// What a file sees from outside.
pub struct Surroundings<'a> {
    pub identity: &'a str,
    /// The identity and the members of each import, by its path as written.
    pub imports: &'a BTreeMap<Vec<SmolStr>, (SmolStr, Members)>,
    pub prelude: Members,
}

#[derive(Default)]
pub struct Indexed {
    pub index: Index,
    /// The head of the declaration of each name that is mentioned.
    pub heads: Vec<(Range<usize>, SmolStr)>,
    pub members: Members,
    completions: BTreeMap<Key, Completion>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Space {
    Value,
    Constructor,
    Module,
    Data,
}

type Key = (Space, SmolStr);

#[derive(Clone)]
struct Item {
    place: FileSpan,
    kind: Kind,
    head: SmolStr,
    /// Those of a module, or the constructors of a data type.
    members: Members,
}

pub fn index(source: &str, surroundings: &Surroundings<'_>) -> Indexed {
    walk(source, surroundings, None)
}

/// The declarations of a file, which need none of its imports.
pub(crate) fn outline(source: &str) -> Vec<Symbol> {
    index(source, &Surroundings { identity: "", imports: &BTreeMap::new(), prelude: Members::default() }).index.symbols
}

/// The names that could stand at an offset, whatever has been typed of one.
pub fn complete(source: &str, surroundings: &Surroundings<'_>, offset: usize) -> Vec<Completion> {
    let Some((before, after)) = source.split_at_checked(offset) else { return Vec::new() };
    walk(&[before, PLACEHOLDER, after].concat(), surroundings, Some(offset)).completions.into_values().collect()
}

fn walk(source: &str, surroundings: &Surroundings<'_>, cursor: Option<usize>) -> Indexed {
    let (parsed, file) = (parse_tolerantly(source), surroundings.identity.into());
    let (scope, fields, is_at_field, found) = Default::default();
    let mut walker = Walker { source, file, cursor, scope, fields, is_at_field, found };
    walker.open(&surroundings.prelude);
    for (import, name) in parsed.imports.iter().zip(&parsed.import_names) {
        let Some((file, members)) = surroundings.imports.get(&import.path).cloned() else { continue };
        let head = format_smolstr!("import {}", import.path.join("."));
        let item = Item { place: FileSpan { file, span: 0..0 }, kind: Kind::Module, head, members };
        walker.mention(import.span.clone().into(), &item);
        if name.span.start >= import.span.end {
            walker.mention(name.span, &item);
        }
        walker.bind((Space::Module, name.text.clone()), item);
    }
    walker.found.members = walker.body(&parsed.declarations);
    if walker.is_at_field {
        // A record has no type, so any field of the file may be meant.
        let field =
            |name: SmolStr| ((Space::Value, name.clone()), Completion { name, kind: Kind::Field, detail: None });
        walker.found.completions.extend(walker.fields.into_iter().map(field));
    }
    walker.found
}

struct Walker<'a> {
    source: &'a str,
    file: SmolStr,
    cursor: Option<usize>,
    /// By [`Space`].
    scope: [Names<Item>; 4],
    fields: Vec<SmolStr>,
    is_at_field: bool,
    found: Indexed,
}

/// Scopes and names.
impl Walker<'_> {
    fn scoped<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        let (marks, result) = (self.scope.each_ref().map(Names::mark), walk(self));
        self.scope.iter_mut().zip(marks).for_each(|(names, mark)| names.restore(mark));
        result
    }

    fn bind(&mut self, (space, name): Key, item: Item) {
        self.scope[space as usize].bind(name, item);
    }

    fn open(&mut self, members: &Members) {
        members.0.iter().for_each(|(key, item)| self.bind(key.clone(), item.clone()));
    }

    fn mention(&mut self, span: Span, item: &Item) {
        self.found.index.mentions.push(Mention {
            span: span.range(),
            definition: Some(item.place.clone()),
            specification: None,
        });
        self.found.heads.push((span.range(), item.head.clone()));
    }

    fn define(&mut self, space: Space, name: &Ident, kind: Kind, head: SmolStr, members: Members) -> (Key, Item) {
        let item = Item { place: FileSpan { file: self.file.clone(), span: name.span.range() }, kind, head, members };
        self.mention(name.span, &item);
        ((space, name.text.clone()), item)
    }

    /// The text from one offset to another, on one line.
    fn text(&self, start: usize, end: usize) -> String {
        let text = self.source.get(start..end).unwrap_or_default();
        text[..text.floor_char_boundary(LONGEST_HEAD)].split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Adds to the outline, with what `walk` adds as its children.
    fn symbol<T>(&mut self, name: &Ident, kind: Kind, end: usize, walk: impl FnOnce(&mut Self) -> T) -> T {
        let (first, result) = (self.found.index.symbols.len(), walk(self));
        if !name.text.is_empty() {
            let children = self.found.index.symbols.split_off(first);
            let end = children.iter().map(|child| child.extent.end).fold(end.max(name.span.end), usize::max);
            let (span, extent) = (name.span.range(), name.span.start..end);
            self.found.index.symbols.push(Symbol { name: name.text.clone(), kind, span, extent, children });
        }
        result
    }

    fn has_cursor(&self, name: &Ident) -> bool {
        self.cursor.is_some_and(|cursor| name.span.range().contains(&cursor))
    }

    fn resolve(&mut self, space: Space, path: &Path) -> Option<Item> {
        let mut found: Option<Item> = None;
        for (space, name) in path.modules.iter().map(|it| (Space::Module, it)).chain([(space, &path.name)]) {
            let owner = found.map(|it| it.members);
            if self.has_cursor(name) {
                self.offer(owner.as_ref());
            }
            let item = match owner {
                Some(members) => members.0.get(&(space, name.text.clone()))?.clone(),
                None => self.scope[space as usize].get(&name.text)?.clone(),
            };
            self.mention(name.span, &item);
            found = Some(item);
        }
        found
    }

    fn offer(&mut self, owner: Option<&Members>) {
        let spaces = [Space::Value, Space::Constructor, Space::Module];
        let in_scope =
            |space: Space| self.scope[space as usize].iter().map(move |(name, it)| ((space, name.clone()), it));
        let all: Vec<(Key, &Item)> = match owner {
            Some(members) => members.0.iter().map(|(key, item)| (key.clone(), item)).collect(),
            None => spaces.into_iter().flat_map(in_scope).collect(),
        };
        for ((space, name), item) in
            all.into_iter().filter(|((space, name), _)| *space != Space::Data && !name.is_empty())
        {
            let completion = Completion { name: name.clone(), kind: item.kind, detail: Some(item.head.to_string()) };
            self.found.completions.insert((space, name), completion);
        }
    }

    fn field(&mut self, name: &Ident) {
        match self.has_cursor(name) {
            true => self.is_at_field = true,
            false => self.fields.extend((self.cursor.is_some() && !name.text.is_empty()).then(|| name.text.clone())),
        }
    }
}

/// Declarations.
impl Walker<'_> {
    fn module(&mut self, module: &Module) -> Members {
        match module {
            Module::Path(path) => self.resolve(Space::Module, path).map(|item| item.members).unwrap_or_default(),
            Module::Body(declarations) => self.body(declarations),
        }
    }

    fn body(&mut self, declarations: &[Declaration]) -> Members {
        let mut own = BTreeMap::new();
        self.scoped(|this| {
            for declaration in declarations {
                let defined = this.declaration(declaration);
                defined.iter().for_each(|(key, item)| this.bind(key.clone(), item.clone()));
                own.extend(defined);
            }
        });
        let exports =
            declarations.iter().filter_map(|it| if let Declaration::Export(names) = it { Some(names) } else { None });
        let (exports, all): (Vec<&Ident>, _) = (exports.flatten().collect(), Members(Arc::new(own)));
        let mut visible = BTreeMap::new();
        for name in &exports {
            if self.has_cursor(name) {
                self.offer(Some(&all));
            }
            for space in [Space::Module, Space::Constructor, Space::Data, Space::Value] {
                let Some((key, item)) = all.0.get_key_value(&(space, name.text.clone())) else { continue };
                self.mention(name.span, item);
                visible.insert(key.clone(), item.clone());
                visible.extend(
                    item.members.0.iter().filter(|_| space == Space::Data).map(|(key, it)| (key.clone(), it.clone())),
                );
            }
        }
        if exports.is_empty() { all } else { Members(Arc::new(visible)) }
    }

    fn declaration(&mut self, declaration: &Declaration) -> Vec<(Key, Item)> {
        match declaration {
            Declaration::Val(pattern, value) => self.value(pattern, value, true),
            Declaration::Fun(bindings) => self.functions(bindings),
            Declaration::Data(name, constructors) => self.data(name, constructors),
            Declaration::Mod(name, module) => {
                let members = self.symbol(name, Kind::Module, 0, |this| this.module(module));
                vec![self.define(Space::Module, name, Kind::Module, format_smolstr!("mod {}", name.text), members)]
            }
            Declaration::Foreign(name, _) => {
                self.symbol(name, Kind::Function, 0, |_| ());
                let line = self.source[name.span.start..].lines().next().unwrap_or_default();
                vec![self.define(
                    Space::Value,
                    name,
                    Kind::Function,
                    format_smolstr!("foreign {line}"),
                    Members::default(),
                )]
            }
            Declaration::ForeignExport(name, ..) => {
                self.resolve(Space::Value, &Path { modules: Vec::new(), name: name.clone() });
                Vec::new()
            }
            Declaration::Do(action) => {
                self.expression(action);
                Vec::new()
            }
            Declaration::Export(_) | Declaration::Broken(_) => Vec::new(),
        }
    }

    fn data(&mut self, name: &Ident, constructors: &[(Ident, usize)]) -> Vec<(Key, Item)> {
        let mut defined = Vec::new();
        self.symbol(name, Kind::Type, 0, |this| {
            for (constructor, fields) in constructors {
                let is_in_name = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
                let words = this.source[constructor.span.start..].split(|c| !is_in_name(c)).filter(|it| !it.is_empty());
                let head = words.take(1 + fields).collect::<Vec<_>>().join(" ").into();
                this.symbol(constructor, Kind::Constructor, 0, |_| ());
                defined.push(this.define(Space::Constructor, constructor, Kind::Constructor, head, Members::default()));
            }
        });
        let heads: Vec<&str> = defined.iter().map(|(_, item)| item.head.as_str()).collect();
        let head = format_smolstr!("data {} = {}", name.text, heads.join(" | "));
        let members = Members(Arc::new(defined.iter().cloned().collect()));
        defined.push(self.define(Space::Data, name, Kind::Type, head, members));
        defined
    }

    /// The outline has the functions at every depth, and the other values only of a module.
    fn value(&mut self, pattern: &Pattern, value: &Expr, is_member: bool) -> Vec<(Key, Item)> {
        let keyword = if is_member { "val" } else { "let" };
        if let (PatternKind::Variable(name), ExprKind::Fn(lambda)) = (&pattern.kind, &*value.kind) {
            self.symbol(name, Kind::Function, value.span.end, |this| this.lambda(lambda));
            let head = format_smolstr!(
                "{keyword} {} ...",
                self.text(name.span.start, lambda.body.span.start).trim_end_matches(['(', ' '])
            );
            return vec![self.define(Space::Value, name, Kind::Function, head, Members::default())];
        }
        let defined = self.variables([pattern], &format!("{keyword} "));
        let names =
            defined.iter().map(|((_, text), it)| Ident { text: text.clone(), span: it.place.span.clone().into() });
        let mut names = names.filter(|_| is_member);
        match names.next() {
            Some(name) => self.symbol(&name, Kind::Variable, value.span.end, |this| this.expression(value)),
            None => self.expression(value),
        }
        names.for_each(|name| self.symbol(&name, Kind::Variable, 0, |_| ()));
        defined
    }

    fn functions(&mut self, bindings: &[Binding]) -> Vec<(Key, Item)> {
        let mut defined = Vec::new();
        for Binding { name, lambda } in bindings {
            let text = self.text(name.span.start, lambda.body.span.start);
            let head = format_smolstr!("fun {}", text.rsplit_once(" =").map_or(&*text, |(head, _)| head));
            defined.push(self.define(Space::Value, name, Kind::Function, head, Members::default()));
        }
        self.scoped(|this| {
            defined.iter().for_each(|(key, item)| this.bind(key.clone(), item.clone()));
            for Binding { name, lambda } in bindings {
                this.symbol(name, Kind::Function, lambda.body.span.end, |this| this.lambda(lambda));
            }
        });
        defined
    }
}

/// Expressions and patterns.
impl Walker<'_> {
    fn lambda(&mut self, lambda: &Lambda) {
        self.matching(&lambda.params, [&lambda.body]);
    }

    fn matching<'e>(&mut self, patterns: &[Pattern], bodies: impl IntoIterator<Item = &'e Expr>) {
        self.scoped(|this| {
            this.variables(patterns, "").into_iter().for_each(|(key, item)| this.bind(key, item));
            bodies.into_iter().for_each(|body| this.expression(body));
        });
    }

    /// The head of each is its name after `keyword`.
    fn variables<'p>(&mut self, patterns: impl IntoIterator<Item = &'p Pattern>, keyword: &str) -> Vec<(Key, Item)> {
        let mut names = Vec::new();
        patterns.into_iter().for_each(|pattern| self.pattern(pattern, &mut names));
        let (mut defined, mut first) = (Vec::<(Key, Item)>::new(), BTreeMap::new());
        for name in names {
            // The first alternative defines a variable, and the others mention it.
            match *first.entry(&name.text).or_insert(defined.len()) {
                index if index < defined.len() => self.mention(name.span, &defined[index].1),
                _ => {
                    let head = format_smolstr!("{keyword}{}", name.text);
                    defined.push(self.define(Space::Value, name, Kind::Variable, head, Members::default()));
                }
            }
        }
        defined
    }

    fn pattern<'p>(&mut self, pattern: &'p Pattern, names: &mut Vec<&'p Ident>) {
        match &pattern.kind {
            PatternKind::Any | PatternKind::Literal(_) => {}
            PatternKind::Variable(name) => names.push(name),
            PatternKind::As(inner, more) => {
                self.pattern(inner, names);
                names.extend(more);
            }
            PatternKind::Constructor(path, fields) => {
                self.resolve(Space::Constructor, path);
                fields.iter().for_each(|field| self.pattern(field, names));
            }
            PatternKind::Record(fields) => fields.iter().for_each(|(name, field)| {
                self.field(name);
                self.pattern(field, names);
            }),
            PatternKind::Or(items) | PatternKind::Tuple(items) => items.iter().for_each(|it| self.pattern(it, names)),
            PatternKind::List(items, rest) => {
                items.iter().chain(rest.as_deref()).for_each(|it| self.pattern(it, names))
            }
        }
    }

    fn expression(&mut self, expr: &Expr) {
        match &*expr.kind {
            ExprKind::Literal(_) | ExprKind::Primitive(_) => {}
            ExprKind::Value(path) => _ = self.resolve(Space::Value, path),
            ExprKind::Constructor(path) => _ = self.resolve(Space::Constructor, path),
            ExprKind::Fn(lambda) => self.lambda(lambda),
            ExprKind::Block(steps, result) => self.scoped(|this| {
                steps.iter().for_each(|step| this.step(step));
                this.expression(result);
            }),
            ExprKind::If(branches, otherwise) => {
                branches
                    .iter()
                    .flat_map(|(test, branch)| [test, branch])
                    .chain(otherwise)
                    .for_each(|it| self.expression(it));
            }
            ExprKind::Raise(inner) | ExprKind::Negate(inner) | ExprKind::Read(inner) => self.expression(inner),
            ExprKind::Chain(first, links) => {
                [first].into_iter().chain(links.iter().map(|link| &link.operand)).for_each(|it| self.expression(it));
            }
            ExprKind::Apply(head, args) => [head].into_iter().chain(args).for_each(|it| self.expression(it)),
            ExprKind::Select(record, fields) => {
                self.expression(record);
                fields.iter().for_each(|name| self.field(name));
            }
            ExprKind::Record(base, fields) => {
                fields.iter().for_each(|(name, _)| self.field(name));
                base.iter().chain(fields.iter().map(|(_, value)| value)).for_each(|it| self.expression(it));
            }
            ExprKind::Tuple(items) | ExprKind::List(items) => items.iter().for_each(|it| self.expression(it)),
            ExprKind::Case(first, arms) | ExprKind::Try(first, arms) => {
                self.expression(first);
                for Arm { pattern, guard, body } in arms {
                    self.matching(std::slice::from_ref(pattern), guard.iter().chain([body]));
                }
            }
        }
    }

    fn step(&mut self, step: &Step) {
        let defined = match step {
            Step::Let(pattern, value) => self.value(pattern, value, false),
            Step::Fun(bindings) => self.functions(bindings),
            Step::With(module) => {
                let members = self.module(module);
                return self.open(&members);
            }
            Step::Do(action) => return self.expression(action),
        };
        defined.into_iter().for_each(|(key, item)| self.bind(key, item));
    }
}
