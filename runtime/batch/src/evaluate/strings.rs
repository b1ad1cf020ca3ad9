//! The functions of texts, on a batch.

use std::sync::Arc;

use fo_check_base::{Frame, Result};
use fo_check_plan::{Function, Term};
use fo_check_values::{Texts, Vector, nested, strings};

use super::Evaluator;

/// What `apply` makes of the texts at each place.
fn each<T>(all: &[Texts<'_>], mut apply: impl FnMut(usize, &[Option<&str>]) -> T) -> Vec<T> {
    let mut spares = vec![String::new(); all.len()];
    let one = |at| {
        let texts = all.iter().zip(&mut spares).map(|(texts, spare)| texts.get(at, spare));
        apply(at, &Vec::from_iter(texts))
    };
    (0..all[0].len()).map(one).collect()
}

impl Evaluator<'_> {
    fn all_texts<'a>(&'a self, terms: &'a [Term], frame: &'a Frame) -> Result<Vec<Texts<'a>>> {
        terms.iter().map(|term| self.texts(term, frame)).collect()
    }

    pub(super) fn value_of_texts(
        &self,
        function: Function,
        arguments: &[Term],
        frame: &Frame,
    ) -> Result<Vector> {
        match &self.all_texts(arguments, frame)?[..] {
            [only] => only.values(|text| strings::value(function, &[Some(text)])),
            all => {
                let values = each(all, |_, texts| strings::value(function, texts));
                values.into_iter().collect::<Result<_>>().map(Vector::of)
            }
        }
    }

    pub(super) fn text_of_texts(
        &self,
        function: Function,
        arguments: &[Term],
        frame: &Frame,
    ) -> Result<Texts<'static>> {
        let (texts, numbers) = arguments.split_at(function.texts().min(arguments.len()));
        let numbers =
            numbers.iter().map(|it| self.values(it, frame)).collect::<Result<Vec<_>>>()?;
        let apply = |texts: &[Option<&str>], numbers: &[_]| {
            strings::text(function, texts, numbers).map(Arc::from)
        };
        Ok(Texts::Each(match (&self.all_texts(texts, frame)?[..], &numbers[..]) {
            ([only], []) => only.map(|text| apply(&[text], &[])),
            (all, _) => each(all, |at, texts| {
                apply(texts, &Vec::from_iter(numbers.iter().map(|it| it.get(at))))
            }),
        }))
    }

    /// A text's parts mostly come one after another, so it is split once for all those. Without a separator, it is
    /// a list.
    pub(super) fn parts(&self, arguments: &[Term], frame: &Frame) -> Result<Texts<'static>> {
        let (texts, position) = arguments.split_at(arguments.len() - 1);
        let (both, positions) = (self.all_texts(texts, frame)?, self.values(&position[0], frame)?);
        let (mut found, [first, second]) = (Vec::new(), &mut <[String; 2]>::default());
        while found.len() < frame.len {
            let start = found.len();
            let run =
                (start..frame.len).take_while(|&at| both.iter().all(|it| it.repeats(start, at)));
            let wanted =
                Vec::from_iter(run.map(|at| positions.get(at).whole().unwrap_or(0) as usize));
            let text = both[0].get(start, first).unwrap_or_default();
            let most = wanted.iter().max().map_or(0, |last| last + 1);
            let parts: Vec<_> = match both.get(1).map(|it| it.get(start, second)) {
                Some(separator) => {
                    strings::parts(text, separator.unwrap_or_default()).take(most).collect()
                }
                None => nested::items(text).take(most).collect(),
            };
            found.extend(wanted.iter().map(|&at| parts.get(at).map(|&part| Arc::from(part))));
        }
        Ok(Texts::Each(found))
    }
}
