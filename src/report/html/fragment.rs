//! One exhibit, for a page that another program makes.

use super::explanations::Explanations;
use super::tables;
use crate::diagnostic::Sources;
use crate::report::Exhibit;
use crate::report::charts::Chart;

/// No working opens from its figures.
pub fn fragment(exhibit: &Exhibit, charts: &[Chart], sources: &Sources) -> String {
    tables::exhibit(
        exhibit,
        "",
        charts,
        &mut Explanations::without_room(sources),
    )
}
