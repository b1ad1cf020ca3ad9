//! One gauge's formula as parts over registers.
//!
//! A row's cells get registers of their own. So `a.id = b.id` says that two registers are the same, and a
//! join of rows is searched like one of elements.

use std::rc::Rc;

use fo_check_plan::Constant;
use fo_check_plan::upkeep::{CONJUNCTS, Part, REGISTERS};
use indexmap::IndexSet;

use super::{Callee, Keeper, Kept};
use crate::logic::{Formula, Node, Order, Term, Test, Var, word};

/// The most parts of one gauge.
const PARTS: usize = 1000;

const TOO_LARGE: &str = "a part of it has too many variables, cells or atoms";

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Register {
    Own(Var),
    Cell(Var, Rc<str>),
}

/// A block in the making.
#[derive(Default)]
pub(super) struct Conjuncts {
    variables: Vec<u32>,
    /// Each part, and whether it must hold.
    literals: Vec<(u32, bool)>,
}

pub(super) struct Lowering<'k, 'a> {
    pub keeper: &'k mut Keeper<'a>,
    pub parts: Vec<Part>,
    /// Each part in words.
    pub texts: Vec<String>,
    /// For some quantifiers, a part that fails wherever they do.
    pub implied: Vec<(u32, u32)>,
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
    pub fn new(keeper: &'k mut Keeper<'a>) -> Self {
        let (parts, texts, implied, registers, joined) = Default::default();
        Self { keeper, parts, texts, implied, registers, joined }
    }

    pub fn register(&mut self, register: Register) -> Kept<u32> {
        Some(self.registers.insert_full(register).0)
            .filter(|&it| it < REGISTERS)
            .map(|it| it as u32)
            .ok_or(TOO_LARGE)
    }

    fn own(&mut self, variable: Var) -> Kept<u32> {
        self.register(Register::Own(variable))
    }

    /// The registers of a gauge's keys, given its arguments.
    pub fn key(&mut self, callee: &Callee, arguments: &[Var]) -> Kept<Vec<u32>> {
        let register = |(position, column): &(usize, Option<Rc<str>>)| {
            let argument = arguments[*position];
            self.register(
                column.clone().map_or(Register::Own(argument), |it| Register::Cell(argument, it)),
            )
        };
        callee.keys.iter().map(register).collect()
    }

    fn push(&mut self, part: Part, text: String) -> Kept<u32> {
        self.parts.push(part);
        self.texts.push(text);
        if self.parts.len() > PARTS { Err(TOO_LARGE) } else { Ok(self.parts.len() as u32 - 1) }
    }

    fn cells(&self, row: Var) -> Vec<(Rc<str>, u32)> {
        let cell = |(register, number): (&Register, u32)| match register {
            Register::Cell(own, column) if *own == row => Some((Rc::clone(column), number)),
            _ => None,
        };
        self.registers.iter().zip(0..).filter_map(cell).collect()
    }

