//! What rules need of a macro's arguments. Arguments, members and planned rules all go by their places in a list.

use crate::diagnostic::Span;

pub struct Argument {
    pub name: String,
    pub form: Form,
}

/// What its tokens tell of an argument.
#[derive(Clone, PartialEq, Eq)]
pub enum Form {
    /// With so many parameters.
    Closure(usize),
    /// A name, which may be that of a function.
    Path,
    Other,
    /// A parameter that was not given: its default, and whether that is a number.
    Default(String, bool),
}

/// How the rules use an argument.
pub struct Usage {
    pub name: String,
    pub form: Form,
    /// Where they first name it.
    pub first: Option<Span>,
    pub is_parameter: bool,
    /// That of its atoms which go by position.
    pub arity: Option<usize>,
    /// Whether an atom names its fields.
    pub has_names: bool,
    /// Whether a variable ranges over its rows.
    pub has_rows: bool,
    /// Whether it has arity 1, and nothing else tells that a tuple in it would be one element.
    pub is_alone: bool,
}

impl Usage {
    pub(super) fn of(Argument { name, form }: &Argument) -> Self {
        let (first, is_parameter, arity, has_names, has_rows, is_alone) = Default::default();
        Self {
            name: name.clone(),
            form: form.clone(),
            first,
            is_parameter,
            arity,
            has_names,
            has_rows,
            is_alone,
        }
    }

    pub fn is_table(&self) -> bool {
        self.has_names || self.has_rows
    }
}

/// A part of an argument that has one type.
pub struct Member {
    pub argument: usize,
    pub place: Place,
    pub reads: Reads,
    /// The member that stands for its class.
    pub anchor: usize,
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Place {
    Position(usize),
    /// All positions of a relation that no atom gives an arity.
    Each,
    Field(String),
    /// A parameter.
    Whole,
}

/// The forms in which a member is read.
#[derive(Clone, Copy, Default)]
pub struct Reads {
    pub as_element: bool,
    /// To be equal to another field.
    pub as_code: bool,
    pub as_value: bool,
    pub as_text: bool,
}

/// What a rule asks of a type. Each has a namesake in the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Want {
    Field,
    Value,
    Number,
    Text,
    Word,
    Function,
}

/// What a variable gives the program: a row of an argument, or an element in the type of a member.
#[derive(Clone, Copy)]
pub enum Sort {
    Row(usize),
    Element(usize),
}

/// An argument that is a closure, or may be a function.
pub struct Test {
    pub argument: usize,
    pub sorts: Vec<Sort>,
    /// The query for the tuples that it must be asked about.
    pub demand: usize,
}

/// What is to be found, or one thing that is asserted.
pub struct Goal {
    pub text: String,
    pub check: Option<usize>,
    /// For the answers, or the counterexamples.
    pub query: Option<usize>,
    pub sorts: Vec<Sort>,
    pub about: fo_check_plan::About,
}

#[derive(Default)]
pub struct Needs {
    /// Those of the call, and then the defaults.
    pub arguments: Vec<Usage>,
    /// In the order of their arguments.
    pub members: Vec<Member>,
    pub wants: Vec<(usize, Want)>,
    /// The members that are compared, and so must be of one kind.
    pub alike: Vec<(usize, usize)>,
    /// Each constant that stands for an element, with a member of its class.
    pub constants: Vec<(String, usize)>,
    /// Each relation that holds of all elements of one type, with a member that has that type.
    pub marks: Vec<(String, usize)>,
    /// Whether a variable's value or text is read.
    pub reads_items: bool,
    pub reads_clock: bool,
    /// In the order in which they are to be asked.
    pub tests: Vec<Test>,
    pub goals: Vec<Goal>,
}
