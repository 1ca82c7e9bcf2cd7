//! The page that `runoff diff` writes.

use super::explanations::Explanations;
use super::markup::{key_figures, page};
use super::tables;
use crate::audit::bridge::Bridge;
use crate::diagnostic::{FileId, Sources};
use crate::report::charts::{svg, waterfall};
use crate::report::exhibits::Detail;
use crate::report::{audit, signed};

pub fn bridges(
    bridges: &[Bridge],
    not_compared: &[String],
    versions: &str,
    script: Option<FileId>,
    sources: &Sources,
) -> String {
    let sections = bridge_sections(bridges, not_compared, script, sources);
    page(
        "What has changed",
        versions,
        &format!("<main>{sections}</main>"),
    )
}

pub fn bridge_sections(
    bridges: &[Bridge],
    not_compared: &[String],
    script: Option<FileId>,
    sources: &Sources,
) -> String {
    let sections: String = bridges
        .iter()
        .map(|bridge| section(bridge, script, sources))
        .collect();
    let caveats = audit::bridge::caveats(not_compared)
        .map(|exhibit| tables::exhibit(&exhibit, "", &[], &mut Explanations::new(sources)))
        .unwrap_or_default();
    caveats + &sections
}

fn section(bridge: &Bridge, script: Option<FileId>, sources: &Sources) -> String {
    let (old, new) = (bridge.old.all, bridge.new.all);
    let style = audit::bridge::style(bridge);
    let change = audit::bridge::shown_change(old, new, style);
    let figures = key_figures([
        ("Change", signed(change, style)),
        ("Old", style.write(Some(old))),
        ("New", style.write(Some(new))),
    ]);
    let chart = svg::figure(&waterfall(bridge));
    let lead = format!("{figures}<div class=alone>{chart}</div>");
    let exhibit = audit::bridge::exhibit(bridge, script, sources, Detail::Summary);
    tables::exhibit(&exhibit, &lead, &[], &mut Explanations::new(sources))
}
