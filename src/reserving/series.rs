use std::sync::Arc;

/// One figure for each of a rising run of labels, such as origins or ages. `None` is missing.
#[derive(Clone, Debug, PartialEq)]
pub struct Series<L> {
    labels: Arc<[L]>,
    values: Vec<Option<f64>>,
}

impl<L: Copy + Ord> Series<L> {
    /// `labels` must rise.
    pub(crate) fn over(labels: Arc<[L]>, value: impl FnMut(L) -> Option<f64>) -> Series<L> {
        let values = labels.iter().copied().map(value).collect();
        Series { labels, values }
    }

    pub(crate) fn try_over<E>(
        labels: Arc<[L]>,
        value: impl FnMut(L) -> Result<Option<f64>, E>,
    ) -> Result<Series<L>, E> {
        let values = labels.iter().copied().map(value).collect::<Result<_, E>>()?;
        Ok(Series { labels, values })
    }

    pub(crate) fn labels(&self) -> &Arc<[L]> {
        &self.labels
    }

    pub(crate) fn values(&self) -> &[Option<f64>] {
        &self.values
    }

    pub(crate) fn has(&self, label: L) -> bool {
        self.labels.binary_search(&label).is_ok()
    }

    /// The figure at a label, if there is one.
    pub fn get(&self, label: L) -> Option<f64> {
        self.values[self.labels.binary_search(&label).ok()?]
    }

    /// Each label with its figure, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (L, Option<f64>)> + '_ {
        self.labels.iter().copied().zip(self.values.iter().copied())
    }

    /// The sum, or `None` if any figure is missing.
    pub fn total(&self) -> Option<f64> {
        self.values.iter().copied().sum()
    }

    /// The same labels with new figures. A missing figure stays missing.
    pub(crate) fn map(&self, mut value: impl FnMut(L, f64) -> Option<f64>) -> Series<L> {
        let values = self.iter().map(|(label, figure)| value(label, figure?)).collect();
        Series { labels: self.labels.clone(), values }
    }
}

/// Pairs may come in any order. Of two with one label, the first stands.
impl<L: Copy + Ord> FromIterator<(L, Option<f64>)> for Series<L> {
    fn from_iter<I: IntoIterator<Item = (L, Option<f64>)>>(pairs: I) -> Series<L> {
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.sort_by_key(|pair| pair.0);
        pairs.dedup_by_key(|pair| pair.0);
        let labels = pairs.iter().map(|pair| pair.0).collect();
        Series { labels, values: pairs.into_iter().map(|pair| pair.1).collect() }
    }
}
