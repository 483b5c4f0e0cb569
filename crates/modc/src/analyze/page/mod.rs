//! `modc analyze --format html`: one page, with the source, each call's explanation and a chart.
//!
//! The source and the chart are plain HTML. The explanations are JSON, which `page.js` shows as text nodes only. For
//! a large program each file and each run of explanations is compressed, and is unpacked when it is first wanted.

mod source;

use std::collections::{HashMap, HashSet};

use base64::prelude::{BASE64_STANDARD, Engine};
use modc_cfa::Analysis;
use modc_driver::{Driver, DryRunModule, Flags, LoadedProgram, Result, Scope, file_of};
use rayon::prelude::*;

use crate::explain::words::{Detail, Narrator};
use crate::explain::{CallTable, Counts, Kind, Trials, is_small};
use crate::place::SourceLocation;
pub use source::escaped;

const KINDS: [Kind; 5] = [Kind::Indirect, Kind::Dispatched, Kind::Direct, Kind::Inlined, Kind::Unused];
/// How many explanations are read at once.
const RUN: usize = 128;
/// Past this level of compression, much time buys little.
const COMPRESSION: u8 = 2;

/// Gives the number of the call at a place, whose explanation is at `#call-NUMBER`.
pub type Links<'a> = &'a dyn Fn(SourceLocation<'_>) -> Option<usize>;

/// What another command puts above the source.
pub trait Banner {
    /// The main file's path follows it.
    fn title(&self) -> &'static str;
    /// The call that the page opens at.
    fn first_call(&self) -> Option<SourceLocation<'_>>;
    fn html(&self, links: Links<'_>) -> String;
}

pub fn html<'a>(
    driver: &'a Driver<'a>,
    subject: &'a LoadedProgram,
    call_table: &'a CallTable<'a>,
    tries_all: bool,
    banner: Option<&dyn Banner>,
) -> Result<String> {
    let (dry_run, trials) = (call_table.dry_run, Trials::run(driver, subject, call_table, tries_all)?);
    let is_packed = !is_small(dry_run);
    let mut modules: Vec<&DryRunModule> = dry_run.modules.iter().rev().collect();
    modules.sort_by_key(|module| (module.library, file_of(&module.identity) != module.identity));
    // A file that is listed twice, or is the source of several modules, is shown once.
    let mut paths = HashSet::new();
    modules.retain(|module| paths.insert(&module.source.relative));

    let (mut files, mut calls) = (Vec::new(), Vec::<(SourceLocation<'_>, Kind)>::new());
    for module in modules {
        let start = SourceLocation { path: &module.source.relative, position: Default::default() };
        let places = call_table.calls.range(start..).map(|(place, _)| *place).take_while(|it| it.path == start.path);
        let first = calls.len();
        // Most of the library is unused by any one program, and that is no news.
        calls.extend(places.map(|it| (it, call_table.kind(it))).filter(|it| !module.library || it.1 != Kind::Unused));
        let mark = |index: usize| source::Mark { position: calls[index].0.position, kind: calls[index].1, index };
        files.push((module, (first..calls.len()).map(mark).collect::<Vec<_>>()));
    }
    // The page opens at the first of the dearest calls that a change to the program might mend.
    let first_of = |wanted: Kind| calls.iter().position(|(place, kind)| *kind == wanted && !call_table.is_hook(*place));
    let numbers: HashMap<_, _> = calls.iter().zip(0..).map(|((place, _), number)| (*place, number)).collect();
    let links = |place: SourceLocation<'_>| HashMap::<SourceLocation<'_>, usize>::get(&numbers, &place).copied();
    let first = match banner {
        Some(banner) => banner.first_call().and_then(links),
        None => first_of(Kind::Indirect).or_else(|| first_of(Kind::Dispatched)),
    };

    let narrator = Narrator::new(call_table, if is_packed { Detail::BRIEF } else { Detail::USUAL });
    let explanations = |run: &[(SourceLocation<'a>, Kind)]| {
        let run: Vec<_> = run.iter().map(|(place, _)| narrator.call(*place, &trials)).collect();
        let data = serde_json::to_string(&run).expect("plain data can be encoded");
        match is_packed {
            true => packed("calls", &data),
            // Without a `<`, nothing in the data can end its element.
            false => {
                format!("<script type=\"application/json\" class=\"calls\">{}</script>\n", data.replace('<', "\\u003c"))
            }
        }
    };
    let legend = KINDS.map(|kind| {
        let count = calls.iter().filter(|call| call.1 == kind).count();
        let (state, title) = if count == 0 { (" disabled", "No") } else { ("", "Go to the next") };
        let attributes = format!(r#"class="{kind}" data-next="{}" title="{title} {kind} call"{state}"#, kind as u8);
        format!("<button {attributes}><b>{count}</b> {kind}</button>")
    });
    let main = dry_run.modules.last().map_or("", |main| &main.source.relative);
    Ok(format!(
        include_str!("page.html"),
        subject = banner.map_or("Calls in", Banner::title),
        banner = banner.map(|banner| banner.html(&links)).unwrap_or_default(),
        title = escaped(main),
        flags = Flags { count_calls: false, ..dry_run.flags },
        legend = legend.concat(),
        files = files.par_iter().map(|(module, marks)| file(module, marks, is_packed)).collect::<String>(),
        chart = chart(&trials, dry_run.flags)?,
        data = calls.par_chunks(RUN).map(explanations).collect::<String>(),
        run = RUN,
        kinds = calls.iter().map(|(_, kind)| char::from(b'0' + *kind as u8)).collect::<String>(),
        first = first.map(|index| index.to_string()).unwrap_or_default(),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
    ))
}

fn packed(class: &str, text: &str) -> String {
    let bytes = BASE64_STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(text.as_bytes(), COMPRESSION));
    format!("<script type=\"application/zlib\" class=\"{class}\">{bytes}</script>\n")
}

fn file(module: &DryRunModule, marks: &[source::Mark], is_packed: bool) -> String {
    let counts =
        [Kind::Indirect, Kind::Dispatched].map(|kind| match marks.iter().filter(|it| it.kind == kind).count() {
            0 => String::new(),
            count => format!(r#"<span class="tag {kind}">{count} {kind}</span>"#),
        });
    let (name, path) = (escaped(&module.identity), escaped(&module.source.relative));
    let lines = source::html(&module.source, marks);
    format!(
        "<details class=\"file\" data-path=\"{path}\"{}>\
         <summary><b>{name}</b><span class=\"path\">{path}</span>{}</summary>\n\
         <div class=\"code\">{}</div></details>\n",
        if module.library || is_packed { "" } else { " open" },
        counts.concat(),
        if is_packed { packed("lines", &lines) } else { lines },
    )
}

/// A bar for each of several analyses at this scope, and for this analysis at the others.
fn chart(trials: &Trials<'_>, flags: Flags) -> Result<String> {
    use Analysis::{Auto, Equality, K, Syntactic, Zero};
    let mut analyses = vec![Analysis::None, Syntactic, Equality, Zero, K(1), Auto];
    analyses.extend((!analyses.contains(&flags.analysis)).then_some(flags.analysis));
    let by_analysis = analyses.into_iter().map(|analysis| (analysis.to_string(), Flags { analysis, ..flags }));
    let scopes = [Scope::Module, Scope::Imports, Scope::Program, Scope::Merged];
    let by_scope = scopes.map(|scope| (scope.to_string(), Flags { scope, ..flags }));
    let (mut groups, mut is_partial) = (Vec::new(), false);
    for (title, rows) in [("--cfa", by_analysis.collect()), ("--scope", by_scope.to_vec())] {
        let mut known = Vec::new();
        for (label, other) in rows {
            let sites = trials.sites(other)?;
            is_partial |= sites.is_none();
            known.extend(sites.map(|sites| (label, other == flags, sites)));
        }
        groups.push((title, known));
    }
    let totals = groups.iter().flat_map(|(_, rows)| rows).map(|(_, _, sites)| sites.dispatched + sites.indirect);
    let longest = totals.max().unwrap_or(0).max(1) as f64;

    let mut html = String::new();
    for (title, rows) in groups {
        let heads: String =
            KINDS[..3].iter().map(|kind| format!(r#"<th scope="col" class="{kind}">{kind}</th>"#)).collect();
        html += &format!(r#"<tr><th scope="col" colspan="2"><code>{title}</code></th>{heads}</tr>"#);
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
    if is_partial {
        html += "<caption>Flags that would take long to try are left out, unless a build has used them. \
                 <code>--try</code> adds them.</caption>\n";
    }
    Ok(html)
}
