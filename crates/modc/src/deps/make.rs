//! Actions as a file for GNU Make.
//!
//! Make looks at times alone, so two things take a trick:
//!
//! - A changed command must run again. Each action depends on an empty file that is named by its command's hash.
//! - A summary that comes out the same must not wake its clients. It has a rule of its own, which waits for the object
//!   and then has nothing to do, unless the summary was deleted. Make looks at its time again after that rule.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use modc_driver::Result;

use super::{Action, HEADING, quote, unwritable};

/// Make does not take these for file names.
const DIRECTIVES: &str = "define export override private undefine unexport";

/// The first action is the default goal.
pub fn render(actions: &[Action], folder: &str) -> Result<String> {
    // Make's built-in rules take `.mod` for Modula-2.
    let mut file = format!("{HEADING}\n.SUFFIXES:\nEQUALS := =\n");
    // Left to itself, Make passes over a first target that has a `%` or starts with a dot.
    if actions[0].output != "all" {
        file += &format!("\n.PHONY: all\nall: {}\n", prerequisite(&actions[0].output)?);
    }
    for action in actions {
        let mut hasher = DefaultHasher::new();
        action.command.hash(&mut hasher);
        let marks = format!("{folder}/{}.command-", action.name);
        let mark = format!("{marks}{:016x}", hasher.finish());
        let inputs = action.inputs.iter().chain([&mark]).map(|input| prerequisite(input));
        let inputs = inputs.collect::<Result<Vec<_>>>()?.join(" ");

        file.push('\n');
        let parent = Path::new(&action.output).parent().and_then(Path::to_str);
        let parent = parent.filter(|parent| !parent.is_empty() && *parent != folder);
        let prepare = parent.map(|parent| format!("@mkdir -p {}\n\t", quote(parent))).unwrap_or_default();
        file += &rule(&action.output, &inputs, &format!("{prepare}{}", action.command))?;
        if let Some(summary) = &action.summary {
            let inputs = format!("{inputs} | {}", prerequisite(&action.output)?);
            file += &rule(summary, &inputs, &format!("@test -f {} || {}", quote(summary), action.command))?;
        }
        let recipe = format!("@mkdir -p {} && rm -f {}* && touch {}", quote(folder), quote(&marks), quote(&mark));
        file += &rule(&mark, "", &recipe)?;
    }
    Ok(file)
}

fn rule(target: &str, prerequisites: &str, recipe: &str) -> Result<String> {
    // Only in a target is `%` special.
    let head = format!("{}: {prerequisites}", prerequisite(target)?.replace('%', r"\%"));
    Ok(format!("{}\n\t{}\n", head.trim_end(), recipe.replace('$', "$$")))
}

fn prerequisite(path: &str) -> Result<String> {
    let inside = path.chars().find(|&c| r"\;|*?[".contains(c));
    let first = path.trim_start_matches("./").chars().next().filter(|&c| c == '~');
    let last = path.chars().last().filter(|&c| ")& ".contains(c));
    if let Some(c) = inside.or(first).or(last) {
        return Err(unwritable("a Makefile", path, &format!("Make has no sure way to quote its `{c}`")));
    }
    let mut name = String::from(if DIRECTIVES.split(' ').any(|word| word == path) { "./" } else { "" });
    for c in path.chars() {
        match c {
            ' ' | '#' | ':' => name.extend(['\\', c]),
            '$' => name += "$$",
            '=' => name += "$(EQUALS)",
            _ => name.push(c),
        }
    }
    Ok(name)
}
