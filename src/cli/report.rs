//! `runoff report`

use std::path::Path;

use super::arguments::ScriptArguments;
use super::console;
use super::write::{Existing, write_whole};
use crate::embed::{Error, Review, Session, Status};

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

pub fn is_page(path: &Path) -> bool {
    has_extension(path, "html") || has_extension(path, "htm")
}

pub fn report(session: &Session, script: &ScriptArguments, output: &Path) -> Result<Status, Error> {
    check_name(output)?;
    let review = session.run(&script.file, &script.options());
    Ok(console::with_review(review, |review| {
        save(session, output, &content(review, output)?)
    }))
}

fn check_name(output: &Path) -> Result<(), Error> {
    if is_page(output) || has_extension(output, "xlsx") {
        return Ok(());
    }
    let message = format!("{} is neither a page nor a workbook", output.display());
    Err(Error::bad_command(message).help("End the name with .html or .xlsx."))
}

/// The page or the workbook, as the name asks.
pub fn content(review: &Review, output: &Path) -> Result<Vec<u8>, Error> {
    check_name(output)?;
    if reads(review, output) {
        let name = output.display();
        let message = format!("the script reads {name}, so the report would replace its data");
        return Err(Error::cannot_write(message).help("Choose another name."));
    }
    if is_page(output) {
        Ok(review.html_report()?.into_bytes())
    } else {
        review.workbook()
    }
}

pub fn reads(review: &Review, path: &Path) -> bool {
    let Ok(real) = path.canonicalize() else {
        return false;
    };
    let read = review.files_read();
    read.iter()
        .flat_map(|file| file.canonicalize())
        .any(|file| file == real)
}

pub fn save(session: &Session, output: &Path, content: &[u8]) -> Result<Status, Error> {
    write_whole(session, output, content, Existing::Replace)?;
    console::tell(&format!("Wrote {}.", output.display()));
    Ok(Status::Success)
}
