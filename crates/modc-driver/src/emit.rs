//! `modc emit`: the text of one stage of a build.

use std::collections::BTreeSet;
use std::path::Path;

use modc_cfa::Solution;
use modc_codegen::Listing;
use modc_ir::{Module, Role};
use modc_low::{ClosureNames, Linkage, initializer_symbol};

use crate::graph::identity;
use crate::{Driver, Error, Message, Pass, Program, Result, Target};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Core,
    Summary,
    Defun,
    Clif,
    Assembly,
}

/// What to show. By default, all but the library.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub module: Option<String>,
    /// A name such as `map`, `List.map` or `map/loop`. It also selects nested functions and clones.
    pub function: Option<String>,
    /// The pass after which to show [`Stage::Defun`]; by default the last.
    pub after: Option<Pass>,
}

impl Selection {
    fn has_function(&self, symbol: &str) -> bool {
        self.function.as_deref().is_none_or(|wanted| {
            // `M::S.f` is the symbol of `M.S.f`.
            let symbol = &match symbol.split_once("::") {
                Some((module, path)) if !module.ends_with('.') && path.contains('.') => format!("{module}.{path}"),
                _ => symbol.to_owned(),
            };
            let starts = [0].into_iter().chain(symbol.match_indices(['.', '/']).map(|(at, _)| at + 1));
            let mut rests = starts.filter_map(|start| symbol[start..].strip_prefix(wanted));
            rests.any(|rest| rest.is_empty() || rest.starts_with(['/', '$']))
        })
    }

    /// The indices of the selected modules.
    fn modules(&self, program: &Program) -> Result<Vec<usize>> {
        let all = 0..program.modules.len();
        let name = |index: usize| program.modules[index].core.name.as_str();
        let Some(wanted) = &self.module else {
            return Ok(all.filter(|&index| self.function.is_some() || !program.modules[index].library).collect());
        };
        let named = |wanted: &str| all.clone().find(|&index| identity::fold(name(index)) == identity::fold(wanted));
        let in_library = |&index: &usize| {
            let short = name(index).rsplit_once('.').filter(|_| program.modules[index].library);
            short.is_some_and(|(_, short)| identity::fold(short) == identity::fold(wanted))
        };
        let exact = all.clone().find(|&index| name(index) == wanted);
        let found = exact.or_else(|| named(wanted)).or_else(|| all.clone().find(in_library));
        found.map(|index| vec![index]).ok_or_else(|| {
            let known = all.clone().rev().take(30).map(name).collect::<Vec<_>>().join(", ");
            Error::with_help(format!("the program has no module `{wanted}`"), format!("its modules include {known}"))
        })
    }
}

impl Driver<'_> {
    /// The text of a stage of the program whose main module is in `file`.
    pub fn emit(&self, file: &Path, stage: Stage, selection: &Selection) -> Result<String> {
        if stage == Stage::Summary && self.options.flags.scope.whole_program().is_some() {
            let scope = self.options.flags.scope;
            return Err(Error::Usage(format!("`--scope {scope}` makes no summaries; use `imports` or `module`")));
        }
        if selection.after.is_some() && stage != Stage::Defun {
            return Err(Error::Usage("`--after` goes with `emit defun`, the IR that the passes work on".to_owned()));
        }
        let mut program = self.check(file)?;
        self.tell(selection.after.and_then(Pass::ambiguity).map(Message::Note));
        let modules = selection.modules(&program)?;
        let texts = match stage {
            Stage::Core => modules.iter().flat_map(|&index| core_text(&program, index, selection)).collect(),
            Stage::Summary => {
                let solutions = self.analyze(&program)?;
                modules.iter().flat_map(|&index| summary_text(&solutions[index], selection)).collect()
            }
            _ => self.code_texts(&mut program, &modules, stage, selection)?,
        };
        match &selection.function {
            Some(function) if texts.is_empty() => Err(Error::with_help(
                format!("there is no function `{function}` at this stage"),
                "leave out `--function` to see those that there are",
            )),
            _ => Ok(texts.iter().map(|text| format!("{}\n", text.trim_end())).collect::<Vec<_>>().join("\n")),
        }
    }

    fn code_texts(
        &self,
        program: &mut Program,
        modules: &[usize],
        stage: Stage,
        selection: &Selection,
    ) -> Result<Vec<String>> {
        program.hide_main_exports();
        let solutions = self.analyze(program)?;
        let parts = match self.options.flags.scope.whole_program() {
            Some(_) => {
                let identities: Vec<_> = program.modules.iter().map(|module| module.core.name.clone()).collect();
                let parts = modc_defun::split(&self.optimise_until(&solutions[0], selection.after)?, &identities);
                let parts = parts.into_iter().enumerate().filter(|(index, _)| modules.contains(index));
                parts.map(|(index, code)| Part::new(&identities[index], code, &solutions[0])).collect()
            }
            None => self.optimise_each(program, &solutions, modules, selection.after)?,
        };
        let texts = code_text(&parts, self.options.flags.target, stage, selection)?;
        if !texts.is_empty() || selection.function.is_none() {
            return Ok(texts);
        }
        let holders: Vec<_> =
            modules.iter().flat_map(|&index| export_holders(&mut program.modules[index].core, selection)).collect();
        if holders.is_empty() {
            return Ok(texts);
        }
        let parts = self.optimise_each(program, &self.analyze_each(program)?, modules, selection.after)?;
        let note =
            format!("a build inlines or drops this function; this is from {}, as if exported", holders.join(", "));
        self.tell([Message::Note(note)]);
        let texts = code_text(&parts, self.options.flags.target, stage, selection)?;
        if !texts.is_empty() {
            return Ok(texts);
        }
        let text_of = |holder| {
            code_text(
                &parts,
                self.options.flags.target,
                stage,
                &Selection { function: Some(holder), ..Selection::default() },
            )
        };
        Ok(holders.into_iter().map(text_of).collect::<Result<Vec<_>>>()?.concat())
    }

    fn optimise_each(
        &self,
        program: &Program,
        all: &[Solution],
        modules: &[usize],
        after: Option<Pass>,
    ) -> Result<Vec<Part>> {
        let part = |&index: &usize| {
            Ok(Part::new(&program.modules[index].core.name, self.optimise_until(&all[index], after)?, &all[index]))
        };
        modules.iter().map(part).collect()
    }
}

