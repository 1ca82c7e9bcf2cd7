//! Checks what a long file has shown, and hands its figures on to be laid out.

use std::sync::Arc;

use super::plan::{Count, Plan, Repeats};
use super::reader::LongReader;
use super::survey::Survey;
use super::{labels, rates, series, triangle};
use crate::data::cell::zone_warning;
use crate::data::fault::{Fault, ReadResult};
use crate::data::filter::keeps_nothing;
use crate::data::loaded::Loaded;
use crate::data::places::{FilesRead, Provenance};
use crate::data::request::Request;
use crate::data::{segments, skipped_rows};
use crate::diagnostic::{Code, Problem};

impl LongReader<'_> {
    /// `name` is the path or pattern that the script gave.
    pub fn finish(&mut self, request: &Request, name: &str) -> ReadResult<Loaded> {
        let plan = self.plan;
        self.check_columns()?;
        self.check_rows(request, name)?;
        let mut tally = std::mem::take(&mut self.tally);
        let claims = std::mem::take(&mut self.claims);
        let documents: Vec<_> = self.documents.iter().collect();
        let mut warnings = skipped_rows::notes(&self.skipped, &documents);
        let claims = claims.add_to(&mut tally, plan, &self.readers, request)?;
        warnings.extend(claims.warning);
        warnings.extend(self.condition_warnings(request));
        warnings.extend(self.valuations_added_up(request));
        warnings.extend(rates::stale(request));
        warnings.extend(self.date_warnings());

        let provenance = self.provenance(name);
        let survey = Survey::of(&tally, &self.readers, plan, request, &self.layouts)?;
        let parts = match plan.form {
            Some(form) => triangle::parts(tally, &survey, form, &provenance, &mut warnings)?,
            None => series::parts(tally, &survey, &provenance)?,
        };
        if parts.is_empty() {
            return Err(plan.settings.nothing_known(request).into());
        }
        warnings.extend(series::part_period(&survey));
        let percent = self.readers.values.percent;
        let mut loaded = segments::assemble(
            &plan.roles.segments,
            parts,
            percent,
            &plan.settings,
            warnings,
        );
        loaded.claims = claims.histories;
        if survey.depends_on_year_end() {
            loaded.year_end = Some(plan.settings.year_end);
        }
        let used = plan
            .rates
            .iter()
            .zip(&self.currencies)
            .filter(|rate| *rate.1);
        loaded.currencies = used.map(|(rate, _)| rate.currency.clone()).collect();
        Ok(loaded)
    }

    /// A fault in a whole column comes first, since it may be the cause of a fault in one row.
    fn check_columns(&self) -> Result<(), Fault> {
        let readers = &self.readers;
        let delimiter = self
            .documents
            .first()
            .and_then(|document| document.delimiter);
        for dates in [&readers.origins, &readers.valuations, &readers.settlements] {
            dates.check(readers.date_order())?;
        }
        labels::rules(self.plan).check_valuations(&readers.valuations)?;
        readers.values.one_system(self.documents.iter())?;
        readers.values.check(delimiter)?;
        readers.tested.check(delimiter)?;
        if self.plan.rates.is_empty() {
            readers.values.one_currency()?;
        }
        Ok(())
    }

    fn check_rows(&mut self, request: &Request, name: &str) -> ReadResult<()> {
        if let Some(fault) = self.fault.take() {
            return Err(fault.into());
        }
        if self.kept == 0 {
            let problem = match self.plan.condition {
                Some(_) => keeps_nothing(request),
                None => Problem::error(Code::NoData, format!("{name} has headings but no rows")),
            };
            return Err(problem.into());
        }
        if let Some(location) = self.tally.first_empty
            && self.readers.lists_transactions(self.plan)
        {
            let help = "Fill it in, or add `absent: \"zero\"` if an empty cell means zero.";
            return Err(location
                .fault("this transaction has no amount", help)
                .into());
        }
        Ok(())
    }

    fn date_warnings(&self) -> Vec<Problem> {
        let (plan, readers) = (self.plan, &self.readers);
        let has_valuations = plan.form.is_some() && plan.roles.valuation.is_some();
        let valuations = has_valuations.then_some(&readers.valuations);
        let mut warnings = labels::rules(plan).warnings(&readers.origins, valuations);
        let in_utc = [&readers.origins, &readers.valuations, &readers.settlements]
            .into_iter()
            .chain(readers.tested.date_columns())
            .find_map(|dates| dates.first_in_utc);
        if let Some(cell) = in_utc
            && let Some(header) = self.header(cell.file)
        {
            warnings.push(zone_warning(
                &header.field(cell.column as usize).to_string(),
            ));
        }
        warnings
    }

    fn condition_warnings(&self, request: &Request) -> Vec<Problem> {
        let Some(condition) = &self.plan.condition else {
            return Vec::new();
        };
        let mut warnings = condition.warnings(&self.readers.tested, request);
        warnings.extend(self.plan.cuts_claims_short(request));
        warnings
    }

    /// A series that is added up over its valuations counts each figure several times.
    fn valuations_added_up(&self, request: &Request) -> Option<Problem> {
        let column = self.unnamed_valuation.as_ref()?;
        if self.plan.repeats != Repeats::Sum {
            return None;
        }
        let message = format!("this adds up the rows at every value of \"{column}\"");
        let help = "If each valuation gives the figure again, name that column with `valuation` or \
             `age`.";
        Some(request.at_option(
            "repeats",
            Problem::warning(Code::RowsAdded, message).help(help),
        ))
    }

    fn provenance(&self, name: &str) -> Arc<Provenance> {
        let plan = self.plan;
        let headings = self.layouts.iter().map(|layout| layout.header.texts());
        Arc::new(Provenance::Files(FilesRead {
            name: name.into(),
            documents: self.documents.iter().cloned().zip(headings).collect(),
            how: how(plan).into(),
            verbatim: plan.summed.is_none()
                && plan.roles.claim.is_none()
                && plan.count.is_none()
                && plan.rates.is_empty()
                && plan.formula.is_none(),
        }))
    }
}

/// How a figure comes from its rows, in words.
pub fn how(plan: &Plan) -> String {
    if let Some(summed) = &plan.summed {
        return summed.how.clone();
    }
    let value = match (&plan.formula, &plan.roles.value) {
        (Some(formula), _) => formula.to_string(),
        (None, Some(column)) => column.name.to_string(),
        (None, None) => String::new(),
    };
    let mut how = match plan.count {
        Some(Count::Reported) => "count of claims reported".into(),
        Some(Count::Settled) => "count of claims settled".into(),
        Some(Count::Open) => "count of claims reported less those settled".into(),
        None if plan.balances => format!("sum of the changes in each claim's {value}"),
        None => format!("sum of {value}"),
    };
    if !plan.rates.is_empty() {
        how.push_str(", at fixed rates of exchange");
    }
    if let Some(excess) = plan.excess {
        how += &format!(", above {excess} a claim");
    }
    if let Some(cap) = plan.cap {
        how += &format!(", up to {cap} a claim");
    }
    how
}
