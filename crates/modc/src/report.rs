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
        json!({ "name": module.name, "source": module.source, "object": object, "status": status(module) })
    });
    let modules: Vec<_> = modules.collect();
    format!("{:#}\n", json!({ "schema": 1, "modules": modules, "calls": report.calls, "linked": report.linked }))
}

pub fn text(report: &Report) -> String {
    let width = report.modules.iter().map(|module| module.name.chars().count()).max().unwrap_or(0);
    let line = |module: &ModuleReport| format!("{:8}  {:width$}  {}\n", status(module), module.name, module.source);
    let (modules, calls) = (report.modules.iter().map(line).collect::<String>(), report.calls);
    format!(
        "{modules}call sites: {} direct, {} dispatched, {} table, {} indirect\n",
        calls.direct, calls.dispatched, calls.table, calls.indirect
    )
}

/// Steps run side by side, so their times can add up to more than the total.
pub fn timings(steps: &[(&str, Duration)], elapsed: Duration) -> String {
    let line = |&(step, time): &(&str, Duration)| format!("{:9.1} ms  {step}\n", time.as_secs_f64() * 1e3);
    steps.iter().chain(&[("total, by the clock", elapsed)]).map(line).collect()
}
