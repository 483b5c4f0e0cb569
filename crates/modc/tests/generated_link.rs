//! The middle end on generated programs. Linking after analysis with holes equals analysis with the imports known,
//! which is the Advance lemma; and every pass of the optimiser has something to do.

mod generated;

use std::collections::BTreeMap;
use std::sync::Arc;

use modc_cfa::{Analysis, Imports, Summary, Variance, analyze, analyze_program, analyze_with_holes};
use modc_front_mod::{Interface, LIBRARY, PRELUDE, Unit, lower, parse};
use modc_ir::Module;
use modc_testgen::{Mode, Program, Source, generate, shrink};

/// A program's modules in Core, each after its imports.
#[derive(Default)]
struct Core {
    interfaces: BTreeMap<String, Interface>,
    modules: Vec<Module>,
}

impl Core {
    fn of(program: &Program) -> Result<Core, String> {
        let mut core = Core::default();
        core.load("Main", &program.sources())?;
        Ok(core)
    }

    fn load(&mut self, name: &str, sources: &[Source]) -> Result<(), String> {
        if self.interfaces.contains_key(name) {
            return Ok(());
        }
        let own = sources.iter().find(|source| source.module == name);
        let (identity, text) = match own {
            Some(source) => (name.to_owned(), source.text.as_str()),
            None => (format!("Std.{name}"), LIBRARY.iter().find(|(module, _)| *module == name).unwrap().1),
        };
        let parsed = parse(text);
        let names: Vec<&str> = parsed.imports().iter().map(|import| import.path[0].as_str()).collect();
        for import in (name != PRELUDE).then_some(PRELUDE).iter().chain(&names) {
            self.load(import, sources)?;
        }
        let imports: Vec<_> = names.iter().map(|name| self.interfaces.get(*name)).collect();
        let prelude = self.interfaces.get(PRELUDE);
        let lowered =
            lower(&parsed, text, &Unit { identity: &identity, imports: &imports, prelude, library: own.is_none() });
        let (module, _) = lowered.code.ok_or_else(|| format!("{name} is rejected: {:?}", lowered.diagnostics))?;
        self.modules.push(module);
        self.interfaces.insert(name.to_owned(), lowered.interface);
        Ok(())
    }
}

#[derive(Default)]
struct Summaries(Vec<Arc<Summary>>);

impl Imports for Summaries {
    fn summary(&self, module: &str) -> Option<Arc<Summary>> {
        self.0.iter().find(|summary| summary.module() == module).cloned()
    }
}

fn compare(modules: &[Module], analysis: Analysis) -> Result<(), String> {
    let mut summaries = Summaries::default();
    for module in modules {
        let known = analyze(module, analysis, &summaries).map_err(|error| format!("{error:?}"))?;
        let linked = analyze_with_holes(module, analysis).link(&summaries).map_err(|error| format!("{error:?}"))?;
        let summary = known.summary();
        let differs = |what: String| Err(format!("--cfa {analysis}, {}: linking changes {what}", summary.module()));
        let (expected, got) = (known.bindings(), linked.bindings());
        if let Some(name) = expected.keys().chain(got.keys()).find(|name| expected.get(name) != got.get(name)) {
            return differs(format!("{name:?} from {:?} to {:?}", expected.get(name), got.get(name)));
        }
        let (expected, got) = (known.calls(), linked.calls());
        if let Some(i) = (0..expected.len().max(got.len())).find(|&i| expected.get(i) != got.get(i)) {
            return differs(format!("{:?} to {:?}", expected.get(i), got.get(i)));
        }
        if linked.summary() != summary {
            return differs("the summary".into());
        }
        summaries.0.push(Arc::new(summary));
    }
    Ok(())
}

fn linking_equals_knowing(analysis: Analysis) {
    generated::for_each_seed(80, |seed| {
        let program = generate(seed, Mode::of_seed(seed));
        let Err(mut fault) = compare(&Core::of(&program)?.modules, analysis) else { return Ok(true) };
        let small = shrink(&program, generated::number("MODC_TEST_SHRINK", 0) as usize, |candidate| {
            let found = Core::of(candidate).ok().and_then(|core| compare(&core.modules, analysis).err());
            found.map(|found| fault = found).is_some()
        });
        Err(if small.sources() == program.sources() { fault } else { format!("{fault}\n{small}") })
    });
}

#[test]
fn linking_equals_knowing_under_0cfa() {
    linking_equals_knowing(Analysis::Zero);
}

#[test]
fn linking_equals_knowing_under_auto() {
    linking_equals_knowing(Analysis::Auto);
}

/// A pass that no generated program gives anything to do is not being compared with the interpreter.
#[test]
fn generated_programs_exercise_every_pass() {
    let mut has_changed = BTreeMap::<&str, bool>::new();
    for seed in 0..12 {
        let mut core = Core::default();
        core.load("Main", &generate(seed, Mode::of_seed(seed)).sources());
        let solution = analyze_program(&core.modules.iter().collect::<Vec<_>>(), Analysis::Auto, Variance::PerModule);
        let mut before = Vec::new();
        modc_defun::compile(&solution, &Default::default(), &mut |pass, _, program| {
            let after: Vec<_> = program.functions.values().map(|function| function.blocks.clone()).collect();
            // Every pass empties the functions that the one before left unused, which is no change of its own.
            let mut in_use = after.iter().enumerate().filter(|(_, new)| new.values().any(|b| *b != Default::default()));
            *has_changed.entry(pass).or_default() |= in_use.any(|(index, new)| before.get(index) != Some(new));
            before = after;
        })
        .unwrap();
    }
    assert!(has_changed.len() > 1 && has_changed.values().all(|changed| *changed), "{has_changed:?}");
}
