"""Formulas as trees, for the hunt."""

from collections.abc import Iterator
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Formula:
    """`symbol` is a connective, a quantifier, or an atom with `{}` for each of its variables."""

    symbol: str
    operands: tuple["Formula", ...] = ()
    variables: tuple[str, ...] = ()

    def __str__(self) -> str:
        if not self.operands:
            return self.symbol.format(*self.variables)
        if self.variables:
            return f"({self.symbol} {' '.join(self.variables)}. {self.operands[0]})"
        if self.symbol == "!":
            return f"!({self.operands[0]})"
        return f"({f' {self.symbol} '.join(map(str, self.operands))})"

    def __invert__(self) -> "Formula":
        return self.operands[0] if self.symbol == "!" else Formula("!", (self,))

    def __rshift__(self, other: "Formula") -> "Formula":
        return Formula("->", (self, other))

    def free(self) -> set[str]:
        inner = {variable for operand in self.operands for variable in operand.free()}
        return inner - set(self.variables) if self.operands else set(self.variables)

    def conjuncts(self) -> tuple["Formula", ...]:
        return self.operands if self.symbol == "&" else (self,)

    def simpler(self) -> Iterator["Formula"]:
        """Each formula that has one part less, and no new free variable."""
        yield from (operand for operand in self.operands if operand.free() <= self.free())
        for at, operand in enumerate(self.operands):
            before, after = self.operands[:at], self.operands[at + 1 :]
            if len(self.operands) > 2:
                yield replace(self, operands=before + after)
            for part in operand.simpler():
                yield replace(self, operands=(*before, part, *after))


def atom(symbol: str, *variables: str) -> Formula:
    return Formula(symbol, (), variables)


def every(*parts: Formula) -> Formula:
    flat = tuple(conjunct for part in parts for conjunct in part.conjuncts())
    return flat[0] if len(flat) == 1 else Formula("&", flat)


def either(*parts: Formula) -> Formula:
    return Formula("|", parts)


def same(left: Formula, right: Formula) -> Formula:
    return Formula("<->", (left, right))


def bind(quantifier: str, variables: str, *parts: Formula) -> Formula:
    """Each character of `variables` is one."""
    return Formula(quantifier, (every(*parts),), tuple(variables))
