//! Takes a test of single rows, and gives it without what the table's own columns settle. So a rule about a column
//! that the data lacks, or about rows of a kind that it has none of, builds no index.

use std::borrow::Cow;

use fo_check_base::{Frame, Result};
use fo_check_engine::Executor;
use fo_check_plan::{Field, Formula, Id, kind};

use crate::evaluate::Evaluator;

/// For a table of `len` rows, which is not 0.
pub(super) fn simplified<'f>(
    run: &mut Executor<'_>,
    test: &'f Formula,
    len: usize,
) -> Result<Cow<'f, Formula>> {
    let test = without_blanks(run, test)?;
    let own = test.conjuncts().iter().take_while(|it| columns(it).is_some()).count();
    if own == 0 || own == test.conjuncts().len() {
        return Ok(test);
    }
    let first = Formula::All(test.conjuncts()[..own].to_vec());
    let values = Evaluator::new(run, &first)?;
    // Where some rows pass, the first ones mostly show that.
    for len in [len.min(run.settings().tuning.batch), len] {
        if values.select(run, &first, (len, |row| row as u32))?.next().is_some() {
            return Ok(test);
        }
    }
    Ok(Cow::Owned(Formula::connect(false, [])))
}

/// An atom that reads only columns with no filled cell is the same for all rows.
fn without_blanks<'f>(run: &mut Executor<'_>, test: &'f Formula) -> Result<Cow<'f, Formula>> {
    Ok(match test {
        Formula::Atom(_) if is_blank(run, test)? => {
            // An error is left to the rows that come to this atom, if any do.
            match Evaluator::new(run, test)?.holds(test, &Frame::of(vec![0])) {
                Ok(holds) => Cow::Owned(Formula::connect(holds[0], [])),
                Err(_) => Cow::Borrowed(test),
            }
        }
        Formula::Not(inner) => match without_blanks(run, inner)? {
            Cow::Owned(inner) => Cow::Owned(inner.negated()),
            Cow::Borrowed(_) => Cow::Borrowed(test),
        },
        Formula::All(operands) | Formula::Any(operands) => {
            let each = operands.iter().map(|it| without_blanks(run, it));
            let each = each.collect::<Result<Vec<_>>>()?;
            if each.iter().all(|it| matches!(it, Cow::Borrowed(_))) {
                return Ok(Cow::Borrowed(test));
            }
            let is_conjunction = matches!(test, Formula::All(_));
            Cow::Owned(Formula::connect(is_conjunction, each.into_iter().map(Cow::into_owned)))
        }
        _ => Cow::Borrowed(test),
    })
}

fn is_blank(run: &mut Executor<'_>, atom: &Formula) -> Result<bool> {
    let all = columns(atom).unwrap_or_default();
    all.iter().try_fold(!all.is_empty(), |are, &it| Ok(are && run.get(it)?.cells.is_blank()))
}

/// The columns that it reads, unless it needs the work of some other step.
fn columns(test: &Formula) -> Option<Vec<Id<kind::Column>>> {
    let mut all = Vec::new();
    test.visit_steps(&mut |step| {
        all.extend(step.of::<kind::Predicate>().is_none().then(|| step.of::<kind::Column>()));
    });
    all.into_iter().collect()
}
