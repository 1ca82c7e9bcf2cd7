//! A number, a series or a triangle, together with what it means and where it came from.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::{
    At, Axis, CurrencyPart, Data, Earning, Formula, Layout, MovesWithRates, Name, Nature, Place,
    Unit,
};
use crate::reserving::claim_history::ClaimHistory;
use crate::reserving::sum::sum_if_known;
use crate::reserving::{Age, Citation, Code, Error, Period, Result, Series, Triangle};

/// Cheap to clone. Two clones are the same value, which `id` tells.
#[derive(Clone)]
pub struct Figures(Arc<Inner>);

struct Inner {
    title: Cow<'static, str>,
    nature: Nature,
    data: Data,
    finite: bool,
    working: Working,
    name: OnceLock<Name>,
    made_at: OnceLock<Citation>,
    earning: OnceLock<Earning>,
    claims: OnceLock<Arc<Vec<ClaimHistory>>>,
    earlier_closes: OnceLock<Option<Figures>>,
    /// Few figures have any of these, so they take no room in the others.
    for_books: OnceLock<Box<ForBooks>>,
}

#[derive(Default)]
struct ForBooks {
    currencies: OnceLock<Vec<CurrencyPart>>,
    recoveries: OnceLock<Box<dyn MovesWithRates>>,
    last_review: OnceLock<Figures>,
}

/// Gives each figure's formula. A closure runs only when somebody asks.
pub enum Working {
    Uniform(Formula),
    PerCell(Box<dyn Fn(At) -> Option<Formula> + Send + Sync>),
}

impl From<Formula> for Working {
    fn from(formula: Formula) -> Working {
        Working::Uniform(formula)
    }
}

impl Working {
    /// What it comes to at each place of `like`.
    pub fn over(&self, like: &Data) -> Data {
        match self {
            Working::Uniform(formula) => formula
                .down(like)
                .unwrap_or_else(|| like.map(|at| formula.value(like, at))),
            Working::PerCell(formula) => like.map(|at| formula(at)?.value(like, at)),
        }
    }
}

/// A `Working` from a closure over clones of the listed values: `working!([paid], |at|
/// Some(paid.at(at)))`.
macro_rules! working {
    ([$($held:ident),*], |$at:pat_param| $formula:expr) => {{
        $(let $held = $held.clone();)*
        $crate::reserving::figures::Working::PerCell(Box::new(move |$at: $crate::reserving::figures::At| $formula))
    }};
}
pub(crate) use working;

impl Figures {
    /// `title` heads a column of an exhibit. Leave it empty for a passing step, which explanations fold away.
    pub fn new(
        title: impl Into<Cow<'static, str>>,
        nature: impl Into<Nature>,
        data: impl Into<Data>,
        working: impl Into<Working>,
    ) -> Figures {
        let (mut nature, mut data) = (nature.into(), data.into());
        // A triangle and its nature must agree, whichever of them states the form.
        if let Data::Triangle(triangle) = data {
            let form = *nature.form.get_or_insert(triangle.form());
            nature.year_end = Some(triangle.year_end());
            if !nature.is_future() {
                nature.valuation = triangle.valuation();
            }
            data = Data::Triangle(triangle.with_form(form));
        }
        let (title, working, finite) = (title.into(), working.into(), data.is_finite());
        Figures(Arc::new(Inner {
            title,
            nature,
            data,
            finite,
            working,
            name: OnceLock::new(),
            made_at: OnceLock::new(),
            earning: OnceLock::new(),
            claims: OnceLock::new(),
            for_books: OnceLock::new(),
            earlier_closes: OnceLock::new(),
        }))
    }

    /// Works a formula out at each place of `like`.
    pub fn compute(
        title: impl Into<Cow<'static, str>>,
        nature: impl Into<Nature>,
        like: &Data,
        working: impl Into<Working>,
    ) -> Figures {
        let working = working.into();
        let data = working.over(like);
        Figures::new(title, nature, data, working)
    }

    /// A number that is worked out from others.
    pub fn single(
        title: impl Into<Cow<'static, str>>,
        nature: impl Into<Nature>,
        formula: Formula,
    ) -> Figures {
        Figures::compute(title, nature, &Data::Number(None), formula)
    }

    /// A series with a formula of its own at each label.
    pub fn listing(
        title: impl Into<Cow<'static, str>>,
        nature: impl Into<Nature>,
        axis: Axis,
        formulas: Vec<(At, Formula)>,
    ) -> Figures {
        let formulas: BTreeMap<At, Formula> = formulas.into_iter().collect();
        let like = Data::blank(axis, formulas.keys().copied());
        Figures::compute(
            title,
            nature,
            &like,
            working!([], |at| formulas.get(&at).cloned()),
        )
    }

    pub fn total(&self, title: &'static str) -> Figures {
        let source = self;
        let sum = Data::Number(sum_if_known(self.data().values()));
        Figures::new(
            title,
            self.nature().alone(),
            sum,
            working!([source], |_| Some(Formula::sum(source.each()))),
        )
    }

    /// Says which claims a triangle is the sum of.
    pub fn keep_claims(&self, claims: Arc<Vec<ClaimHistory>>) {
        self.0.claims.get_or_init(|| claims);
    }

    /// In order of name. Only a triangle that was read claim by claim has them.
    pub fn claims(&self) -> Option<&[ClaimHistory]> {
        Some(self.0.claims.get()?)
    }

    /// Marks recoveries on claims that were converted from other currencies.
    pub fn set_recoveries(&self, recoveries: impl MovesWithRates + 'static) {
        self.for_books()
            .recoveries
            .get_or_init(|| Box::new(recoveries));
    }

    pub fn recoveries(&self) -> Option<&dyn MovesWithRates> {
        Some(&**self.0.for_books.get()?.recoveries.get()?)
    }

