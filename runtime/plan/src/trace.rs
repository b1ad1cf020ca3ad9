//! What a step did in one run.

use std::time::Duration;

#[derive(Clone, Debug, Default)]
pub struct Trace {
    /// For a stage, the elements that it was asked about.
    pub asked: usize,
    /// How many of those each of its operators decided.
    pub decided: Vec<usize>,
    /// Without the steps that it reads.
    pub time: Duration,
    figures: Vec<(&'static str, usize)>,
}

impl Trace {
    /// A figure that an operator has noted, or 0.
    pub fn figure(&self, name: &str) -> usize {
        self.figures.iter().find(|figure| figure.0 == name).map_or(0, |figure| figure.1)
    }

    /// Changes a figure, which starts at 0.
    pub fn note(&mut self, name: &'static str, change: impl FnOnce(usize) -> usize) {
        let value = change(self.figure(name));
        self.figures.retain(|figure| figure.0 != name);
        self.figures.push((name, value));
    }
}
