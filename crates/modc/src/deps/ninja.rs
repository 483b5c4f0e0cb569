//! Actions as a file for Ninja, which itself notices changed commands and, with `restat`, unchanged summaries.

use modc_driver::Result;

use super::action::{Action, HEADING, unwritable};

pub fn render(actions: &[Action], folder: &str) -> Result<String> {
    let mut file = format!("{HEADING}\nrule modc\n  command = $step\n  description = $what\n  restat = 1\n");
    for action in actions {
        let outputs = paths([&action.output].into_iter().chain(&action.summary))?;
        let list = format!("{folder}/{}.arguments", action.name);
        let (inputs, step) = (paths(&action.inputs)?, action.command(&list).replace('$', "$$"));
        let verb = if action.name == "link" { "" } else { "compile " };
        file += &format!("\nbuild {outputs}: modc {inputs}\n  step = {step}\n  what = {verb}{}\n", action.name);
        if action.needs_file() {
            let (list, arguments) = (paths([&list])?, action.arguments().join(" ").replace('$', "$$"));
            file += &format!("  rspfile = {list}\n  rspfile_content = {arguments}\n");
        }
    }
    Ok(file)
}

fn paths<'a>(paths: impl IntoIterator<Item = &'a String>) -> Result<String> {
    let escape = |path: &String| match path.contains('|') {
        true => Err(unwritable("a Ninja file", path, "Ninja has no way to quote its `|`")),
        false => Ok(path.replace('$', "$$").replace(' ', "$ ").replace(':', "$:")),
    };
    Ok(paths.into_iter().map(escape).collect::<Result<Vec<_>>>()?.join(" "))
}
