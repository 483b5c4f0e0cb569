//! What users see of the code: its places and the names of its variables.

use modc_ir::{Directive, Position};

use super::{Builder, Var};
use crate::Name;

/// A zero counts as 1.
fn position(line: u32, column: u32) -> Position {
    Position { line: line.max(1), column: column.max(1) }
}

/// Places and names. They go into errors, the report of an uncaught exception, `explain` and the line table that
/// debuggers read. Lines and columns count from 1, and never change a summary.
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
    /// It takes that file's module and path as a [`Name`], and the line and column there. [`at`](Builder::at) then gives
    /// the place that made the instance. `None` goes back to the module's own text.
    pub fn written_at(&mut self, place: Option<(&Name, u32, u32)>) {
        self.core.written_at(place.map(|(file, line, column)| (file.0.clone(), position(line, column))));
    }

    /// Like C's `#line`: an uncaught exception reports the text from the line and column `from` on as that from `to` on.
    ///
    /// `file` counts from the source's folder. Without one, that of the directive before stays.
    pub fn line_directive(&mut self, from: (u32, u32), to: (u32, u32), file: Option<&str>) {
        let [at, to] = [from, to].map(|(line, column)| position(line, column));
        self.directives.push(Directive { at, to, file: file.map(Into::into) });
    }

    /// Gives a variable the name that it has in the source, unless it has one already.
    pub fn name(&mut self, var: Var, name: &str) {
        self.step(|b| b.known(var).map(|var| b.core.name(var, &name.into())));
    }

    /// Says that nobody wrote the open function, which only lets a constructor or an operation be passed as a value. It
    /// gets no lines for debuggers, so the copies that inline it can be shared between modules.
    pub fn stand_in(&mut self) {
        self.step(|b| b.in_code().map(|()| b.core.set_stand_in()));
    }
}
