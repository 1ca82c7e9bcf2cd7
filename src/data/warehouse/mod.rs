//! Tables in a warehouse, which a run reads only through an extract.
//!
//! A declaration's `Query` is written as `sql` that adds the table's rows up. A `pull` keeps the
//! `answer` in an `extract`, whose sums the reader of long files takes for rows (`reading`). So the
//! rules for origins, diagonals and empty cells are those of a file.

mod answer;
mod decimal;
mod dialect;
mod extract;
mod matching;
mod pull;
mod query;
mod reading;
mod sql;

use std::path::Path;

pub use answer::Answer;
pub use dialect::Dialect;
use extract::Extract;
pub use pull::Pull;

use super::files::Files;
use super::loaded::Loaded;
use super::request::Request;
use crate::diagnostic::Result;

/// One result for each request, from the extract called `name`.
pub fn read(
    files: &dyn Files,
    folder: &Path,
    name: &str,
    requests: &[Request],
) -> Vec<Result<Loaded>> {
    let extract = Extract::open(files, &folder.join(name), name);
    let read = |request: &Request| {
        let query = query::Query::of(request)?;
        let extract = extract.as_ref().map_err(Clone::clone)?;
        let section = matching::section(extract, &query, name)?;
        reading::read(section, &query, name)
    };
    requests.iter().map(read).collect()
}
