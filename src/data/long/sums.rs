//! Reads sums that a warehouse has made, as if each were a row of a file.

use super::file_layout::FileLayout;
use super::finish::how;
use super::parse::BatchParser;
use super::plan::{Count, Plan, Summed};
use super::reader::LongReader;
use super::roles::Roles;
use crate::data::document::Document;
use crate::data::fault::ReadResult;
use crate::data::loaded::Loaded;
use crate::data::request::Request;
use crate::data::row::Line;

pub struct Sums<'a> {
    pub file: &'a str,
    pub table: &'a str,
    pub columns: Roles<usize>,
    /// Each starts with the state of its rows.
    pub lines: Vec<Line>,
    /// Whether the amounts have been converted, though they still name their currencies.
    pub are_converted: bool,
    /// The places of the condition's labels that some row had.
    pub labels_met: Vec<usize>,
    /// The places of the condition's columns in which some row had `NA`.
    pub missing_words: Vec<usize>,
    pub unnamed_valuation: Option<String>,
}

impl Sums<'_> {
    /// `declared` is the plan for the table's own rows.
    pub fn read(&self, declared: &Plan, request: &Request) -> ReadResult<Loaded> {
        let plan = self.plan(declared);
        let mut reader = LongReader::new(&plan);
        while self.is_misread_by(&mut reader) {
            reader.restart();
        }
        let tested = &mut reader.readers.tested;
        tested.meet(&self.labels_met, &self.missing_words);
        let mut loaded = reader.finish(request, self.file)?;
        loaded.warnings.extend(declared.cuts_claims_short(request));
        Ok(loaded)
    }

    /// What is left to do, once the query has followed the claims and worked the figures out.
    fn plan(&self, declared: &Plan) -> Plan {
        let mut plan = Plan {
            summed: Some(Summed {
                how: format!("{} in table \"{}\"", how(declared), self.table),
                is_by_claim: declared.roles.claim.is_some(),
            }),
            formula: None,
            balances: false,
            ..declared.clone()
        };
        (plan.roles.claim, plan.roles.status) = (None, None);
        if plan.roles.settled.is_none() {
            plan.count = plan.count.map(|_| Count::Reported);
        }
        if self.are_converted {
            for rate in plan.rates.iter_mut().filter(|rate| rate.worth != 0.0) {
                rate.worth = 1.0;
            }
        }
        plan
    }

    fn is_misread_by(&self, reader: &mut LongReader) -> bool {
        let layout = FileLayout::without_headings(self.columns.clone());
        reader.documents.push(Document {
            file: self.file.into(),
            ..Document::default()
        });
        reader.layouts.push(layout.clone());
        reader.unnamed_valuation = self.unnamed_valuation.clone();
        let parser = BatchParser {
            plan: reader.plan,
            layout,
            readers: reader.readers.clone(),
        };
        let mut batch = parser.start();
        for line in &self.lines {
            batch.take(line.row(), parser.plan, &parser.layout);
        }
        batch.put_claims_away(parser.plan, &parser.layout);
        reader.merge(batch);
        reader.revise_at_end()
    }
}
