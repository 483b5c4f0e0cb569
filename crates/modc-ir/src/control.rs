//! The kinds of control that all of a program's code must be ready for, if any part of it uses them.

use std::fmt;
use std::ops::BitOr;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Service;

/// Parses from, and displays as, a value of `--control`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Control {
    /// A call may return more than once.
    pub continuations: bool,
    /// A handler may run in any loop or recursion.
    pub signals: bool,
}

impl Control {
    pub const NONE: Control = Control { continuations: false, signals: false };

    /// What a program that can reach this service needs.
    pub fn needed_by(service: Service) -> Control {
        Control { continuations: service == Service::NeedsContinuations, signals: service == Service::NeedsSignals }
    }

    pub fn includes(self, other: Control) -> bool {
        self | other == self
    }
}

impl BitOr for Control {
    type Output = Control;

    fn bitor(self, other: Control) -> Control {
        Control { continuations: self.continuations || other.continuations, signals: self.signals || other.signals }
    }
}

impl FromStr for Control {
    type Err = String;

    fn from_str(text: &str) -> Result<Control, String> {
        text.split(',').try_fold(Control::NONE, |control, word| match word {
            "none" => Ok(control),
            "continuations" => Ok(Control { continuations: true, ..control }),
            "signals" => Ok(Control { signals: true, ..control }),
            _ => Err(format!("`{word}` is no kind of control; choose none, continuations or signals")),
        })
    }
}

impl fmt::Display for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match (self.continuations, self.signals) {
            (false, false) => "none",
            (true, false) => "continuations",
            (false, true) => "signals",
            (true, true) => "continuations,signals",
        })
    }
}
