//! The middle end on generated programs. Linking after analysis with holes equals analysis with the imports known,
//! which is the Advance lemma; and every pass of the optimiser has something to do.

mod generated;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use generated::core::{Summaries, lower_program, lower_with_places};
use modc_cfa::{Analysis, Open, Variance, analyze, analyze_program, analyze_with_holes, analyze_with_library};
use modc_ir::{Members, Module};
use modc_testgen::{Mode, Source, generate, shrink};
use modc_text::{Printer, Surroundings};

/// The rules of the programs' own modules: those that were in place before linking, and all.
#[derive(Default)]
struct Edges(Mutex<(u64, u64)>);

/// As in a build that resumes, the library is known to the other modules, and the analysis goes through bytes.
fn open(module: &Module, analysis: Analysis, summaries: &Summaries) -> Open {
    let open = match module.is_library {
        false => analyze_with_library(module, analysis, summaries),
        true => analyze_with_holes(module, analysis),
    };
    open.save().map_or(open, |bytes| Open::restore(&bytes, module, summaries).unwrap())
}

#[test]
fn core_reads_back_from_its_text() {
    generated::for_each_seed(100, |seed| {
        let (modules, places) = lower_with_places(&generate(seed, Mode::of_seed(seed)).sources())?;
        let print = |module, places| {
            let surroundings = Surroundings { source: "a.mod", ..Surroundings::default() };
            Printer::version() + &Printer::new(module, places).module(surroundings)
        };
        let mut known = BTreeMap::<&str, Members>::new();
        for (module, places) in modules.iter().zip(&places) {
            let text = print(module, places);
            let part = modc_text::outline(&text).remove(0);
            let imports: Vec<_> = part.header.imports.iter().map(|import| known.get(&*import.text)).collect();
            let read = modc_text::read(&text, part.span, &module.name, &imports);
            let (mut again, mut places) = read.code.ok_or_else(|| format!("{:?} in\n{text}", read.diagnostics))?;
            // The driver says this, and not the reader.
            again.mark_library(&mut places, |_| module.is_library);
            if let Some((old, new)) = module.functions.iter().zip(&again.functions).find(|(old, new)| old != new) {
                return Err(format!("{old}\nreads back as\n{new}"));
            }
            assert_eq!((module.functions.len(), &module.exports), (again.functions.len(), &again.exports));
            known.insert(&module.name, read.members.unwrap());
        }
        Ok(true)
    });
}

/// Gives whether it could judge the program.
fn compare(modules: &[Module], analysis: Analysis, edges: &Edges) -> Result<bool, String> {
    let mut summaries = Summaries::default();
    for module in modules {
        let known = analyze(module, analysis, &summaries).map_err(|error| format!("{error:?}"))?;
        let linked = open(module, analysis, &summaries).link(&summaries).map_err(|error| format!("{error:?}"))?;
        assert_eq!(known.statistics().edges_before_linking, 0);
        if !module.is_library {
            let (early, all) = &mut *edges.0.lock().unwrap();
            *early += linked.statistics().edges_before_linking;
            *all += linked.statistics().edges;
        }
        if known.warning().or(linked.warning()).is_some() {
            // Where a budget runs out depends on the order of the work. Under `arity` every call has many targets, so
            // it lasts only for the first modules.
            return Ok(analysis == Analysis::Arity && !summaries.0.is_empty());
        }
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
            let (expected, got) = (summary.to_string(), linked.summary().to_string());
            return differs(format!("the summary: {:?}", expected.lines().zip(got.lines()).find(|(a, b)| a != b)));
        }
        summaries.0.push(Arc::new(summary));
    }
    Ok(true)
}

