//! What the printers of both IRs share.

use std::fmt::{self, Debug, Display};

/// The name of a variant without fields, as `less_or_equal`.
pub fn snake_case(variant: impl Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

/// The items, with a comma and a space between them.
pub fn commas(items: impl Iterator<Item = impl Display> + Clone) -> impl Display {
    fmt::from_fn(move |f| {
        let separator = |index| if index == 0 { "" } else { ", " };
        items.clone().enumerate().try_for_each(|(index, item)| write!(f, "{}{item}", separator(index)))
    })
}