    /// A number typed in a script.
    pub fn typed(value: Option<f64>, unit: Unit, citation: Citation) -> Figures {
        Figures::new(
            "",
            unit,
            Data::Number(value),
            Formula::Input(Place::Typed(citation)),
        )
    }

    /// The same figures under a column title.
    pub fn titled(&self, title: impl Into<Cow<'static, str>>) -> Figures {
        Figures::new(
            title,
            self.nature(),
            self.data().clone(),
            Formula::from(self),
        )
    }

    /// A quotient that is missing wherever the divisor is zero.
    pub fn over(
        &self,
        below: &Figures,
        title: impl Into<Cow<'static, str>>,
        nature: impl Into<Nature>,
    ) -> Figures {
        let above = self;
        let quotient = working!([above, below], |at| (below.get(at) != Some(0.0))
            .then(|| &above / &below));
        Figures::compute(title, nature, self.data(), quotient)
    }

    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    pub fn title(&self) -> &str {
        &self.0.title
    }

    pub fn nature(&self) -> Nature {
        self.0.nature
    }

    pub fn unit(&self) -> Unit {
        self.0.nature.unit.unwrap_or(Unit::Plain)
    }

    pub fn data(&self) -> &Data {
        &self.0.data
    }

    pub fn is_finite(&self) -> bool {
        self.0.finite
    }

    pub fn layout(&self) -> Layout {
        match self.data() {
            Data::Number(_) => Layout::Number,
            Data::Triangle(_) => Layout::Triangle,
            series => Layout::Series(series.axis()),
        }
    }

    fn is_not(&self, wanted: &str) -> Error {
        Error::wrong_kind(wanted, self.layout().described(self.nature()))
    }

    pub fn name(&self) -> Option<&Name> {
        self.0.name.get()
    }

    /// The first name given is the one that stays.
    pub fn name_once(&self, name: impl FnOnce() -> Name) {
        self.0.name.get_or_init(name);
    }

    /// The expression or statement that made the value.
    pub fn citation(&self) -> Option<Citation> {
        self.0.made_at.get().copied()
    }

    pub fn cite(&self, citation: Citation) {
        self.0.made_at.get_or_init(|| citation);
    }

    /// Says how these ultimates are earned. The first way given is the one that stays.
    pub fn earned_by(self, earning: Earning) -> Figures {
        self.0.earning.get_or_init(|| earning);
        self
    }

    pub(super) fn earning(&self) -> Option<&Earning> {
        self.0.earning.get()
    }

    fn for_books(&self) -> &ForBooks {
        self.0.for_books.get_or_init(Box::default)
    }

    /// Says which currencies these amounts were converted from.
    pub fn set_currencies(&self, parts: Vec<CurrencyPart>) {
        self.for_books().currencies.get_or_init(|| parts);
    }

    pub fn currencies(&self) -> Option<&[CurrencyPart]> {
        Some(self.0.for_books.get()?.currencies.get()?)
    }

    /// Gives exhibits the figures that the last book holds under the same name.
    pub fn set_last_review(&self, booked: &Figures) {
        self.for_books().last_review.get_or_init(|| booked.clone());
    }

    pub fn last_review(&self) -> Option<&Figures> {
        self.0.for_books.get()?.last_review.get()
    }

    /// Holds the triangle's figures at earlier closes, once they have been worked out.
    pub(super) fn kept_closes(&self) -> &OnceLock<Option<Figures>> {
        &self.0.earlier_closes
    }

    /// What a message calls the value: its name, or else `otherwise`.
    pub fn called(&self, otherwise: &str) -> String {
        self.name().map_or_else(
            || otherwise.into(),
            |name| format!("`{}`", name.unsegmented()),
        )
    }

    pub fn get(&self, at: impl Into<At>) -> Option<f64> {
        self.data().get(at.into())
    }

    /// Refers to one figure, for use in a formula.
    pub fn at(&self, at: impl Into<At>) -> Formula {
        Formula::Cell(self.clone(), self.data().narrow(at.into()))
    }

    /// Refers to every figure.
    pub fn each(&self) -> impl Iterator<Item = Formula> + '_ {
        self.data().places().map(|at| self.at(at))
    }

    /// The formula of one figure, with every reference made exact.
    pub fn formula(&self, at: At) -> Formula {
        let formula = match &self.0.working {
            Working::Uniform(formula) => formula.clone(),
            Working::PerCell(formula) => formula(at).unwrap_or(Formula::Missing),
        };
        formula.substitute(&mut |reference| match reference {
            Formula::Same(other) => other.at(other.data().locate(self.data(), at)),
            exact => exact,
        })
    }

    /// The value of a single number, which must not be missing.
    pub fn number(&self) -> Result<f64> {
        match self.data() {
            Data::Number(Some(value)) => Ok(*value),
            Data::Number(None) => Err(Error::new(
                Code::MissingFigure,
                format!("{} is missing", self.called("this number")),
            )
            .advise("Give a figure here.")),
            _ => Err(self.is_not("a number")),
        }
    }

    pub fn triangle(&self) -> Result<&Triangle> {
        match self.data() {
            Data::Triangle(triangle) => Ok(triangle),
            _ => Err(self.is_not("a triangle")),
        }
    }

    pub fn by_origin(&self) -> Result<&Series<Period>> {
        match self.data() {
            Data::ByOrigin(series) => Ok(series),
            _ => Err(self.is_not("a series by origin")),
        }
    }

    pub fn by_age(&self) -> Result<&Series<Age>> {
        match self.data() {
            Data::ByAge(series) => Ok(series),
            _ => Err(self.is_not("a series by age")),
        }
    }
}

impl fmt::Debug for Figures {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Figures({})", self.called(self.title()))
    }
}
