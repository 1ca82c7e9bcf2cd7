//! The one list of the kinds of problem. `docs/problems.md` is made from it.
//!
//! Scripts and other programs rely on a code, so once released it stays. Messages may change.

use std::fmt;

/// Each line is a variant, its code, and whether it can be a warning. Its comment is its meaning.
macro_rules! codes {
    ($($chapter:literal { $($(#[doc = $meaning:literal])+ $variant:ident = $name:literal, $can_warn:literal;)+ })+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code {
            $($($(#[doc = $meaning])+ $variant,)+)+
        }

        impl Code {
            pub const CHAPTERS: &[(&str, &[Code])] = &[$(($chapter, &[$(Code::$variant),+])),+];

            pub fn name(self) -> &'static str {
                match self { $($(Code::$variant => $name,)+)+ }
            }

            pub fn meaning(self) -> &'static str {
                match self { $($(Code::$variant => concat!($($meaning),+).trim(),)+)+ }
            }

            /// Whether it is ever a warning, which a script can accept.
            pub fn can_warn(self) -> bool {
                match self { $($(Code::$variant => $can_warn,)+)+ }
            }
        }
    };
}

codes! {
    "Scripts" {
        /// The line cannot be read as Runoff.
        Syntax = "syntax", false;
        /// No value, function, field, option or command has this name here.
        UnknownName = "unknown_name", false;
        /// A name, an option or a key is given twice, or two keys overlap.
        NamedTwice = "named_twice", false;
        /// A name moves no figure that is shown.
        UnusedName = "unused_name", true;
        /// A name of the script's own hides the average of that name.
        HiddenAverage = "hidden_average", true;
        /// Included scripts go round in a circle.
        BadInclude = "bad_include", false;
        /// An amendment names something that its method lacks, or that cannot be amended.
        BadAmendment = "bad_amendment", false;
        /// A file amends every segment, though the files beside it are each for one.
        GeneralAmendment = "general_amendment", true;
        /// A method holds a statement that it cannot, or is used where it cannot be.
        BadMethod = "bad_method", false;
        /// `valuation` stands twice or after a declaration, or its date does not end a month.
        BadValuation = "bad_valuation", false;
        /// `--set` changes an assumption, but some segments have values of their own.
        SetInPart = "set_in_part", false;
        /// A function or a statement lacks something that it needs, or is given things that do
        /// not go together.
        WrongArguments = "wrong_arguments", false;
        /// A value is of another kind than is needed, such as a triangle where a series is
        /// wanted.
        WrongKind = "wrong_kind", false;
        /// A figure or a choice lies outside what makes sense for it.
        BadValue = "bad_value", false;
        /// A key or an index names an origin, an age or a segment that is not there, or one is
        /// left with no entry.
        NoSuchLabel = "no_such_label", false;
        /// Under `valuation` or `--as-at`, an entry is for a period or a segment that had not begun.
        EntrySkipped = "entry_skipped", true;
        /// An assertion does not hold.
        AssertionFailed = "assertion_failed", false;
        /// A tolerance is written as a percentage, but is not `relative`.
        AbsoluteTolerance = "absolute_tolerance", true;
        /// A figure looks as if its percent sign was forgotten, or as if a level was given for a
        /// change.
        PercentSign = "percent_sign", true;
        /// A percentage is added to an amount.
        PercentAdded = "percent_added", true;
        /// The work would pass one of the [stated limits](limits.md).
        OverLimit = "over_limit", false;
        /// Ctrl-C stopped the work.
        Interrupted = "interrupted", false;
    }
    "Meaning" {
        /// Figures that must be lined up have different origins, ages or segments.
        LabelsDiffer = "labels_differ", false;
        /// Figures of two valuation dates meet where they should be of one.
        TwoDates = "two_dates", true;
        /// Figures for a whole period meet figures for its earned part, or stand where earned
        /// ones are needed.
        Unearned = "unearned", true;
        /// Factors run over another span than is needed: to ultimate where one step is wanted, or
        /// over other months.
        WrongReach = "wrong_reach", true;
        /// Future figures stand where claims so far are needed, or the other way round.
        FutureFigures = "future_figures", true;
        /// Cumulative, incremental and outstanding figures are confused.
        WrongForm = "wrong_form", true;
        /// Paid claims, incurred claims and claim numbers are confused.
        WrongMeasure = "wrong_measure", true;
        /// Accident, report, policy and underwriting periods are confused.
        WrongBasis = "wrong_basis", false;
        /// Periods differ in length, or their years end in different months.
        PeriodsDiffer = "periods_differ", true;
        /// A period holds only a part of its months.
        PartPeriod = "part_period", true;
        /// Ratios, factors, standard errors or quantiles are added up, or stand where amounts are
        /// needed.
        NotSummable = "not_summable", false;
        /// Inflation or discounting is counted twice, or left out.
        WrongPrices = "wrong_prices", true;
        /// One amount serves several segments or origins, so their sum counts it more than once.
        SharedAmount = "shared_amount", true;
        /// An origin, a segment or a loss that has figures is left out of the result.
        LeftOut = "left_out", true;
        /// A table has a column that looks meant for a function, which does not use it.
        UnusedColumn = "unused_column", true;
        /// The unearned premium includes policies that start after the date.
        NotYetBegun = "not_yet_begun", true;
        /// `where_possible` leaves out a segment for which there is no result.
        SegmentLeftOut = "segment_left_out", true;
        /// A sum that lacks the segments that `where_possible` left out meets a sum that has them.
        PartMeetsWhole = "part_meets_whole", true;
        /// A figure that is needed is missing.
        MissingFigure = "missing_figure", true;
        /// Arithmetic divides by zero, or gives no real number.
        NotANumber = "not_a_number", false;
    }
    "Factors and methods" {
        /// An age has no factor, because no ratio there can be used.
        NoFactor = "no_factor", false;
        /// No tail is given, though claims are still developing. Under `--strict`, no tail is
        /// stated.
        NoTail = "no_tail", true;
        /// A tail is of a size that suggests a rate was given for a factor, or a factor for a
        /// rate.
        OddTail = "odd_tail", true;
        /// A tail starts from an earlier age than it may have been chosen for.
        EarlyTail = "early_tail", true;
        /// A typed tail is what it was in the last book, but now starts from a later age.
        SlidTail = "slid_tail", true;
        /// A tail's curve leaves out factors that are not above 1.
        TailFitSkips = "tail_fit_skips", true;
        /// The whole tail is taken to be paid in one period.
        TailNotSpread = "tail_not_spread", true;
        /// Ratios that start from zero are left out of an average or a variance.
        FromZero = "from_zero", true;
        /// `last` counts origins that have no claims.
        IdleOrigins = "idle_origins", true;
        /// `last` counts back from another origin or age in some segments.
        LastDiffers = "last_differs", true;
        /// An exclusion changes nothing.
        IdleExclusion = "idle_exclusion", true;
        /// A rate is chosen for ages that no origin has still to reach.
        IdleChoice = "idle_choice", true;
        /// A fallback stands in where claims did move.
        FallbackDiscards = "fallback_discards", true;
        /// A pattern's shares fall, as if they were not cumulative.
        FallingPattern = "falling_pattern", true;
        /// An origin has no claims so far, so a method that multiplies them expects none.
        ZeroLatest = "zero_latest", true;
        /// An origin's claims are below zero, and the method multiplies that up.
        NegativeLatest = "negative_latest", true;
        /// An ultimate is under half of the claims so far, or too low to hold its large or ceded claims.
        LowUltimate = "low_ultimate", true;
        /// An adjustment changes the latest diagonal, which then no longer agrees with the books.
        LatestRestated = "latest_restated", true;
        /// The last diagonal covers a shorter time than the others.
        ShortDiagonal = "short_diagonal", true;
        /// A later triangle does not hold the figures of an earlier one.
        HistoryDiffers = "history_differs", true;
        /// A pattern's rises and falls nearly cancel, so it cannot spread a reserve.
        SwingingFlows = "swinging_flows", true;
        /// The method cannot work on these figures. The message says why.
        UnsuitableData = "unsuitable_data", false;
        /// A model has too few figures to be fitted to, or its fit does not converge.
        NoFit = "no_fit", false;
        /// A fitted curve misses the figures that it was fitted to.
        PoorFit = "poor_fit", true;
        /// An extrapolation goes further than the figures can support.
        Unbounded = "unbounded", true;
    }
    "Ranges and reinsurance" {
        /// Part of a reserve has no uncertainty in the range, or a back-test has no percentile.
        NoRange = "no_range", true;
        /// One movement supplies over half of a bootstrap's variance.
        DominantMovement = "dominant_movement", true;
        /// A model has little to go on, or some of a bootstrap's resampled triangles have claims
        /// below zero.
        ThinData = "thin_data", true;
        /// Fewer than ten simulations lie beyond the level asked for.
        FewSimulations = "few_simulations", true;
        /// A distribution's tail is so heavy that its mean or its variance is infinite.
        InfiniteMean = "infinite_mean", true;
        /// A distribution of all claims may be taken for one of the claims above a threshold, or
        /// the other way round.
        WhichClaims = "which_claims", true;
        /// Claims from more than a year share one set of aggregates and reinstatements, or a cover
        /// that segments may share is given to each alone.
        SharedAggregate = "shared_aggregate", true;
        /// A listing has no claim in its last years, so the year of a layer's prices is in doubt.
        LayerYear = "layer_year", true;
        /// The index of an index clause looks like rates or factors, and not like levels.
        DoubtfulIndex = "doubtful_index", true;
        /// Both a deductible and an excess are retained.
        DoubleRetention = "double_retention", true;
    }
    "Data" {
        /// A file is not there, or cannot be read.
        CannotRead = "cannot_read", false;
        /// A cell does not hold what its column should. The message gives its row and column.
        BadCell = "bad_cell", false;
        /// The rows, columns or sheets that a declaration needs cannot be found.
        BadLayout = "bad_layout", false;
        /// An option of a declaration does not suit the data.
        BadOption = "bad_option", false;
        /// No figures are left after the file has been read and filtered.
        NoData = "no_data", false;
        /// A warehouse table has no extract, or its extract is for another query or an earlier date.
        NeedsPull = "needs_pull", false;
        /// An extract has been edited or cut short, or is in a newer format.
        BadExtract = "bad_extract", false;
        /// The database refused a query, or its table changed during the pull.
        PullFailed = "pull_failed", false;
        /// Hidden and temporary folders are passed over.
        FilesSkipped = "files_skipped", false;
        /// A pattern passes over files whose names differ from it only in their capitals.
        OtherCase = "other_case", true;
        /// A file is not UTF-8, and was read as Western European text.
        NotUtf8 = "not_utf8", true;
        /// No row has a value that a filter names.
        FilterMisses = "filter_misses", true;
        /// Some rows have nothing in a column that a filter tests.
        FilterBlanks = "filter_blanks", true;
        /// A filter tests for an empty cell, and a cell such as `NA` could be empty or a name.
        FilterOnMissing = "filter_on_missing", true;
        /// A filter on a claim's status can leave out the rows that close claims.
        FilterOnStatus = "filter_on_status", true;
        /// Rows such as titles, notes or totals are left out.
        RowsSkipped = "rows_skipped", true;
        /// A column has figures but no heading, and is left out.
        ColumnSkipped = "column_skipped", true;
        /// A row or a segment may be a total of the others.
        PossibleTotal = "possible_total", true;
        /// Ages that count periods are turned into months.
        AgesInferred = "ages_inferred", false;
        /// Labels such as `2024-01` are read as months, but may stand for quarters or halves.
        MonthLabels = "month_labels", true;
        /// The first row of a file with no labels is read as figures, but may be ages.
        PossibleHeadings = "possible_headings", true;
        /// The rows of a claim do not agree on whether it is open.
        ClaimStatus = "claim_status", true;
        /// Rows are added up over a column that looks like a valuation or a version.
        RowsAdded = "rows_added", true;
        /// Some cells or origins within the triangle's shape have no rows.
        RowsAbsent = "rows_absent", true;
        /// Nothing moves until well after the first origin, as if early transactions were
        /// missing.
        LateStart = "late_start", true;
        /// The data stops before the valuation date.
        EarlyEnd = "early_end", true;
        /// The latest rates of exchange or yield curve are from before the valuation's month.
        StaleRates = "stale_rates", true;
        /// A table has rows from after the valuation date.
        LaterRows = "later_rows", true;
        /// Nothing moves after some date, as if the future had been filled in.
        FilledFuture = "filled_future", true;
        /// Segment names are blank, or differ only in their spelling.
        SegmentNames = "segment_names", true;
        /// Times near a month end are read in UTC.
        TimeZone = "time_zone", true;
        /// A workbook's formulas have never been calculated.
        StaleFormulas = "stale_formulas", true;
        /// A workbook counts days from 1904, and a number in it may be a date.
        DateSystem = "date_system", true;
    }
    "Commands" {
        /// A judgment or an acceptance has no reason.
        NoReason = "no_reason", false;
        /// Under `--fail-on-warning`, some warnings are not accepted.
        NotAccepted = "not_accepted", false;
        /// An `accept` statement matches no warning in this run.
        IdleAcceptance = "idle_acceptance", false;
        /// The command's arguments cannot be used as they are.
        BadCommand = "bad_command", false;
        /// A file cannot be written, or would replace another.
        CannotWrite = "cannot_write", false;
        /// A record is damaged, or comes from a later Runoff.
        BadRecord = "bad_record", false;
        /// A book is damaged or edited, comes from a later Runoff, or has the date of another.
        BadBook = "bad_book", false;
        /// No book is dated before the valuation, or an earlier book lacks what is asked of it.
        NoBook = "no_book", true;
        /// A book has amounts in a currency for which today's script has no rate.
        NoRate = "no_rate", true;
        /// git cannot give the earlier version.
        Git = "git", false;
        /// Something is on only one side of a comparison between versions.
        NotCompared = "not_compared", true;
        /// There is no result to measure or to show.
        NoResult = "no_result", false;
        /// At the prompt, a name rests on one that has since been changed.
        StaleName = "stale_name", false;
    }
}

impl Code {
    pub fn all() -> impl Iterator<Item = Code> {
        Code::CHAPTERS
            .iter()
            .flat_map(|(_, codes)| codes.iter().copied())
    }

    pub fn named(name: &str) -> Option<Code> {
        Code::all().find(|code| code.name() == name)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
