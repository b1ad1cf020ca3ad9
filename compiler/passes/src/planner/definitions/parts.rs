//! One definition's formula, over numbered variables, which are called registers here.
//!
//! A row's cells get registers of their own. So `a.id = b.id` says that two registers are the same, and a
//! join of rows is searched like one of elements.

use std::rc::Rc;

use fo_check_plan::definitions::{CONJUNCTS, Source, VARIABLES};
use fo_check_plan::{self as form, Atom, Block, Constant, Path};
use indexmap::IndexSet;

use super::{Callee, Definer, Kept};
use crate::logic::{Formula, Node, Order, Term, Test, Var, word};
use crate::plan::Told;

/// The most parts of one definition.
const PARTS: usize = 1000;

const TOO_LARGE: &str = "a part of it has too many variables, cells or atoms";

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Register {
    Own(Var),
    Cell(Var, Rc<str>),
}

/// A block in the making. Each conjunct is an atom, a block or a path, or the negation of one.
#[derive(Default)]
pub(super) struct Conjuncts {
    variables: Vec<u32>,
    literals: Vec<form::Formula>,
}

pub(super) struct Lowering<'k, 'a> {
    pub definer: &'k mut Definer<'a>,
    pub told: Told,
    /// The atoms, blocks and paths so far.
    parts: usize,
    registers: IndexSet<Register>,
    /// The variables that a conjunct around the present formula joins to another.
    pub joined: Vec<Var>,
}

/// Whether an atom or an equality gives each of a conjunct's variables few values, once another has one.
fn is_join(conjunct: &Formula) -> bool {
    conjunct.free().len() > 1
        && match conjunct.node() {
            Node::Atom(..)
            | Node::Equal(..)
            | Node::Within(..)
            | Node::Test(Test::SameText(..)) => true,
            Node::Test(Test::Compare(_, order, _)) => *order == Order::Equal,
            _ => false,
        }
}

impl<'k, 'a> Lowering<'k, 'a> {
    pub fn new(definer: &'k mut Definer<'a>) -> Self {
        let (told, parts, registers, joined) = Default::default();
        Self { definer, told, parts, registers, joined }
    }

    pub fn register(&mut self, register: Register) -> Kept<u32> {
        Some(self.registers.insert_full(register).0)
            .filter(|&it| it < VARIABLES)
            .map(|it| it as u32)
            .ok_or(TOO_LARGE)
    }

    fn own(&mut self, variable: Var) -> Kept<u32> {
        self.register(Register::Own(variable))
    }

    /// The registers of a definition's keys, given its arguments.
    pub fn key(&mut self, callee: &Callee, arguments: &[Var]) -> Kept<Vec<u32>> {
        let register = |(position, column): &(usize, Option<Rc<str>>)| {
            let argument = arguments[*position];
            self.register(
                column.clone().map_or(Register::Own(argument), |it| Register::Cell(argument, it)),
            )
        };
        callee.keys.iter().map(register).collect()
    }

    fn counted(&mut self, part: form::Formula) -> Kept<form::Formula> {
        self.parts += 1;
        if self.parts > PARTS { Err(TOO_LARGE) } else { Ok(part) }
    }

    fn push(&mut self, part: impl Into<form::Formula>, text: String) -> Kept<form::Formula> {
        let part = part.into();
        self.told.add(&part, text);
        self.counted(part)
    }

    fn cells(&self, row: Var) -> Vec<(Rc<str>, u32)> {
        let cell = |(register, number): (&Register, u32)| match register {
            Register::Cell(own, column) if *own == row => Some((Rc::clone(column), number)),
            _ => None,
        };
        self.registers.iter().zip(0..).filter_map(cell).collect()
    }

    /// Adds some variables and their conjuncts to a block. With `lists`, what a variable without a join must
    /// satisfy by itself becomes a definition, whose members can be listed.
    pub fn bind(
        &mut self,
        variables: &[Var],
        conjuncts: &[Formula],
        lists: bool,
        all: &mut Conjuncts,
    ) -> Kept<()> {
        let outer = self.joined.len();
        self.joined.extend(conjuncts.iter().filter(|it| is_join(it)).flat_map(Formula::free));
        let loose = Vec::from_iter(
            variables.iter().copied().filter(|it| lists && !self.joined[outer..].contains(it)),
        );
        for &variable in &loose {
            let own = Formula::and(conjuncts.iter().filter(|it| it.free() == [variable]).cloned());
            self.listable(variable, &own, all)?;
        }
        for conjunct in
            conjuncts.iter().filter(|it| !matches!(it.free(), [only] if loose.contains(only)))
        {
            all.literals.push(self.literal(conjunct)?);
        }
        self.joined.truncate(outer);
        for &variable in variables {
            all.variables.push(self.own(variable)?);
            all.variables.extend(self.cells(variable).iter().map(|cell| cell.1));
            self.confine(variable, all)?;
        }
        Ok(())
    }