/// Gives the share of the work that was done with holes, in percent.
fn linking_equals_knowing(analysis: fn(u64) -> Analysis) -> u64 {
    let edges = Edges::default();
    generated::for_each_seed(80, |seed| {
        let (program, analysis) = (generate(seed, Mode::of_seed(seed)), analysis(seed));
        let mut fault = match compare(&lower_program(&program.sources()), analysis, &edges) {
            Ok(is_judged) => return Ok(is_judged),
            Err(fault) => fault,
        };
        let small = shrink(&program, generated::number("MODC_TEST_SHRINK", 0) as usize, |candidate| {
            let lowered = lower_with_places(&candidate.sources()).ok();
            let found = lowered.and_then(|(modules, _)| compare(&modules, analysis, &edges).err());
            found.map(|found| fault = found).is_some()
        });
        Err(if small.sources() == program.sources() { fault } else { format!("{fault}\n{small}") })
    });
    let (early, all) = edges.0.into_inner().unwrap();
    100 * early / all
}

#[test]
fn linking_equals_knowing_under_0cfa() {
    let share = linking_equals_knowing(|_| "0cfa".parse().unwrap());
    assert!((20..90).contains(&share), "{share}% of the rules were made with holes");
}

#[test]
fn linking_equals_knowing_under_auto() {
    let share = linking_equals_knowing(|_| Analysis::default());
    assert!((10..90).contains(&share), "{share}% of the rules were made with holes");
}

/// `Main.wrap` is split before linking. Then so many copies of `Lib`'s functions are asked for that it may not be.
#[test]
fn linking_starts_over_if_the_imports_change_the_plan() {
    let analysed = |uses: usize| {
        let function = |name: usize| format!("fun f{name} g x = {}x{}\n", "g (".repeat(100), ")".repeat(100));
        let calls: String = (0..uses).map(|it| format!("let x = Lib.f{} g x in\n", it % 4)).collect();
        let main = format!("import Lib\nfun wrap x = [x]\nval a = (wrap 1, wrap true)\nfun all g x = {calls} x\n");
        let sources = [("Main", main), ("Lib", (0..4).map(function).collect())];
        let modules = lower_program(&sources.map(|(module, text)| Source { module: module.into(), text }));
        let (main, imports) = modules.split_last().unwrap();
        let mut summaries = Summaries::default();
        for module in imports {
            summaries.0.push(Arc::new(analyze(module, Analysis::Auto, &summaries).unwrap().summary()));
        }
        let known = analyze(main, Analysis::Auto, &summaries).unwrap();
        let linked = analyze_with_holes(main, Analysis::Auto).link(&summaries).unwrap();
        assert_eq!(linked.summary(), known.summary());
        assert_eq!(linked.statistics().states, known.statistics().states);
        linked.statistics().edges_before_linking
    };
    assert!(analysed(4) > 0);
    assert_eq!(analysed(200), 0);
}

#[test]
fn linking_equals_knowing_under_call_strings() {
    const ANALYSES: [&str; 6] = ["kcfa:1", "kcfa:2", "mcfa:1", "kstar:1", "nabla:1", "nabla-star:1"];
    linking_equals_knowing(|seed| ANALYSES[seed as usize % ANALYSES.len()].parse().unwrap());
}

#[test]
fn linking_equals_knowing_under_coarser_analyses() {
    // Under `arity` about half of the programs spend the budget at once and cannot be judged, so it gets fewer seeds.
    const ANALYSES: [&str; 7] = ["none", "syntactic", "equality", "arity", "none", "syntactic", "equality"];
    linking_equals_knowing(|seed| ANALYSES[seed as usize % ANALYSES.len()].parse().unwrap());
}

/// A pass that no generated program gives anything to do is not being compared with the interpreter.
#[test]
fn generated_programs_exercise_every_pass() {
    let mut has_changed = BTreeMap::<&str, bool>::new();
    for seed in 0..12 {
        let modules = lower_program(&generate(seed, Mode::of_seed(seed)).sources());
        let solution = analyze_program(&modules.iter().collect::<Vec<_>>(), Analysis::Auto, Variance::PerModule);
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
    has_changed.retain(|_, changed| !*changed);
    // Only Standard ML has what these look for.
    let idle: Vec<_> = has_changed.into_keys().collect();
    assert_eq!(idle, ["expand-control", "place-polls", "split-halves"]);
}
