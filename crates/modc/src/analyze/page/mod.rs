//! `modc analyze --format html`: one page, with the source, each call's explanation and a chart.
//!
//! The source and the chart are plain HTML. The explanations are JSON, which `page.js` shows as text nodes only.

mod source;

use modc_cfa::Analysis;
use modc_driver::{Driver, Flags, Program, ProgramModule, Result, Scope};
use serde_json::json;

use crate::explain::words::{Detail, Narrator};
use crate::explain::{Counts, Kind, Survey, Trials};
use crate::place::Place;
use source::escaped;

const KINDS: [Kind; 5] = [Kind::Indirect, Kind::Dispatched, Kind::Direct, Kind::Inlined, Kind::Unused];

pub fn html(driver: &Driver<'_>, program: &Program) -> Result<String> {
    let study = driver.study(program)?;
    let survey = Survey::new(program, &study);
    let (narrator, mut trials) = (Narrator::new(&survey, Detail::USUAL), Trials::new(driver, program));

    let (mut files, mut calls) = (String::new(), Vec::new());
    // The page opens at the first of the dearest calls that a change to the program might mend.
    let mut first: Option<(Kind, usize)> = None;
    let mut modules: Vec<&ProgramModule> = program.modules.iter().rev().collect();
    modules.sort_by_key(|module| module.library);
    for module in modules {
        let start = Place { path: &module.source.relative, position: Default::default() };
        let places = survey.calls.range(start..).map(|(place, _)| *place).take_while(|it| it.path == start.path);
        let mut marks = Vec::new();
        // Most of the library is unused by any one program, and that is no news.
        for place in places.filter(|place| !module.library || survey.kind(*place) != Kind::Unused) {
            let kind = survey.kind(place);
            if kind > first.map_or(Kind::Direct, |(dearest, _)| dearest) && !survey.is_hook(place) {
                first = Some((kind, calls.len()));
            }
            marks.push(source::Mark { position: place.position, kind, index: calls.len() });
            calls.push(narrator.call(place, &trials.remedies(place, kind)?));
        }
        files += &file(module, &marks);
    }

    let legend = KINDS.map(|kind| {
        let count = calls.iter().filter(|call| call.kind == kind).count();
        let (state, title) = if count == 0 { (" disabled", "No") } else { ("", "Go to the next") };
        format!(r#"<button class="{kind}" data-next="{kind}" title="{title} {kind} call"{state}><b>{count}</b> {kind}</button>"#)
    });
    let main = program.modules.last().map_or("", |main| &main.source.relative);
    // Without a `<`, nothing in the data can end its element.
    let data = json!(calls).to_string().replace('<', "\\u003c");
    Ok(format!(
        include_str!("page.html"),
        title = escaped(main),
        flags = Flags { count_calls: false, ..study.flags },
        legend = legend.concat(),
        files = files,
        chart = chart(&mut trials, study.flags)?,
        data = data,
        first = first.map(|(_, index)| index.to_string()).unwrap_or_default(),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
    ))
}

fn file(module: &ProgramModule, marks: &[source::Mark]) -> String {
    let counts =
        [Kind::Indirect, Kind::Dispatched].map(|kind| match marks.iter().filter(|it| it.kind == kind).count() {
            0 => String::new(),
            count => format!(r#"<span class="tag {kind}">{count} {kind}</span>"#),
        });
    let (name, path) = (escaped(&module.core.name), escaped(&module.source.relative));
    format!(
        "<details class=\"file\" data-path=\"{path}\"{}><summary><b>{name}</b><span class=\"path\">{path}</span>{}</summary>\n\
         <div class=\"code\">{}</div></details>\n",
        if module.library { "" } else { " open" },
        counts.concat(),
        source::html(&module.source, marks),
    )
}

/// A bar for each of several analyses at this scope, and for this analysis at the others.
fn chart(trials: &mut Trials<'_>, flags: Flags) -> Result<String> {
    use Analysis::{Auto, Equality, K, Syntactic, Zero};
    let mut analyses = vec![Analysis::None, Syntactic, Equality, Zero, K(1), Auto];
    analyses.extend((!analyses.contains(&flags.analysis)).then_some(flags.analysis));
    let by_analysis = analyses.into_iter().map(|analysis| (analysis.to_string(), Flags { analysis, ..flags }));
    let scopes = [Scope::Module, Scope::Imports, Scope::Program, Scope::Merged];
    let by_scope = scopes.map(|scope| (scope.to_string(), Flags { scope, ..flags }));
    let mut groups = Vec::new();
    for (title, rows) in [("--cfa", by_analysis.collect()), ("--scope", by_scope.to_vec())] {
        let rows = rows.into_iter().map(|(label, other)| Ok((label, other == flags, trials.get(other)?.sites)));
        groups.push((title, rows.collect::<Result<Vec<_>>>()?));
    }
    let totals = groups.iter().flat_map(|(_, rows)| rows).map(|(_, _, sites)| sites.dispatched + sites.indirect);
    let longest = totals.max().unwrap_or(0).max(1) as f64;

    let mut html = String::new();
    for (title, rows) in groups {
        html += &format!(
            r#"<tr><th scope="col" colspan="2"><code>{title}</code></th><th scope="col" class="indirect">indirect</th><th scope="col" class="dispatched">dispatched</th><th scope="col" class="direct">direct</th></tr>"#
        );
        for (label, is_current, Counts { direct, dispatched, indirect }) in rows {
            let parts = [(Kind::Indirect, indirect), (Kind::Dispatched, dispatched), (Kind::Direct, direct)];
            // Direct sites would dwarf the two kinds that cost something.
            let bar = [parts[0], parts[1]].map(|(kind, count)| match count {
                0 => String::new(),
                _ => format!(r#"<i class="{kind}" style="width:{:.1}%"></i>"#, count as f64 * 100.0 / longest),
            });
            html += &format!(
                "<tr{}><th scope=\"row\">{label}</th><td class=\"bar\"><div>{}</div></td>{}</tr>\n",
                if is_current { r#" class="current" aria-current="true""# } else { "" },
                bar.concat(),
                parts.map(|(_, count)| format!("<td>{count}</td>")).concat(),
            );
        }
    }
    Ok(html)
}
