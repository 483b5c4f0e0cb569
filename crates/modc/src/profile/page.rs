//! The profile's part of the HTML page. It is plain HTML, which `flame.js` only zooms and links to the source.

use super::flame::{self, Frame};
use super::tables::{line_of, listed};
use super::tally::{Tally, Weights};
use crate::analyze::page::{Banner, Links, escaped};
use crate::explain::Kind;
use crate::place::SourceLocation;

pub struct Section<'a> {
    pub tally: &'a Tally<'a>,
    pub is_whole: bool,
}

impl Banner for Section<'_> {
    fn title(&self) -> &'static str {
        "Profile of"
    }

    fn first_call(&self) -> Option<SourceLocation<'_>> {
        self.tally.calls.first().map(|call| call.0)
    }

    fn html(&self, links: Links<'_>) -> String {
        let (tally, frames) = (self.tally, flame::frames(self.tally));
        let share = |weight| format!("<td>{:.1}%</td>", tally.percent(weight));
        let both = |it: &Weights| share(it.own) + &share(it.total);
        let functions = tally.functions.iter().map(|(it, weights)| (escaped(&it.name), both(weights)));
        let lines = tally.lines.iter().map(|it| {
            (
                format!(r##"<a class="place" href="#"{}>{}</a>"##, at(it.place), escaped(&line_of(it.at))),
                both(&it.weights),
            )
        });
        let calls = tally.calls.iter().map(|&(place, kind, total)| {
            (explanation(links, (place, kind), &format!("{kind} at {place}")), share(total))
        });
        format!(
            include_str!("page.html"),
            headline = tally.headline(),
            depth = frames.iter().map(|frame| frame.depth + 1).max().unwrap_or(0),
            frames = frames.iter().map(|frame| self.frame(frame, links)).collect::<String>(),
            functions = self.table("functions", &["function", "self", "total"], &functions.collect::<Vec<_>>()),
            lines = self.table("lines", &["line", "self", "total"], &lines.collect::<Vec<_>>()),
            calls = self.table("calls", &["call of a function value", "total"], &calls.collect::<Vec<_>>()),
            style = include_str!("flame.css"),
            script = include_str!("flame.js"),
        )
    }
}

/// The attribute that makes a click show a line.
fn at(place: Option<SourceLocation<'_>>) -> String {
    place.map(|place| format!(r#" data-at="{}""#, escaped(&place.to_string()))).unwrap_or_default()
}

fn explanation(links: Links<'_>, (place, kind): (SourceLocation<'_>, Kind), text: &str) -> String {
    let target = links(place).map(|index| format!(r##" href="#call-{index}""##)).unwrap_or_default();
    let title = escaped(&format!("Why the call at {place} is {kind}"));
    format!(r#"<a class="tag {kind}"{target} title="{title}">{}</a>"#, escaped(text))
}

impl Section<'_> {
    fn frame(&self, frame: &Frame<'_>, links: Links<'_>) -> String {
        let [start, width] = [frame.start, frame.weight].map(|weight| self.tally.percent(weight));
        let class = match (frame.function.is_library, frame.place) {
            (true, _) => "library",
            (false, None) => "outside",
            (false, Some(_)) => "own",
        };
        let (name, depth) = (escaped(&frame.function.name), frame.depth);
        format!(
            "<div class=\"frame {class}\" style=\"--start:{start:.4};--width:{width:.4};--depth:{depth}\">\
             {}<button{} title=\"{name}: {width:.1}%\">{name}</button></div>\n",
            frame.call.map(|call| explanation(links, call, &call.1.to_string())).unwrap_or_default(),
            at(frame.place),
        )
    }

    /// A row is the HTML of its name and of its other cells.
    fn table(&self, id: &str, heads: &[&str], rows: &[(String, String)]) -> String {
        let (rows, more) = listed(rows, self.is_whole);
        if rows.is_empty() {
            return String::new();
        }
        let more =
            if more > 0 { format!("<caption><code>--all</code> lists {more} more.</caption>") } else { String::new() };
        let heads: String = heads.iter().map(|head| format!(r#"<th scope="col">{head}</th>"#)).collect();
        let rows: String =
            rows.iter().map(|(name, cells)| format!("<tr><th scope=\"row\">{name}</th>{cells}</tr>\n")).collect();
        format!("<table id=\"hot-{id}\">{more}<tr>{heads}</tr>\n{rows}</table>\n")
    }
}
