//! Names one of the optimiser's passes, and shows the program after it.

use std::str::FromStr;

use modc_cfa::Solution;
use modc_defun::pass_names;

use crate::pipeline::broken_ir;
use crate::{Driver, Result};

/// One run of a pass. Parses from its name, for the first run, or from the likes of `inline:2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pass {
    /// Among all the runs.
    index: usize,
    is_numbered: bool,
}

/// Each run's name, and its number among the runs of that name.
fn runs() -> impl Iterator<Item = (&'static str, usize)> {
    pass_names().enumerate().map(|(index, name)| (name, 1 + pass_names().take(index).filter(|it| *it == name).count()))
}

impl FromStr for Pass {
    type Err = String;

    fn from_str(text: &str) -> Result<Pass, String> {
        let index = runs().position(|(name, number)| text == name || text == format!("{name}:{number}"));
        index.map(|index| Pass { index, is_numbered: text.contains(':') }).ok_or_else(|| {
            let spell = |(name, number)| if number == 1 { String::from(name) } else { format!("{name}:{number}") };
            format!(
                "there is no such pass; in their order they are {}",
                runs().map(spell).collect::<Vec<_>>().join(", ")
            )
        })
    }
}

impl Pass {
    /// Says so if the name could have meant a later run.
    pub(crate) fn ambiguity(self) -> Option<String> {
        let name = pass_names().nth(self.index).filter(|_| !self.is_numbered)?;
        let count = pass_names().filter(|other| *other == name).count();
        (count > 1).then(|| format!("`{name}` runs {count} times; this is the first, and `{name}:{count}` is the last"))
    }
}

impl Driver<'_> {
    /// What can run of the program as it is after a pass, or after all.
    pub(crate) fn optimise_until(&self, solution: &Solution, after: Option<Pass>) -> Result<modc_low::Program> {
        let (mut index, mut snapshot) = (0, None);
        let finished = modc_defun::compile(solution, &self.optimiser_options(), &mut |name, time, program| {
            self.add_time(name, time);
            if after.is_some_and(|pass| pass.index == index) {
                snapshot = Some(modc_defun::reachable(program));
            }
            index += 1;
        });
        // Whoever hunts a pass that breaks the IR wants to see the IR all the same.
        snapshot.map_or(finished, Ok).map_err(|error| broken_ir("the program", error))
    }
}
