//! Gives a declaration the file and the options of the source that it names.

use super::definitions::{Definitions, Meaning};
use crate::diagnostic::{Code, Problem, Result, Sources, Span};
use crate::syntax::ast::{Binary, Entry, ExprKind, Input};

/// Puts the script's name before an extract's, since scripts in one folder may each have a `claims`.
pub fn name_extract(input: &mut Input, sources: &Sources) {
    if let Input::File {
        path,
        table: Some(_),
        ..
    } = input
        && let Some(script) = sources.get(path.span.file).name.rsplit('/').next()
        && let Some(stem) = script.strip_suffix(".runoff")
    {
        path.text = format!("{stem}.{}", path.text).into();
    }
}

/// Gives the place where the source is named, if the input has one.
pub fn fill_in(input: &mut Input, definitions: &Definitions) -> Result<Option<Span>> {
    let Input::Source { name, options } = input else {
        return Ok(None);
    };
    let definition = definitions.find(&name.text, false);
    let meaning = definition.map(|definition| &definition.meaning);
    let Some(Meaning::Source(path, table, shared)) = meaning else {
        let name_text = &name.text;
        let message = format!("no source is called `{name_text}`");
        let help = format!(
            "Put a file's name in double quotes, or write `declare source {name_text} from \
             \"FILE\" {{ … }}` above."
        );
        return Err(Problem::error(Code::UnknownName, message)
            .at(name.span)
            .help(help));
    };
    *input = Input::File {
        path: path.clone(),
        table: table.clone(),
        options: merged(shared, std::mem::take(options)),
    };
    Ok(definition.map(|definition| definition.place))
}

/// A declaration's option replaces the source's, except that a row must pass both filters.
fn merged(shared: &[Entry], mut own: Vec<Entry>) -> Vec<Entry> {
    let mut options = Vec::new();
    for option in shared {
        match own.iter_mut().find(|other| other.key == option.key) {
            None => options.push(option.clone()),
            Some(filter) if option.word() == Some("where") => {
                let [first, second] =
                    [&option.value, &filter.value].map(|side| side.clone().into());
                filter.value.kind = ExprKind::Binary(Binary::And, first, second);
            }
            Some(_) => {}
        }
    }
    options.append(&mut own);
    options
}
