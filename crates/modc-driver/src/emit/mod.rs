//! `modc emit`: the text of one stage of a build.

mod pass;
mod selection;

use std::collections::BTreeSet;
use std::path::Path;

use modc_cfa::Solution;
use modc_codegen::Listing;
use modc_ir::{Module, Op, Role};
use modc_low::{ClosureNames, Linkage, initializer_symbol};
use modc_text::{Printer, Surroundings};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::graph::identity::library_index;
use crate::{Driver, Error, Message, Program, ProgramModule, Result, Target};
pub use pass::Pass;
pub use selection::{Selection, find_module};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Core,
    Summary,
    Defun,
    Clif,
    Assembly,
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
            Stage::Core => self.core_texts(&program, modules, selection),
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

    /// The text of a whole program builds on its own. It imports the library whose names are stable, and has a copy of
    /// the modules of any other, whose Core may change with each release.
    fn core_texts(&self, program: &Program, mut modules: Vec<usize>, selection: &Selection) -> Vec<String> {
        if selection.function.is_some() {
            return modules.iter().flat_map(|&index| function_texts(&program.modules[index], selection)).collect();
        } else if selection.module.is_none() {
            let is_stable = |index: &usize| library_index(self.frontend, &program.modules[*index].core.name).is_some();
            modules = (0..program.modules.len()).filter(|index| !is_stable(index)).collect();
        }
        let text = |&index: &usize| {
            let ProgramModule { core, places, source, library, libraries, imports, .. } = &program.modules[index];
            Printer::new(core, places).module(Surroundings {
                source: &source.label,
                imports,
                is_library: *library,
                libraries,
            })
        };
        [vec![Printer::version()], modules.par_iter().map(text).collect()].concat()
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
                parts.map(|(index, code)| ModuleCode::new(&identities[index], code, &solutions[0])).collect()
            }
            None => self.optimise_each(program, &solutions, modules, selection.after)?,
        };
        let target = self.options.flags.target;
        let texts = code_text(&parts, target, stage, selection)?;
        if !texts.is_empty() || selection.function.is_none() {
            return Ok(texts);
        }
        // Nothing is left of the function. An export has a copy for unknown callers, so show that.
        let holders: Vec<_> =
            modules.iter().flat_map(|&index| export_holders(&mut program.modules[index].core, selection)).collect();
        if holders.is_empty() {
            return Ok(texts);
        }
        let parts = self.optimise_each(program, &self.analyze_each(program)?, modules, selection.after)?;
        let note =
            format!("a build inlines or drops this function; this is from {}, as if exported", holders.join(", "));
        self.tell([Message::Note(note)]);
        let texts = code_text(&parts, target, stage, selection)?;
        if !texts.is_empty() {
            return Ok(texts);
        }
        let text_of =
            |holder| code_text(&parts, target, stage, &Selection { function: Some(holder), ..Selection::default() });
        Ok(holders.into_iter().map(text_of).collect::<Result<Vec<_>>>()?.concat())
    }

    fn optimise_each(
        &self,
        program: &Program,
        all: &[Solution],
        modules: &[usize],
        after: Option<Pass>,
    ) -> Result<Vec<ModuleCode>> {
        let part = |&index: &usize| {
            Ok(ModuleCode::new(
                &program.modules[index].core.name,
                self.optimise_until(&all[index], after)?,
                &all[index],
            ))
        };
        modules.iter().map(part).collect()
    }
}

/// The first-order code of one module.
struct ModuleCode {
    module: String,
    code: modc_low::Program,
    names: ClosureNames,
}

impl ModuleCode {
    fn new(module: &str, code: modc_low::Program, solution: &Solution) -> ModuleCode {
        ModuleCode { module: module.to_owned(), code, names: modc_defun::closure_names(solution) }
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

/// Each selected function that is not printed as a part of another.
fn function_texts(ProgramModule { core, places, .. }: &ProgramModule, selection: &Selection) -> Vec<String> {
    let (mut printer, mut inside, mut texts) = (Printer::new(core, places), FxHashSet::default(), Vec::new());
    for function in &core.functions {
        let is_inside = inside.contains(&function.name);
        if is_inside || selection.has_function(&function.name.to_string()) {
            // Whatever a nested function makes or calls as a sibling is printed with it.
            let is_nested = |op: &&Op| matches!(op, Op::Closure(..)) || is_inside && matches!(op, Op::Sibling(_));
            inside.extend(function.ops().filter(is_nested).filter_map(Op::named));
            texts.extend((!is_inside).then(|| format!("; {}\n{}", function.name, printer.function(function))));
        }
    }
    texts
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

fn code_text(parts: &[ModuleCode], target: Target, stage: Stage, selection: &Selection) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for ModuleCode { module, code: part, names } in parts {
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
