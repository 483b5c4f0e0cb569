//! Actions as a file for GNU Make.
//!
//! Make looks at times alone, so two things take a trick:
//!
//! - A changed command must run again. Each action depends on a file that is named by its command's hash. That is
//!   empty, unless it has to hold the arguments.
//! - A summary that comes out the same must not wake its clients. It has a rule of its own, which waits for the object
//!   and then has nothing to do, unless the summary was deleted. Make looks at its time again after that rule.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use modc_driver::Result;

use super::action::{Action, HEADING, quote, unwritable};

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
        action.words.hash(&mut hasher);
        let marks = format!("{folder}/{}.command-", action.name);
        let mark = format!("{marks}{:016x}", hasher.finish());
        let command = action.command(&mark);
        let inputs = action.inputs.iter().chain([&mark]).map(|input| prerequisite(input));
        let inputs = inputs.collect::<Result<Vec<_>>>()?.join(" ");

        file.push('\n');
        let parent = Path::new(&action.output).parent().and_then(Path::to_str);
        let parent = parent.filter(|parent| !parent.is_empty() && *parent != folder);
        let prepare = parent.map(|parent| format!("@mkdir -p {}\n\t", quote(parent))).unwrap_or_default();
        file += &rule(&action.output, &inputs, &format!("{prepare}{command}"))?;
        if let Some(summary) = &action.summary {
            let inputs = format!("{inputs} | {}", prerequisite(&action.output)?);
            file += &rule(summary, &inputs, &format!("@test -f {} || {command}", quote(summary)))?;
        }
        let make_mark = match action.needs_file() {
            true => write_words(action.arguments(), &format!("{marks}new"), &mark),
            false => format!(" && touch {}", quote(&mark)),
        };
        let recipe = format!("@mkdir -p {} && rm -f {}*{make_mark}", quote(folder), quote(&marks));
        file += &rule(&mark, "", &recipe)?;
    }
    Ok(file)
}

/// More lines for a recipe, each short enough for a shell, that gather `words` in `draft` and rename that to `file`.
fn write_words(words: &[String], draft: &str, file: &str) -> String {
    const LINE_BYTES: usize = 32_000;
    let (draft, mut lines, mut line) = (quote(draft), String::new(), String::new());
    for (index, word) in words.iter().enumerate() {
        line += &format!(" {}", quote(word));
        if line.len() > LINE_BYTES || index + 1 == words.len() {
            lines += &format!("\n\t@printf '%s\\n'{} >> {draft}", std::mem::take(&mut line));
        }
    }
    format!("{lines}\n\t@mv {draft} {}", quote(file))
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