    /// Adds some variables and their conjuncts to a block. With `lists`, what a variable without a join must
    /// satisfy by itself becomes a gauge, whose members can be listed.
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
            let callee = self.keeper.formula(formula)?;
            self.keeper.upkeep.gauges[callee.gauge as usize].is_listed = true;
            (self.call(&callee, &[variable], formula)?, true)
        });
        Ok(())
    }

    /// Makes sure that a variable is a row or an element of the data. It comes after all that reads its cells.
    fn confine(&mut self, variable: Var, all: &mut Conjuncts) -> Kept<()> {
        let (own, name) = (self.own(variable)?, self.keeper.planner.name(variable));
        if variable.is_row() {
            let (table, cells) =
                (self.keeper.planner.store.table(variable).to_string(), self.cells(variable));
            let text = format!("{name} in {}", word(&table));
            let cells = cells.iter().map(|cell| (cell.0.to_string(), cell.1)).collect();
            all.literals
                .insert(0, (self.push(Part::Row(table, own, cells, Vec::new()), text)?, true));
            return Ok(());
        }
        let holding = || all.literals.iter().filter(|it| it.1).map(|it| &self.parts[it.0 as usize]);
        let is_cell =
            |register: u32| matches!(self.registers[register as usize], Register::Cell(..));
        if holding()
            .any(|part| matches!(part, Part::Atom(_, registers, _) if registers.contains(&own)))
        {
            return Ok(());
        }
        let literal = if holding()
            .any(|part| matches!(*part, Part::Same(cell, it) if it == own && is_cell(cell)))
        {
            (self.push(Part::is(own, ""), format!("{name} = \"\""))?, false)
        } else {
            (self.push(Part::Element(own), format!("the element {name}"))?, true)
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
            all.literals.iter().any(|&(part, holds)| match self.parts[part as usize] {
                Part::Same(a, b) if holds => {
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
    ) -> Kept<u32> {
        while literals.len() > CONJUNCTS {
            let last = Conjuncts {
                variables: Vec::new(),
                literals: literals.split_off(literals.len() - CONJUNCTS),
            };
            literals.push((self.block(1, last)?, true));
        }
        let with =
            |holds: bool| Vec::from_iter(literals.iter().filter(|it| it.1 == holds).map(|it| it.0));
        let text = if variables.is_empty() { "a choice" } else { "a quantifier" };
        self.push(Part::Block(count, variables, with(true), with(false)), text.into())
    }

    fn call(&mut self, callee: &Callee, arguments: &[Var], formula: &Formula) -> Kept<u32> {
        let part = Part::Call(callee.gauge, self.key(callee, arguments)?);
        let names = Vec::from_iter(formula.free().iter().map(|&it| self.keeper.planner.name(it)));
        self.push(part, format!("gauge_{}({})", callee.gauge, names.join(",")))
    }

    /// A part, and whether the formula says that it holds.
    fn literal(&mut self, formula: &Formula) -> Kept<(u32, bool)> {
        let (atom, holds) = formula.signed();
        let (part, agrees) = match atom.node() {
            Node::Truth(true) | Node::And(_) | Node::Exists(1, ..) => {
                let (variables, conjuncts) = atom.block(&mut |count, _| count == 1);
                let block = self.quantifier(1, &variables, &conjuncts)?;
                if let Some(instance) =
                    self.instance(atom, &variables, &conjuncts).filter(|_| !holds)
                {
                    let (part, _) = self.literal(&instance)?;
                    self.implied.push((block, part));
                }
                return Ok((block, holds));
            }
            Node::Exists(count, variable, body) => {
                return Ok((self.quantifier(*count, &[*variable], body.conjuncts())?, holds));
            }
            Node::Truth(false) | Node::Or(_) | Node::Not(_) => {
                return self.literal(&atom.negated()).map(|(part, agrees)| (part, agrees != holds));
            }
            &Node::Stage(stage, argument) => {
                let body = self.keeper.planner.store.definition(stage).clone();
                let callee = self.keeper.formula(&body)?;
                return Ok((self.call(&callee, argument.as_slice(), atom)?, holds));
            }
            Node::Atom(view, variables) => {
                let registers = variables.iter().map(|&it| self.own(it)).collect::<Kept<_>>()?;
                (Part::Atom(self.keeper.source(Ok((**view).clone()))?, registers, Vec::new()), true)
            }
            Node::Is(variable, Constant::Named(name)) if !name.is_empty() => {
                (Part::is(self.own(*variable)?, name), true)
            }
            Node::Is(..) => return Err("it names an element by the empty text"),
            &Node::Equal(a, b) => (Part::Same(self.own(a)?, self.own(b)?), true),
            Node::Within(metric, a, b, radius) => (
                Part::Near(
                    self.keeper.source(Err(metric.to_vec()))?,
                    (self.own(*a)?, self.own(*b)?),
                    *radius,
                ),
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
            Node::Test(test) => self.test(atom, test)?,
        };
        Ok((self.push(part, self.keeper.show(atom))?, agrees == holds))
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
        let (own, store) = (Formula::and(own), &mut self.keeper.planner.store);
        let some = store.stage(&Formula::exists(1, z, own.clone()));
        let both = Formula::exists(1, z, Formula::and([own, Formula::and(others).negated()]));
        let both = store.refreshed(&both, &[]);
        self.list(&some).ok()?;
        Some(Formula::or([some.negated(), both]))
    }

    /// Notes that a stage's members will be listed.
    fn list(&mut self, stage: &Formula) -> Kept<Callee> {
        let callee = self.keeper.formula(&self.keeper.planner.opened(stage.signed().0))?;
        self.keeper.upkeep.gauges[callee.gauge as usize].is_listed |=
            matches!(callee.keys[..], [(_, None)]);
        Ok(callee)
    }

    fn quantifier(&mut self, count: u32, variables: &[Var], conjuncts: &[Formula]) -> Kept<u32> {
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
    ) -> Kept<Part> {
        let (step, mut all) =
            (self.keeper.planner.store.instance(steps, arguments), Conjuncts::default());
        let (inner, conjuncts) = step.body.block(&mut |count, _| count == 1);
        self.bind(&[&step.variables[..], &inner].concat(), &conjuncts, false, &mut all)?;
        let from_to = (self.own(step.variables[0])?, self.own(step.variables[1])?);
        all.variables.retain(|&it| it != from_to.0 && it != from_to.1);
        Ok(Part::Path((self.own(a)?, self.own(b)?), self.block(1, all)?, from_to, is_directed))
    }
}
