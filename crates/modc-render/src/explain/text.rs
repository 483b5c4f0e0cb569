//! An explanation, for the terminal.

use modc_driver::DryRun;

use super::account::{Call, Copy, Line};
use crate::place::SourceLocation;

/// How many characters of a long line are shown on each side of the call.
const CONTEXT: usize = 70;

pub fn call(dry_run: &DryRun, place: SourceLocation<'_>, call: &Call) -> String {
    let mut text = format!("{}: {}: {}\n{}", call.at, call.kind, call.summary, excerpt(dry_run, place));
    for copy in &call.copies {
        text += &self::copy(copy);
    }
    let mut footer = String::new();
    if call.more_copies > 0 {
        let copies = if call.more_copies == 1 { "copy" } else { "copies" };
        footer += &format!("note: `--all` shows {} more {copies}, in the executable or not\n", call.more_copies);
    }
    footer.extend(call.notes.iter().map(|note| format!("note: {note}\n")));
    footer.extend(call.help.iter().map(|help| format!("help: {help}\n")));
    if footer.is_empty() { text } else { format!("{text}\n{footer}") }
}

fn excerpt(dry_run: &DryRun, SourceLocation { path, position }: SourceLocation<'_>) -> String {
    let module = dry_run.modules.iter().find(|module| module.source.relative == path);
    let line = module.and_then(|module| module.source.text.split('\n').nth(position.line as usize - 1));
    let column = position.column as usize - 1;
    let skipped = column.saturating_sub(CONTEXT);
    let shown = line.unwrap_or_default().chars().skip(skipped).take(2 * CONTEXT);
    let shown: String = shown.map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    let (number, indent) = (position.line.to_string(), " ".repeat(column - skipped));
    format!("  {number} | {shown}\n  {} | {indent}^\n", " ".repeat(number.len()))
}

fn copy(copy: &Copy) -> String {
    let mut text = format!("\n{} in {} [{}]\n", copy.kind, copy.title, copy.symbol);
    text.extend(copy.notes.iter().map(|note| format!("  note: {note}\n")));
    for target in &copy.targets {
        text += &format!("  target {}: {}\n{}", target.title, target.outcome, lines(&target.path));
        text.extend(target.note.iter().map(|note| format!("    note: {note}\n")));
    }
    if copy.more_targets > 0 {
        text += &format!("  and {} more, which `--all` shows\n", copy.more_targets);
    }
    if let Some(unknown) = &copy.unknown {
        text += &format!("  target unknown: {}\n", unknown.cause);
        for (title, path) in [("how it escapes", &unknown.escape), ("how the unknown gets here", &unknown.path)] {
            if !path.is_empty() {
                text += &format!("    {title}:\n{}", lines(path));
            }
        }
        text.extend(unknown.change.iter().map(|change| format!("    note: {change}\n")));
    }
    text
}

fn lines(path: &[Line]) -> String {
    let width = path.iter().filter_map(|line| Some(line.at.as_ref()?.chars().count())).max().unwrap_or(0);
    path.iter()
        .map(|line| format!("      {:width$}  {}\n", line.at.as_deref().unwrap_or_default(), line.text))
        .collect()
}
