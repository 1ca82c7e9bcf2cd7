//! The figures that pages have shown, so that any of them can be explained.

use std::collections::VecDeque;

use crate::report::html::Numbering;
use crate::value::{At, Figures};

/// Those of about a hundred large views.
const MOST_KEPT: usize = 200_000;

/// No number is given twice, so an old page cannot open the wrong figure.
#[derive(Default)]
pub struct ShownFigures {
    first_number: usize,
    figures: VecDeque<(Figures, At)>,
}

impl ShownFigures {
    pub fn get(&self, number: usize) -> Option<&(Figures, At)> {
        self.figures.get(number.checked_sub(self.first_number)?)
    }

    pub fn forget(&mut self) {
        self.first_number += self.figures.len();
        self.figures.clear();
    }
}

impl Numbering for ShownFigures {
    fn number_for(&mut self, figures: &Figures, at: At) -> Option<usize> {
        if self.figures.len() == MOST_KEPT {
            self.figures.pop_front();
            self.first_number += 1;
        }
        self.figures.push_back((figures.clone(), at));
        Some(self.first_number + self.figures.len() - 1)
    }
}
