//! Random terms of the papers' languages, and their text in `.mod`.

use fastrand::Rng;
use modc_semantics::calculus::{Ident, Label, Program, SourceModule, Term, Terms};
use modc_testgen::{Language, Source};

/// The names that a term may use, or that a module shows.
#[derive(Clone, Default)]
pub struct Scope {
    values: Vec<Ident>,
    modules: Vec<(Ident, Scope)>,
}

pub struct Generator {
    rng: Rng,
    pub terms: Terms,
    names: usize,
    /// Whether expressions may hold modules.
    links: bool,
}

impl Generator {
    pub fn new(seed: u64, links: bool) -> Generator {
        Generator { rng: Rng::with_seed(seed), terms: Terms::default(), names: 0, links }
    }

    fn name(&mut self, prefix: &str) -> Ident {
        self.names += 1;
        format!("{prefix}{}", self.names).into()
    }

    /// An expression of about `size` nodes.
    pub fn expression(&mut self, scope: &Scope, size: usize) -> Label {
        let term = match self.rng.u8(..10) {
            _ if size <= 1 && !scope.values.is_empty() => {
                // Half of the time the newest variable, so that functions use their parameters.
                let from = if self.rng.bool() { 0 } else { scope.values.len() - 1 };
                Term::Var(scope.values[self.rng.usize(from..scope.values.len())].clone())
            }
            0..2 if self.links && size > 3 => {
                let (module, inside) = self.module(scope, size / 2);
                Term::Link(module, self.expression(&inside, size / 2))
            }
            0..7 if size > 2 => {
                let left = if self.rng.bool() { 1 } else { self.rng.usize(1..size - 1) };
                Term::App(self.expression(scope, left), self.expression(scope, size - 1 - left))
            }
            _ => return self.lambda(scope, size),
        };
        self.terms.add(term)
    }

    fn lambda(&mut self, scope: &Scope, size: usize) -> Label {
        let (x, mut inner) = (self.name("x"), scope.clone());
        inner.values.push(x.clone());
        let body = self.expression(&inner, size.saturating_sub(1));
        self.terms.add(Term::Fn(x, body))
    }

    /// A module of about `size` nodes, and what it shows.
    pub fn module(&mut self, scope: &Scope, size: usize) -> (Label, Scope) {
        if !scope.modules.is_empty() && self.rng.bool() {
            let (d, shown) = scope.modules[self.rng.usize(..scope.modules.len())].clone();
            return (self.terms.add(Term::ModId(d)), shown);
        }
        self.declarations(scope, size)
    }

    fn declarations(&mut self, scope: &Scope, size: usize) -> (Label, Scope) {
        if size == 0 {
            return (self.terms.add(Term::Empty), Scope::default());
        }
        let (first, mut inner) = (self.rng.usize(1..=size.min(7)), scope.clone());
        if self.rng.u8(..3) == 0 {
            let (d, (module, members)) = (self.name("D"), self.module(scope, first - 1));
            inner.modules.push((d.clone(), members.clone()));
            let (rest, mut shown) = self.declarations(&inner, size - first);
            shown.modules.push((d.clone(), members));
            (self.terms.add(Term::Mod(d, module, rest)), shown)
        } else {
            let (x, e) = (self.name("v"), self.expression(scope, first));
            inner.values.push(x.clone());
            let (rest, mut shown) = self.declarations(&inner, size - first);
            shown.values.push(x.clone());
            (self.terms.add(Term::Val(x, e, rest)), shown)
        }
    }
}

/// A closed expression of the module language.
pub fn linked_term(seed: u64) -> (Terms, Label) {
    let mut generator = Generator::new(seed, true);
    let term = generator.expression(&Scope::default(), 24);
    (generator.terms, term)
}

/// A program of up to three modules in the λ-calculus.
pub fn program(seed: u64) -> Program {
    let (mut generator, mut visible, mut units) = (Generator::new(seed, false), Scope::default(), Vec::new());
    for _ in 0..generator.rng.usize(1..=3) {
        let (mut unit, mut scope) = (SourceModule::default(), visible.clone());
        for _ in 0..generator.rng.usize(2..=4) {
            let (x, size) = (generator.name("v"), generator.rng.usize(2..9));
            let e =
                if generator.rng.bool() { generator.lambda(&scope, size) } else { generator.expression(&scope, size) };
            unit.signature.extend((generator.rng.u8(..4) > 0).then(|| x.clone()));
            scope.values.push(x.clone());
            unit.declarations.push((x, e));
        }
        visible.values.extend(unit.signature.clone());
        units.push(unit);
    }
    Program { terms: generator.terms, units }
}

/// `path` gives what goes before a variable.
pub fn text(terms: &Terms, label: Label, path: &dyn Fn(&Ident) -> String) -> String {
    let part = |label: &Label| text(terms, *label, path);
    let module = |m: &Label| if matches!(terms[*m], Term::ModId(_)) { part(m) } else { format!("{{ {}}}", part(m)) };
    match &terms[label] {
        Term::Var(x) => format!("{}{x}", path(x)),
        Term::Fn(x, body) => format!("(fn {x} => {})", part(body)),
        Term::App(f, a) if matches!(terms[*a], Term::App(..)) => format!("{} ({})", part(f), part(a)),
        Term::App(f, a) => format!("{} {}", part(f), part(a)),
        Term::Link(m, e) => format!("(with {} in {})", module(m), part(e)),
        Term::Empty => String::new(),
        Term::ModId(d) => d.to_string(),
        Term::Val(x, e, rest) => format!("val {x} = {} {}", part(e), part(rest)),
        Term::Mod(d, m, rest) => format!("mod {d} = {} {}", module(m), part(rest)),
    }
}

/// Modules `M0`, `M1` and so on, and a `Main` that only imports them.
pub fn sources(program: &Program) -> Vec<Source> {
    let import = |unit: usize| format!("import M{unit}\n");
    let mut sources = Vec::new();
    for (index, unit) in program.units.iter().enumerate() {
        let path =
            |x: &Ident| program.module_of(x).filter(|&it| it != index).map_or(String::new(), |it| format!("M{it}."));
        let mut source: String = program.imports(index).into_iter().map(import).collect();
        source.extend(unit.signature.iter().map(|x| format!("export {x}\n")));
        source
            .extend(unit.declarations.iter().map(|(x, e)| format!("val {x} = {}\n", text(&program.terms, *e, &path))));
        sources.push(Source { module: format!("M{index}"), text: source });
    }
    sources.push(Source { module: "Main".to_owned(), text: (0..program.units.len()).map(import).collect() });
    sources
}

/// The text of a program, for the report of a failure.
pub fn listing(sources: &[Source]) -> String {
    sources.iter().map(|source| format!("\n# {}\n{}", source.file_name(Language::Mod), source.text)).collect()
}