/// The first-order code of one module.
struct Part {
    module: String,
    code: modc_low::Program,
    names: ClosureNames,
}

impl Part {
    fn new(module: &str, code: modc_low::Program, solution: &Solution) -> Part {
        Part { module: module.to_owned(), code, names: modc_defun::closure_names(solution) }
    }
}

/// Exports the top-level definitions that are, or hold, a selected function, and gives their symbols.
fn export_holders(core: &mut Module, selection: &Selection) -> BTreeSet<String> {
    let mut holders = BTreeSet::new();
    for function in core.functions.iter().filter(|function| selection.has_function(&function.name.to_string())) {
        let outermost = function.name.path().split('/').next().unwrap_or_default();
        let mut top_level = core.functions.iter().filter(|it| it.role == Role::TopLevel).map(|it| &it.name);
        match top_level.find(|name| name.path() == outermost) {
            Some(name) => {
                holders.insert(name.to_string());
                core.exports.extend((!core.exports.contains(name)).then(|| name.clone()));
            }
            None => {
                holders.insert(initializer_symbol(&core.name).to_string());
                core.exports.extend(
                    core.values.iter().find(|name| name.path() == outermost && !core.exports.contains(name)).cloned(),
                );
            }
        }
    }
    holders
}

fn core_text(program: &Program, index: usize, selection: &Selection) -> Vec<String> {
    let core = &program.modules[index].core;
    if selection.function.is_none() {
        return vec![core.to_string()];
    }
    let selected = core.functions.iter().filter(|function| selection.has_function(&function.name.to_string()));
    selected.map(|function| function.to_string()).collect()
}

/// A summary prints each item as a line with indented lines below it. Selects those whose first names the function.
fn summary_text(solution: &Solution, selection: &Selection) -> Option<String> {
    let text = solution.summary().to_string();
    if selection.function.is_none() {
        return Some(text);
    }
    let mut selected = false;
    let lines = text.split_inclusive('\n').filter(|line| {
        if line.starts_with(char::is_alphanumeric) {
            selected = line.split([' ', '(', ':', ',', '\n']).take(3).any(|word| selection.has_function(word));
        }
        selected
    });
    Some(lines.collect::<String>()).filter(|text| !text.is_empty())
}

fn code_text(parts: &[Part], target: Target, stage: Stage, selection: &Selection) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for Part { module, code: part, names } in parts {
        let mut selected = part.functions.iter().filter(|(_, function)| {
            function.symbol.linkage != Linkage::Import && selection.has_function(&function.symbol.name)
        });
        match stage {
            Stage::Defun if selection.function.is_none() => {
                texts.push(format!("module {module}\n{}", part.display(None, names)))
            }
            Stage::Defun => texts.extend(selected.map(|(id, _)| part.display(Some(id), names).to_string())),
            _ if selected.next().is_some() => {
                let listing = if stage == Stage::Clif { Listing::Clif } else { Listing::Assembly };
                let text = modc_codegen::listing(part, target, listing, &|symbol| selection.has_function(symbol));
                texts.push(text.map_err(|error| Error::Internal(error.to_string()))?);
            }
            _ => {}
        }
    }
    Ok(texts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_function_selects_its_clones_and_what_it_nests() {
        let selects = |function: &str, symbol| {
            Selection { function: Some(function.to_owned()), ..Selection::default() }.has_function(symbol)
        };
        for function in ["map", "List.map", "Std.List.map"] {
            assert!(["Std.List.map", "Std.List.map$1a2b", "Std.List.map/loop"].iter().all(|s| selects(function, s)));
            assert!(!["Std.List.map2", "Std.List.concat_map", "Main.f"].iter().any(|s| selects(function, s)));
        }
        assert!(selects("Lib.Set.insert", "Lib::Set.insert") && selects("insert", "Lib::Set.insert"));
        assert!(selects("loop", "Main.f/loop$7") && selects("f/loop", "Main.f/loop") && !selects("f/loop", "Main.f"));
    }
}