    /// Adds a formula about one variable, in a form whose members can be listed.
    pub fn listable(&mut self, variable: Var, formula: &Formula, all: &mut Conjuncts) -> Kept<()> {
        let is_listable = match formula.signed().0.node() {
            Node::Truth(_) => true,
            Node::Atom(..) | Node::Is(..) => formula.signed().1,
            Node::Stage(..) => matches!(self.list(formula)?.keys[..], [(_, None)]),
            _ => false,
        };
        all.literals.push(if is_listable {
            self.literal(formula)?
        } else {
            let callee = self.definer.formula(formula)?;
            self.definer.definitions.all[callee.definition as usize].is_listed = true;
            self.call(&callee, &[variable], formula)?
        });
        Ok(())
    }

    /// Makes sure that a variable is a row or an element of the data. It comes after all that reads its cells.
    fn confine(&mut self, variable: Var, all: &mut Conjuncts) -> Kept<()> {
        let (own, name) = (self.own(variable)?, self.definer.planner.name(variable));
        if variable.is_row() {
            let (table, cells) =
                (self.definer.planner.store.table(variable).to_string(), self.cells(variable));
            let text = format!("{name} in {}", word(&table));
            let cells = cells.iter().map(|cell| (cell.0.to_string(), cell.1)).collect();
            all.literals.insert(0, self.push(Atom::Row(table, own, cells), text)?);
            return Ok(());
        }
        let holding = || {
            all.literals
                .iter()
                .filter_map(form::Formula::literal)
                .filter_map(|(atom, holds)| holds.then_some(atom))
        };
        let is_cell =
            |register: u32| matches!(self.registers[register as usize], Register::Cell(..));
        if holding()
            .any(|atom| matches!(atom, Atom::Tuple(_, registers) if registers.contains(&own)))
        {
            return Ok(());
        }
        let literal = if holding()
            .any(|atom| matches!(*atom, Atom::Equal(cell, other) if other == own && is_cell(cell)))
        {
            self.push(Atom::Is(own, String::new()), format!("{name} = \"\""))?.negated()
        } else {
            self.push(Atom::Element(own), format!("the element {name}"))?
        };
        all.literals.insert(0, literal);
        Ok(())
    }

    /// The keys for one parameter, each with its column if it is a cell. A row whose cells are only
    /// compared with those of the block's rows is known by them, so that a group has one value.
    pub fn keys(
        &mut self,
        parameter: Var,
        is_query: bool,
        all: &mut Conjuncts,
    ) -> Kept<Vec<(Option<Rc<str>>, u32)>> {
        let is_tied = |&(_, cell): &(Rc<str>, u32)| {
            all.literals.iter().any(|literal| match *literal {
                form::Formula::Atom(Atom::Equal(a, b)) => {
                    [(a, b), (b, a)].iter().any(|it| it.0 == cell && all.variables.contains(&it.1))
                }
                _ => false,
            })
        };
        let (cells, is_named) =
            (self.cells(parameter), self.registers.contains(&Register::Own(parameter)));
        if parameter.is_row() && !is_query && !is_named && cells.iter().all(is_tied) {
            return Ok(cells.into_iter().map(|(column, cell)| (Some(column), cell)).collect());
        }
        if is_query || parameter.is_row() {
            self.confine(parameter, all)?;
        }
        Ok(vec![(None, self.own(parameter)?)])
    }

    pub fn block(
        &mut self,
        count: u32,
        Conjuncts { variables, mut literals }: Conjuncts,
    ) -> Kept<form::Formula> {
        while literals.len() > CONJUNCTS {
            let last = Conjuncts {
                variables: Vec::new(),
                literals: literals.split_off(literals.len() - CONJUNCTS),
            };
            literals.push(self.block(1, last)?);
        }
        literals.sort_by_key(|literal| !literal.signed().1);
        let block =
            Block { count, variables, body: form::Formula::All(literals), ..Block::default() };
        self.counted(form::Formula::Exists(Box::new(block)))
    }

    fn call(
        &mut self,
        callee: &Callee,
        arguments: &[Var],
        formula: &Formula,
    ) -> Kept<form::Formula> {
        let atom = Atom::Defined(callee.definition, self.key(callee, arguments)?);
        let names = Vec::from_iter(
            formula.free().iter().map(|&variable| self.definer.planner.name(variable)),
        );
        self.push(atom, format!("view_{}({})", callee.definition, names.join(",")))
    }

