//! A profile as text and as JSON.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::stacks::{Function, Location, Measure};
use super::tally::{Tally, Weights};

/// How many rows a table has without `--all`.
const ROWS: usize = 20;

/// The first rows of a table, and how many are left out.
pub fn listed<T>(rows: &[T], is_whole: bool) -> (&[T], usize) {
    let shown = if is_whole { rows.len() } else { rows.len().min(ROWS) };
    (&rows[..shown], rows.len() - shown)
}

pub fn line_of(at: &Location) -> String {
    format!("{}:{}", at.path, at.line)
}

fn start_of(function: &Function) -> Option<String> {
    function.at.as_ref().map(|at| format!("{}:{}", line_of(at), at.column))
}

pub fn text(tally: &Tally<'_>, is_whole: bool) -> String {
    let share = |weight| format!("{:>5.1}%", tally.percent(weight));
    let both = |it: &Weights| format!("{}  {}", share(it.own), share(it.total));
    let functions =
        tally.functions.iter().map(|(it, weights)| [both(weights), it.name.clone(), start_of(it).unwrap_or_default()]);
    let lines = tally.lines.iter().map(|it| [both(&it.weights), line_of(it.at), it.function.name.clone()]);
    let calls = tally.calls.iter().map(|(place, kind, total)| [share(*total), place.to_string(), kind.to_string()]);
    let mut text = format!("{}\n", tally.headline());
    text += &table("  self   total  function", &functions.collect::<Vec<_>>(), is_whole);
    text += &table("  self   total  line", &lines.collect::<Vec<_>>(), is_whole);
    text += &table(" total  call of a function value", &calls.collect::<Vec<_>>(), is_whole);
    if !tally.calls.is_empty() {
        text += "`modc explain FILE --at PLACE` says why such a call is not direct.\n";
    }
    text
}

fn table(head: &str, rows: &[[String; 3]], is_whole: bool) -> String {
    let (rows, more) = listed(rows, is_whole);
    let Some(width) = rows.iter().map(|row| row[1].chars().count()).max() else { return String::new() };
    let row =
        |[shares, name, note]: &[String; 3]| format!("{shares}  {name:width$}  {note}").trim_end().to_owned() + "\n";
    let more = if more > 0 { format!("`--all` lists {more} more.\n") } else { String::new() };
    format!("\n{head}\n{}{more}", rows.iter().map(row).collect::<String>())
}

pub fn json(tally: &Tally<'_>) -> String {
    let percent = |weight| (tally.percent(weight) * 100.0).round() / 100.0;
    let with = |mut row: Value, Weights { own, total, .. }: Weights| {
        (row["self"], row["self_percent"]) = (own.into(), percent(own).into());
        (row["total"], row["total_percent"]) = (total.into(), percent(total).into());
        row
    };
    let functions =
        tally.functions.iter().map(|(it, weights)| with(json!({ "name": it.name, "at": start_of(it) }), *weights));
    let lines =
        tally.lines.iter().map(|it| with(json!({ "at": line_of(it.at), "function": it.function.name }), it.weights));
    let calls = tally.calls.iter().map(
        |(place, kind, total)| json!({ "at": place.to_string(), "kind": kind, "total": total, "total_percent": percent(*total) }),
    );
    let mut stacks = BTreeMap::<Vec<&str>, u64>::new();
    for stack in &tally.stacks.all {
        let names = tally.stacks.shown(stack).map(|(_, step)| tally.stacks.functions[step.function].name.as_str());
        *stacks.entry(names.collect()).or_default() += stack.weight;
    }
    let stacks = stacks.into_iter().map(|(functions, weight)| json!({ "functions": functions, "self": weight }));
    let report = json!({
        "schema": 1,
        "unit": if tally.stacks.unit == Measure::Bytes { "bytes" } else { "nanoseconds" },
        "total": tally.total,
        "samples": tally.stacks.samples,
        "functions": functions.collect::<Value>(),
        "lines": lines.collect::<Value>(),
        "calls": calls.collect::<Value>(),
        "stacks": stacks.collect::<Value>(),
    });
    format!("{report:#}\n")
}
