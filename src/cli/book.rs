//! `runoff book`

use std::path::Path;

use super::arguments::ScriptArguments;
use super::console;
use super::write::{Existing, make_folder_of, write_whole};
use crate::embed::{Error, Session, Status};

pub fn book(session: &Session, script: &ScriptArguments, output: &Path) -> Result<Status, Error> {
    let name = output.display();
    check_name(session, output)?;
    let review = session.run(&script.file, &script.options());
    Ok(console::with_review(review, |review| {
        if review.status() != Status::Success {
            console::tell(&format!("A check failed, so {name} was not written."));
            return Ok(review.status());
        }
        write(session, output, &review.book()?)?;
        console::tell(&format!("Booked the review in {name}."));
        Ok(Status::Success)
    }))
}

pub fn check_name(session: &Session, output: &Path) -> Result<(), Error> {
    let name = output.display();
    if !output
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("json"))
    {
        let error = Error::bad_command(format!("{name} is not a name for a book"));
        return Err(error.help("End the name with .json."));
    }
    if session.permits(output).is_ok() && output.symlink_metadata().is_ok() {
        let message = format!("{name} is already there, and a book never replaces a file");
        let help = "Choose another name. To correct a book, move it out of its folder first.";
        return Err(Error::cannot_write(message).help(help));
    }
    Ok(())
}

pub fn write(session: &Session, output: &Path, book: &str) -> Result<(), Error> {
    make_folder_of(session, output);
    write_whole(session, output, book.as_bytes(), Existing::Keep)
}
