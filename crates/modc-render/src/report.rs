//! `--report`, `--stats` and `--timings`.

use std::time::Duration;

use modc_driver::{ModuleReport, Report};
use serde_json::json;

fn status(module: &ModuleReport) -> &'static str {
    if module.compiled { "compiled" } else { "cached" }
}

pub fn json(report: &Report) -> String {
    let modules = report.modules.iter().map(|module| {
        let object = module.object.to_string_lossy();
        let (name, source, coarsened) = (&module.name, &module.source, module.coarsened);
        json!({ "name": name, "source": source, "object": object, "status": status(module), "coarsened": coarsened,
 "resumed": module.resumed, "checked": module.checked })
    });
    let modules: Vec<_> = modules.collect();
    let (calls, linked, coarsened) = (report.calls, report.linked, report.modules.iter().any(|it| it.coarsened));
    let report = json!({ "schema": 1, "modules": modules, "calls": calls, "linked": linked, "coarsened": coarsened });
    format!("{report:#}\n")
}

pub fn text(report: &Report) -> String {
    let width = report.modules.iter().map(|module| module.name.chars().count()).max().unwrap_or(0);
    let line = |module: &ModuleReport| format!("{:8}  {:width$}  {}\n", status(module), module.name, module.source);
    let (modules, calls) = (report.modules.iter().map(line).collect::<String>(), report.calls);
    format!(
        "{modules}call sites: {} direct, {} dispatched, {} table, {} indirect\n{}",
        calls.direct,
        calls.dispatched,
        calls.table,
        calls.indirect,
        budget(report)
    )
}

/// A line that says where the analysis ran out of its budget, if it did.
fn budget(report: &Report) -> String {
    const NAMED: usize = 5;
    let names: Vec<&str> = report.modules.iter().filter(|it| it.coarsened).map(|it| it.name.as_str()).collect();
    let place = match names.len() {
        0 => return String::new(),
        count if count > 1 && count == report.modules.len() => "the whole program".to_owned(),
        1..=NAMED => names.join(", "),
        count => format!("{} and {} more", names[..NAMED].join(", "), count - NAMED),
    };
    format!("budget: the analysis ran out of its budget in {place}, and is coarser there\n")
}

/// Steps run side by side, so their times can add up to more than the total.
pub fn timings(steps: &[(&str, Duration)], elapsed: Duration) -> String {
    let line = |&(step, time): &(&str, Duration)| format!("{:9.1} ms  {step}\n", time.as_secs_f64() * 1e3);
    steps.iter().chain(&[("total, by the clock", elapsed)]).map(line).collect()
}
