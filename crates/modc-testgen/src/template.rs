//! Templates that are cut into sections, each after a line `@name`.

use fastrand::Rng;

/// The sections with this name.
pub fn sections(template: &'static str, name: &str) -> Vec<&'static str> {
    let sections = template.split('@').filter_map(|section| section.split_once('\n'));
    sections.filter(|(found, _)| *found == name).map(|(_, text)| text).collect()
}

/// Replaces `$K` by a random constant, and `$X` by a random sum that holds `x`.
pub fn draw(text: &str, rng: &mut Rng) -> String {
    let mut pieces = text.split('$');
    let mut drawn = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        drawn += &match piece.split_at(1) {
            ("K", rest) => format!("{}{rest}", rng.u32(2..100)),
            ("X", rest) => {
                let terms: String = (0..rng.u8(1..3)).map(|_| format!(" + {}", rng.u32(1..100))).collect();
                format!("(x{terms}){rest}")
            }
            _ => format!("${piece}"),
        };
    }
    drawn
}
