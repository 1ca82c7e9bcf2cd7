//! `runoff sql`

use super::arguments::ScriptArguments;
use super::console;
use crate::embed::{Error, Session, Status};

pub fn sql(session: &Session, script: &ScriptArguments, dialect: &str) -> Result<Status, Error> {
    let queries = session.queries(&script.file, &script.options(), dialect)?;
    Ok(console::print(&queries.sql()))
}
