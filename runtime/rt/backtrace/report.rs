//! The text of a backtrace.
//!
//! ```text
//!   raised at main.sml:2:19
//! backtrace, from the innermost call:
//!   Std.Basis.List.hd
//!   Main.first at main.sml:2:19
//!   Main.count at main.sml:5:27
//!   ... the line above, 998 more times
//!   Main (top level) at main.sml:7:9
//! ```

use alloc::vec::Vec;

use modc_abi::origins::{ExceptionPlace, OriginTables};
use modc_abi::places::{self, Function, Site};

use super::super::{output, tables};
use super::trace::{Trace, TraceItem};

pub struct Report {
    code: OriginTables<'static>,
    place: Option<ExceptionPlace>,
    entries: Vec<TraceItem>,
}

fn function_of(site: Site) -> Option<Function<'static>> {
    places::tables(tables::places()).find_map(|table| table.find(site.function))
}

fn number(number: usize) -> Vec<u8> {
    output::decimal(number as i64, &mut [0; 20]).into()
}

/// `None` in the library, whose text the user has not got.
fn location(site: Site) -> Option<Vec<u8>> {
    let function = function_of(site).filter(|_| !site.function.is_library())?;
    let at = function.positions().nth(site.index as usize)?;
    Some(
        [b" at ", function.file(at.file)?, b":", &number(at.line as usize), b":", &number(at.column as usize)].concat(),
    )
}

impl Report {
    pub fn new(place: Option<ExceptionPlace>, trace: Trace) -> Report {
        Report { code: OriginTables::new(tables::origins()), place, entries: trace.finish() }
    }

    /// It starts with the nearest place of the user's, if there is one.
    pub fn text(&self, verb: &[u8], is_whole: bool) -> Vec<u8> {
        let first = self.place.map(|place| self.code.sites_of(place)).unwrap_or_default();
        let sites =
            |entry: &TraceItem| if let TraceItem::Call(call) = *entry { self.code.sites_at(call) } else { Vec::new() };
        let nearest = first.iter().copied().chain(self.entries.iter().flat_map(sites)).find_map(location);
        let mut text = nearest.map(|at| [b"  ", verb, &at, b"\n"].concat()).unwrap_or_default();
        if !is_whole {
            return text;
        }
        let mut lines = Lines::default();
        lines.add_call(&first);
        for entry in &self.entries {
            match *entry {
                TraceItem::Call(_) => lines.add_call(&sites(entry)),
                TraceItem::Repeat { period, times } => lines.add_repeat(period, times),
                TraceItem::Omitted(calls) => lines.add_note(&[&number(calls), b" more calls"]),
            }
        }
        text.extend_from_slice(b"backtrace, from the innermost call:\n");
        lines.all.iter().for_each(|line| text.extend([b"  ", &line[..], b"\n"].concat()));
        text
    }
}

#[derive(Default)]
struct Lines {
    all: Vec<Vec<u8>>,
    /// For each call, the index of its first line.
    starts: Vec<usize>,
    ends_in_library: bool,
}

impl Lines {
    /// Of the library's functions in a row, only the outermost is shown, which is the one that the user called.
    fn add_call(&mut self, sites: &[Site]) {
        let mut start = self.all.len();
        for &site in sites {
            let is_library = site.function.is_library();
            // A stand-in only passes a call on, unless the user's operator is what failed.
            let is_shown = !site.function.is_stand_in() || self.all.is_empty() && !is_library;
            let Some(function) = function_of(site).filter(|_| is_shown) else { continue };
            if core::mem::replace(&mut self.ends_in_library, is_library) && is_library {
                self.all.pop();
                start = start.min(self.all.len());
            }
            self.all.push([function.name(), location(site).unwrap_or_default()].concat());
        }
        self.starts.push(start);
    }

    fn add_repeat(&mut self, period: usize, times: usize) {
        let lines = self.all.len() - self.starts[self.starts.len() - period];
        let subject = if lines == 1 { b"the line".into() } else { [b"the ", &number(lines)[..], b" lines"].concat() };
        if lines > 0 {
            self.add_note(&[&subject, b" above, ", &number(times), b" more times"]);
        }
    }

    fn add_note(&mut self, parts: &[&[u8]]) {
        self.all.push([b"... ", &parts.concat()[..]].concat());
        self.ends_in_library = false;
    }
}
