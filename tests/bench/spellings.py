"""Other ways to write a formula: reordered, negated twice, with moved guards and definitions."""

from dataclasses import replace
from random import Random

from logic import Formula, either, every

# The hunt's graphs are undirected.
SYMMETRIC = ("E(", "dist(", "{} = ", "{} != ")
DUALS = {"exists": "forall", "forall": "exists", "&": "|", "|": "&"}


def reordered(formula: Formula, chance: Random) -> Formula:
    if formula.symbol in ("&", "|", "<->"):
        shuffled = chance.sample(formula.operands, len(formula.operands))
        return replace(formula, operands=tuple(shuffled))
    if formula.operands or formula.symbol.startswith(SYMMETRIC):
        shuffled_names = chance.sample(formula.variables, len(formula.variables))
        return replace(formula, variables=tuple(shuffled_names))
    return formula


def negated_twice(formula: Formula) -> Formula:
    if formula.symbol in DUALS:
        operands = tuple(~operand for operand in formula.operands)
        return ~Formula(DUALS[formula.symbol], operands, formula.variables)
    if formula.symbol == "->":
        return ~every(formula.operands[0], ~formula.operands[1])
    if formula.symbol == "<->":
        a, b = formula.operands
        return either(every(a, b), every(~a, ~b))
    return formula


def guards_moved(formula: Formula) -> Formula:
    """Splits a block after its first variable, or else joins it with one inside it."""
    if formula.symbol == "forall" and formula.operands[0].symbol == "->":
        guard, then = formula.operands[0].operands
        if then.symbol == "<->":
            halves = (guard >> (a >> b) for a, b in (then.operands, then.operands[::-1]))
            return every(*(replace(formula, operands=(half,)) for half in halves))
        return ~guards_moved(Formula("exists", (every(guard, ~then),), formula.variables))
    if formula.symbol != "exists":
        return formula
    first, later, parts = (
        formula.variables[:1],
        formula.variables[1:],
        formula.operands[0].conjuncts(),
    )
    outer = [part for part in parts if not part.free() & set(later)]
    if later and len(outer) < len(parts):
        rest = Formula("exists", (every(*(part for part in parts if part not in outer)),), later)
        return Formula("exists", (every(*outer, rest),), first)
    taken = formula.free() | set(formula.variables)
    for inner in (part for part in parts if part.symbol == "exists"):
        if not taken & set(inner.variables):
            body = every(*(part for part in parts if part is not inner), *inner.operands)
            return Formula("exists", (body,), formula.variables + inner.variables)
    return formula


def respelt(formula: Formula, chance: Random, definitions: list[str]) -> Formula:
    """An equivalent formula. It may use new definitions, which are added to the list."""
    operands = tuple(respelt(operand, chance, definitions) for operand in formula.operands)
    formula = reordered(replace(formula, operands=operands), chance)
    if chance.random() < 0.4:
        formula = guards_moved(formula)
    if chance.random() < 0.3:
        formula = negated_twice(formula)
    if formula.operands and formula.free() and chance.random() < 0.15:
        name, parameters = f"part{len(definitions)}", sorted(formula.free())
        definitions.append(f"def {name}({','.join(parameters)}) := {formula};")
        return Formula(f"{name}({','.join('{}' for _ in parameters)})", (), tuple(parameters))
    return formula


def rule(formula: Formula, chance: Random | None = None) -> str:
    """A rules text: as the formula stands, or respelt by chance."""
    definitions: list[str] = []
    body = respelt(formula, chance, definitions) if chance else formula
    return " ".join([*definitions, f"{'query r(x)' if formula.free() else 'check r'}: {body};"])
