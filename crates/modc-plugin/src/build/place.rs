//! What users see of the code: its places and the names of its variables.

use modc_abi::bytes::put_text;
use modc_ir::{Directive, Encoding, Position, Shape};

use super::{Builder, Var};
use crate::{Constructor, Name, Notation};

/// A zero counts as 1.
fn position(line: u32, column: u32) -> Position {
    Position { line: line.max(1), column: column.max(1) }
}

/// Places and names. They go into errors, the report of an uncaught exception, `explain` and the line table that
/// debuggers read. Lines and columns count from 1, and a 0 is taken as 1. They never change a summary.
impl Builder {
    /// Names the source file. The default is the module's name.
    pub fn source(&mut self, path: &str) {
        path.clone_into(&mut self.source);
    }

    /// Sets the place of what follows.
    pub fn at(&mut self, line: u32, column: u32) {
        self.position = position(line, column);
        self.core.at(self.position);
    }

    /// Says that the functions which follow are an instance of text in another file, as of a functor or a macro.
    ///
    /// It takes that file's module and path as a [`Name`], and the line and column there. [`at`](Builder::at) then
    /// gives the place that made the instance. `None` goes back to the module's own text.
    pub fn written_at(&mut self, place: Option<(&Name, u32, u32)>) {
        self.core.written_at(place.map(|(file, line, column)| (file.0.clone(), position(line, column))));
    }

    /// Like C's `#line`: backtraces, profiles and debuggers give the text from the line and column `from` on as that
    /// from `to` on.
    ///
    /// `file` counts from the source's folder. Without one, that of the directive before stays.
    pub fn line_directive(&mut self, from: (u32, u32), to: (u32, u32), file: Option<&str>) {
        let [at, to] = [from, to].map(|(line, column)| position(line, column));
        self.directives.push(Directive { at, to, file: file.map(Into::into) });
    }

    /// Has an uncaught exception show the argument of this constructor, in the notation of Standard ML, wherever it
    /// occurs in the value. The argument is its first field, or a record of its first `fields`.
    ///
    /// That is for a program that words its own report. If the line that it gives ends in the bare name of such a
    /// constructor, the argument follows.
    pub fn show_argument(&mut self, constructor: &Constructor, fields: usize, notation: &Notation) {
        let shape = Shape::Constructor(constructor.0.clone());
        if let (Encoding::Object(header), None) = (shape.encoding(), constructor.0.as_builtin()) {
            let words = |field| shape.columns(field).map_or(0, |columns| columns.types().len() as u8);
            let mut format = Vec::new();
            put_text(&mut format, &(0..fields.min(shape.fields())).map(words).collect::<Vec<_>>());
            self.formats.insert(header.0, [format, notation.encode()].concat());
        }
    }

    /// Gives a variable the name that it has in the source, unless it has one already.
    pub fn name(&mut self, var: Var, name: &str) {
        self.step(|b| b.known(var).map(|var| b.core.name(var, &name.into())));
    }

    /// Says that the open function is a wrapper without source, which the front end made so that a constructor or an
    /// operation can be passed as a value. It gets no lines for debuggers, and the copies that inline it can be shared
    /// between modules.
    pub fn stand_in(&mut self) {
        self.step(|b| b.in_code().map(|()| b.core.set_stand_in()));
    }
}
