//! How each of the plan's plain types is written as an argument.

use crate::argument::{Argument, Field};
use crate::field;
use crate::id::Id;
use crate::kind::{Choice, Index, Kind};
use crate::mention::{Mention, Mentioned};
use crate::view::{Cell, Constant, Pattern, View};

field!(u32, |it| Argument::Number((*it).into()));
field!(usize, |it| Argument::Number(*it as u64));

field!(Constant, |it| match it {
    Constant::Named(name) => Argument::Call("Constant::named", vec![name.argument()]),
    Constant::Pinned(choice) => {
        Argument::Call("Constant::chosen", vec![Argument::Step(Id::<Choice>::new(*choice).id())])
    }
});

field!(Cell, |it| match it {
    Cell::Column(column) => Argument::Call("Cell::Column", vec![column.argument()]),
    Cell::Is(constant) => Argument::Call("Cell::Is", vec![constant.argument()]),
    Cell::Filled => Argument::Named("Cell::Filled"),
    Cell::Ignored => Argument::Named("Cell::Ignored"),
});

field!(Pattern, |it| {
    let (relation, cells) = (it.relation.argument(), list(&it.cells));
    if let Some(step) = it.derived {
        let step = Argument::Step(Id::<Index>::new(step).id());
        return Argument::Call("Pattern::derived", vec![relation, step, cells]);
    }
    let pattern = match (&it.names[..], &it.cells[..]) {
        ([], _) => Argument::Call("Pattern::new", vec![relation, cells]),
        ([name], [Cell::Column(0)]) => {
            Argument::Call("Pattern::column", vec![relation, name.argument()])
        }
        _ => Argument::Call("Pattern::named", vec![relation, list(&it.names), cells]),
    };
    match &it.optional {
        (false, columns) if columns.is_empty() => pattern,
        (all, columns) => {
            Argument::Call("Pattern::optional", vec![pattern, Argument::Flag(*all), list(columns)])
        }
    }
});

field!(View, |it| Argument::Call("View::new", vec![it.arity.argument(), list(&it.patterns)]));

field!(Mention, |it| {
    let (constructor, what) = match &it.what {
        Mentioned::Atom(atom) => ("Mention::atom", vec![atom.argument()]),
        Mentioned::Relation(name) => ("Mention::relation", vec![name.argument()]),
        Mentioned::OptionalRelation(name) => ("Mention::optional_relation", vec![name.argument()]),
        Mentioned::Element(name) => ("Mention::element", vec![name.argument()]),
        Mentioned::Rows(table, optional) => {
            ("Mention::rows", vec![table.argument(), Argument::Flag(*optional)])
        }
        Mentioned::Texts(column) => ("Mention::texts", vec![column.argument()]),
        Mentioned::Values(column) => ("Mention::values", vec![column.argument()]),
        Mentioned::Matched(column, text) => {
            ("Mention::matched", vec![column.argument(), text.argument()])
        }
        Mentioned::Compared(column, text) => {
            ("Mention::compared", vec![column.argument(), text.argument()])
        }
        Mentioned::Dated(column, form) => {
            ("Mention::dated", vec![column.argument(), form.argument()])
        }
        Mentioned::Weighed(a, b) => ("Mention::weighed", vec![a.argument(), b.argument()]),
        Mentioned::Joined(columns) => ("Mention::joined", vec![list(columns)]),
        Mentioned::Flag(name, value) => ("Mention::flag", vec![name.argument(), value.argument()]),
        Mentioned::Everything => ("Mention::everything", Vec::new()),
        Mentioned::Sieve(table, rows) => {
            ("Mention::sieve", vec![table.argument(), rows.argument()])
        }
    };
    let place = [it.line.argument(), it.column.argument()];
    Argument::Call(constructor, place.into_iter().chain(what).collect())
});

fn list<T: Field>(items: &[T]) -> Argument<'_> {
    Argument::List(items.iter().map(T::argument).collect())
}

impl<K: Kind> Field for Id<K> {
    type Given<'a> = Self;

    fn from_given(given: Self) -> Self {
        given
    }

    fn argument(&self) -> Argument<'_> {
        Argument::Step(self.id())
    }
}

impl Field for bool {
    type Given<'a> = Self;

    fn from_given(given: Self) -> Self {
        given
    }

    fn argument(&self) -> Argument<'_> {
        if *self { self.in_full() } else { Argument::Absent }
    }

    fn in_full(&self) -> Argument<'_> {
        Argument::Flag(*self)
    }
}

impl<T: Field> Field for Box<T> {
    type Given<'a> = T::Given<'a>;

    fn from_given(given: T::Given<'_>) -> Self {
        Self::new(T::from_given(given))
    }

    fn argument(&self) -> Argument<'_> {
        T::argument(self)
    }
}

impl Field for String {
    type Given<'a> = &'a str;

    fn from_given(given: &str) -> Self {
        given.into()
    }

    fn argument(&self) -> Argument<'_> {
        Argument::Text(self)
    }
}

impl<T: Field> Field for Option<T> {
    type Given<'a> = T::Given<'a>;

    fn from_given(given: T::Given<'_>) -> Self {
        Some(T::from_given(given))
    }

    fn argument(&self) -> Argument<'_> {
        self.as_ref().map_or(Argument::Absent, T::argument)
    }
}

impl<T: Field + 'static> Field for Vec<T>
where
    for<'a> T::Given<'a>: Clone,
{
    type Given<'a> = &'a [T::Given<'a>];

    fn from_given(given: Self::Given<'_>) -> Self {
        given.iter().cloned().map(T::from_given).collect()
    }

    fn argument(&self) -> Argument<'_> {
        if self.is_empty() { Argument::Absent } else { list(self) }
    }

    fn in_full(&self) -> Argument<'_> {
        list(self)
    }
}

impl<A: Field, B: Field> Field for (A, B) {
    type Given<'a> = (A::Given<'a>, B::Given<'a>);

    fn from_given((a, b): Self::Given<'_>) -> Self {
        (A::from_given(a), B::from_given(b))
    }

    fn argument(&self) -> Argument<'_> {
        Argument::Tuple(vec![self.0.argument(), self.1.argument()])
    }
}
