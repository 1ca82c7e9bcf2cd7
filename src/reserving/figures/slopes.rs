//! How a formula's result moves with each of its terms.

use super::{Formula, Operation, Operator};

impl Formula {
    /// Each term, with how much the result moves for each unit that the term does. Terms that do not
    /// move it are left out. `None` for a fit or a simulation, and for what has no terms.
    pub fn slopes(&self) -> Option<Vec<(&Formula, f64)>> {
        let terms = self.bare().parts();
        let value = self.evaluate().unwrap_or(0.0);
        let values: Vec<f64> = terms
            .iter()
            .map(|term| term.evaluate().unwrap_or(0.0))
            .collect();
        let only = |chosen: usize| (0..terms.len()).map(|it| f64::from(it == chosen)).collect();
        let slopes: Vec<f64> = match self.bare() {
            Formula::Binary(Operator::Add, _) | Formula::Call(Operation::Sum, _) => {
                vec![1.0; terms.len()]
            }
            Formula::Binary(Operator::Subtract, _) => vec![1.0, -1.0],
            Formula::Binary(Operator::Multiply, _) => vec![values[1], values[0]],
            Formula::Binary(Operator::Divide, _) => vec![1.0 / values[1], -value / values[1]],
            Formula::Binary(Operator::Power, _) => vec![values[1] * value / values[0]],
            Formula::Call(Operation::Product, _) => values.iter().map(|it| value / it).collect(),
            Formula::Call(Operation::Sqrt, _) => vec![0.5 / value],
            Formula::Call(Operation::Mean, _) => vec![1.0 / terms.len() as f64; terms.len()],
            Formula::Call(Operation::Negate | Operation::Abs | Operation::Round, _) => {
                vec![value / values[0]]
            }
            Formula::Call(Operation::If, _) => only(if values[0] == 0.0 { 2 } else { 1 }),
            Formula::Call(Operation::Max | Operation::Min, _) => {
                only(values.iter().position(|&term| term == value).unwrap_or(0))
            }
            _ => return None,
        };
        let moves = |(_, slope): &(&Formula, f64)| *slope != 0.0 && slope.is_finite();
        Some(terms.into_iter().zip(slopes).filter(moves).collect())
    }
}
