//! `modc analyze --annotate`: the source, with the flow type of each function and call in a comment below it.
//!
//! ```text
//! fun apply f x = f x
//! #   ^ apply : {inc} -> {4} -> {int}
//! #               ^ call {inc} : {int}
//! ```

use std::collections::{BTreeMap, BTreeSet};

use modc_cfa::{Flow, Solution};
use modc_driver::{Program, ProgramModule, file_of};
use modc_ir::{Name, Position, Role, Site};

use crate::language::sml;
use crate::place::SourceLocation;

/// Further right than this, a mark gives its column as a number.
const MAX_COLUMN: usize = 160;

pub fn render(program: &Program, solutions: &[Solution], shown: &[&ProgramModule]) -> String {
    let mut sets = Sets::default();
    for solution in solutions {
        solution.variables().into_iter().for_each(|(site, flow)| sets.variables.entry(site).or_default().add(flow));
        solution.results().into_iter().for_each(|(name, flow)| sets.results.entry(name).or_default().add(flow));
        for call in solution.calls() {
            let callees = sets.callees.entry(call.site).or_default();
            callees.add(Flow { functions: call.targets, unknown: call.unknown, int: None });
            callees.holes.extend(call.holes);
        }
    }
    let mut marks = BTreeMap::<&str, Vec<_>>::new();
    for (at, mark) in program.all().flat_map(|module| sets.marks(program, module)) {
        marks.entry(at.path).or_default().push((at.position, mark));
    }
    let file = |module: &&ProgramModule| marked(module, marks.remove(&*module.source.relative).unwrap_or_default());
    // The instances of a functor are shown together, in its file.
    let files: BTreeSet<_> =
        shown.iter().filter(|it| file_of(&it.core.name) == it.core.name).map(|it| &it.source.relative).collect();
    let is_shown =
        |it: &&&ProgramModule| file_of(&it.core.name) == it.core.name || !files.contains(&it.source.relative);
    shown.iter().filter(is_shown).map(file).collect::<Vec<_>>().join("\n")
}

/// The join of the flows that the modules' analyses found at one place.
#[derive(Default)]
struct Set {
    functions: BTreeSet<Name>,
    holes: BTreeSet<Name>,
    unknown: bool,
    int: Option<(Option<i64>, Option<i64>)>,
}

impl Set {
    fn add(&mut self, flow: Flow) {
        self.functions.extend(flow.functions);
        self.unknown |= flow.unknown;
        self.int = self
            .int
            .into_iter()
            .chain(flow.int)
            .reduce(|(a, b), (c, d)| (a.zip(c).map(|(a, c)| a.min(c)), b.zip(d).map(|(b, d)| b.max(d))));
    }

    fn show(&self, module: &str) -> String {
        let bound = |bound: Option<i64>| bound.map(|n| n.to_string()).unwrap_or_default();
        let int = self.int.filter(|_| !self.unknown).map(|bounds| match bounds {
            (None, None) => "int".to_owned(),
            (min, max) if min == max => bound(min),
            (min, max) => format!("{}..{}", bound(min), bound(max)),
        });
        let holes = self.holes.iter().map(|hole| format!("?{hole}"));
        let unknown = (self.unknown && self.holes.is_empty()).then(|| "?".to_owned());
        let parts = self.functions.iter().map(|name| short(name, module)).chain(int).chain(holes).chain(unknown);
        format!("{{{}}}", parts.collect::<Vec<_>>().join(", "))
    }
}

fn short(name: &Name, module: &str) -> String {
    if name.module() == module { name.path().to_string() } else { name.to_string() }
}

#[derive(Default)]
struct Sets {
    variables: BTreeMap<Site, Set>,
    results: BTreeMap<Name, Set>,
    callees: BTreeMap<Site, Set>,
}

impl Sets {
    /// The marks for a module's code, each with the place of its text.
    fn marks<'a>(&self, program: &'a Program, module: &ProgramModule) -> Vec<(SourceLocation<'a>, String)> {
        let here = module.core.name.as_str();
        let variable = |site: &Site| self.variables.get(site).map_or_else(|| "{}".to_owned(), |set| set.show(here));
        let mut marks = Vec::new();
        for function in &module.core.functions {
            let (name, site) = (&function.name, |var| Site { function: function.name.clone(), var });
            if function.role != Role::Initializer {
                let mark = self.results.get(name).map_or_else(
                    || "is never called".to_owned(),
                    |result| {
                        let params = function.params.iter().map(|&param| variable(&site(param)));
                        format!(": {}", params.chain([result.show(here)]).collect::<Vec<_>>().join(" -> "))
                    },
                );
                marks.extend(
                    SourceLocation::of_function(program, name).map(|at| (at, format!("{} {mark}", name.path()))),
                );
            }
            for site in function.blocks.values().flat_map(|block| &block.stmts).map(|stmt| site(stmt.var)) {
                if let Some((callees, at)) = self.callees.get(&site).zip(SourceLocation::of_site(program, &site)) {
                    marks.push((at, format!("call {} : {}", callees.show(here), variable(&site))));
                }
            }
        }
        marks
    }
}

fn marked(module: &ProgramModule, mut marks: Vec<(Position, String)>) -> String {
    let (open, close) = if sml::is_source(&module.source) { ("(*", " *)") } else { ("#", "") };
    let mut text = format!("{open} module {} ({}){close}\n", module.core.name, module.source.relative);
    marks.sort_by_key(|(at, _)| *at);
    let mut marks = marks.into_iter().peekable();
    for (line, number) in module.source.text.lines().zip(1..) {
        text.extend([line, "\n"]);
        while let Some((at, mark)) = marks.next_if(|(at, _)| at.line <= number) {
            let pointer = match at.column as usize {
                column if column > MAX_COLUMN => format!(" column {column}:"),
                column if column <= open.len() => "<".to_owned(),
                column => {
                    let before = line.chars().take(column - 1).enumerate();
                    let padding = before.filter(|&(index, c)| index >= open.len() || c == '\t');
                    padding.map(|(_, c)| if c == '\t' { c } else { ' ' }).chain(['^']).collect()
                }
            };
            text += &format!("{open}{pointer} {mark}{close}\n");
        }
    }
    text
}