    fn literal(&mut self, formula: &Formula) -> Kept<form::Formula> {
        let (atom, holds) = formula.signed();
        let (part, agrees) = match atom.node() {
            Node::Truth(true) | Node::And(_) | Node::Exists(1, ..) => {
                let (variables, conjuncts) = atom.block(&mut |count, _| count == 1);
                let mut whole = self.quantifier(1, &variables, &conjuncts)?;
                if let Some(instance) =
                    self.instance(atom, &variables, &conjuncts).filter(|_| !holds)
                    && let form::Formula::Exists(block) = &mut whole
                {
                    block.otherwise = Some(self.literal(&instance)?);
                }
                return Ok(whole.with_sign(holds));
            }
            Node::Exists(count, variable, body) => {
                return Ok(self
                    .quantifier(*count, &[*variable], body.conjuncts())?
                    .with_sign(holds));
            }
            Node::Truth(false) | Node::Or(_) | Node::Not(_) => {
                return Ok(self.literal(&atom.negated())?.with_sign(!holds));
            }
            &Node::Stage(stage, argument) => {
                let body = self.definer.planner.store.definition(stage).clone();
                let callee = self.definer.formula(&body)?;
                return Ok(self.call(&callee, argument.as_slice(), atom)?.with_sign(holds));
            }
            Node::Atom(view, variables) => {
                let registers =
                    variables.iter().map(|&variable| self.own(variable)).collect::<Kept<_>>()?;
                (
                    Atom::Tuple(self.definer.source(Source::View((**view).clone()))?, registers)
                        .into(),
                    true,
                )
            }
            Node::Is(variable, Constant::Named(name)) if !name.is_empty() => {
                (Atom::Is(self.own(*variable)?, name.clone()).into(), true)
            }
            Node::Is(..) => return Err("it names an element by the empty text"),
            &Node::Equal(a, b) => (Atom::Equal(self.own(a)?, self.own(b)?).into(), true),
            Node::Within(metric, a, b, radius) => (
                Atom::Near(self.definer.graph(metric)?, self.own(*a)?, self.own(*b)?, *radius)
                    .into(),
                true,
            ),
            Node::Test(Test::Reach(steps, arguments, ends)) => {
                (self.path(*steps, arguments, *ends, true)?, true)
            }
            Node::Test(Test::Compare(
                Term::Component(steps, arguments, a),
                _,
                Term::Component(.., b),
            )) => (self.path(*steps, arguments, [*a, *b], false)?, true),
            Node::Test(test) => {
                self.test(atom, test).map(|(atom, agrees)| (atom.into(), agrees))?
            }
        };
        Ok(self.push(part, self.definer.show(atom))?.with_sign(agrees == holds))
    }

    /// What follows from `forall z. A(x,z) -> B(y,z)`, and leads from `y` to `x`: some `z` has both, or
    /// else `x` is one of those with no `z` at all, which can be listed.
    fn instance(
        &mut self,
        whole: &Formula,
        variables: &[Var],
        conjuncts: &[Formula],
    ) -> Option<Formula> {
        let (&[z], &[a, b]) = (variables, whole.free()) else { return None };
        let split = |(x, y): (Var, Var)| {
            let (others, own): (Vec<_>, Vec<_>) =
                conjuncts.iter().cloned().partition(|it| it.mentions(y));
            let leads =
                own.iter().any(is_join) && !others.iter().any(|it| it.mentions(x)) && !x.is_row();
            (leads && others.iter().all(|it| is_join(&it.negated()))).then_some((own, others))
        };
        let (own, others) = split((a, b)).or_else(|| split((b, a)))?;
        let (own, store) = (Formula::and(own), &mut self.definer.planner.store);
        let some = store.stage(&Formula::exists(1, z, own.clone()));
        let both = Formula::exists(1, z, Formula::and([own, Formula::and(others).negated()]));
        let both = store.refreshed(&both, &[]);
        self.list(&some).ok()?;
        Some(Formula::or([some.negated(), both]))
    }

    /// Notes that a stage's members will be listed.
    fn list(&mut self, stage: &Formula) -> Kept<Callee> {
        let callee = self.definer.formula(&self.definer.planner.opened(stage.signed().0))?;
        self.definer.definitions.all[callee.definition as usize].is_listed |=
            matches!(callee.keys[..], [(_, None)]);
        Ok(callee)
    }

    fn quantifier(
        &mut self,
        count: u32,
        variables: &[Var],
        conjuncts: &[Formula],
    ) -> Kept<form::Formula> {
        let mut all = Conjuncts::default();
        self.bind(variables, conjuncts, true, &mut all)?;
        self.block(count, all)
    }

    fn path(
        &mut self,
        steps: usize,
        arguments: &[Var],
        [a, b]: [Var; 2],
        is_directed: bool,
    ) -> Kept<form::Formula> {
        let (step, mut all) =
            (self.definer.planner.store.instance(steps, arguments), Conjuncts::default());
        let (inner, conjuncts) = step.body.block(&mut |count, _| count == 1);
        self.bind(&[&step.variables[..], &inner].concat(), &conjuncts, false, &mut all)?;
        let from_to = (self.own(step.variables[0])?, self.own(step.variables[1])?);
        all.variables.retain(|&it| it != from_to.0 && it != from_to.1);
        let (ends, step) = ((self.own(a)?, self.own(b)?), self.block(1, all)?);
        Ok(form::Formula::Path(Box::new(Path { ends, step, from_to, is_directed })))
    }
}
