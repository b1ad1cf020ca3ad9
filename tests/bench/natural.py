"""Random rules of the shapes that people write, about one element `x`.

Those on graphs read an undirected relation E, a common mark P and a rare mark Q. Those on tables
read Makes(brand, product), Review(product, user, score) and Follows(user, user).
"""

from itertools import combinations
from random import Random

from logic import Formula, atom, bind, either, every, same

COUNTS = ["exists>=2", "exists>=3", "exists>=5", "exists=1", "exists=2", "exists<=1", "exists<=3"]


def edge(a: str, b: str) -> Formula:
    return atom("E({},{})", a, b)


def differ(a: str, b: str) -> Formula:
    return atom("{} != {}", a, b)


def distance(a: str, b: str, comparison: str, radius: int) -> Formula:
    return atom(f"dist({{}},{{}}) {comparison} {radius}", a, b)


class Graphs:
    def __init__(self, chance: Random) -> None:
        self.chance = chance

    def rule(self) -> Formula:
        shapes = [self.pattern, self.pattern, self.nested, self.nested, self.two_nearby, self.sets]
        shapes += [self.counted, self.far, self.shared, self.only]
        formula = self.chance.choice(shapes)()
        roll = self.chance.random()
        if roll < 0.1:
            return bind("forall", "x", self.mark("x") >> formula)
        return every(self.mark("x"), formula) if roll < 0.35 else formula

    def mark(self, v: str) -> Formula:
        degree = bind(self.chance.choice(["exists>=4", "exists<=2"]), "n", edge(v, "n"))
        common, rare = atom("P({})", v), atom("Q({})", v)
        return self.chance.choice([common, common, ~common, rare, rare, degree])

    def maybe(self, formula: Formula, share: float = 0.5) -> list[Formula]:
        return [formula] * (self.chance.random() < share)

    def near(self, a: str, b: str) -> Formula:
        ball = distance(a, b, "<=", self.chance.choice([2, 2, 3, 4]))
        path = bind("exists", "m", edge(a, "m"), edge("m", b), *self.maybe(self.mark("m")))
        closed = either(atom("{} = {}", a, b), edge(a, b))
        return self.chance.choice([*[edge(a, b)] * 4, ball, ball, path, closed])

    def tie(self, a: str, b: str) -> Formula:
        apart = distance(a, b, ">", self.chance.choice([2, 3]))
        return self.chance.choice([differ(a, b), differ(a, b), edge(a, b), ~edge(a, b), apart])

    def pattern(self) -> Formula:
        """A cycle, path or tree, with a few more conditions."""
        names, pick = "xabcd"[: self.chance.randint(3, 5)], self.chance.choice
        is_tree = self.chance.random() < 0.3
        joined = [
            (pick(names[:at]) if is_tree else names[at - 1], v) for at, v in enumerate(names) if at
        ]
        joined += [("x", names[-1])] * (not is_tree and self.chance.random() < 0.75)
        others = [pair for pair in combinations(names, 2) if pair not in joined]
        conditions = [self.mark(v) for v in names[1:]]
        conditions += [pick([edge(*pair), ~edge(*pair), ~edge(*pair)]) for pair in others]
        self.chance.shuffle(conditions)
        kept = conditions[2 : 2 + self.chance.randint(0, 3)] + self.maybe(
            either(*conditions[:2]), 0.3
        )
        distinct = self.maybe(atom(f"distinct({','.join('{}' for _ in names)})", *names), 0.85)
        return bind("exists", names[1:], *distinct, *(edge(*pair) for pair in joined), *kept)

    def quantified(self, v: str, guard: Formula, body: Formula) -> Formula:
        quantifier = self.chance.choice([*["exists", "forall"] * 2, self.chance.choice(COUNTS)])
        return bind(quantifier, v, guard >> body if quantifier == "forall" else every(guard, body))

    def nested(self) -> Formula:
        """Each neighbour has a neighbour that stands in some relation to `x`, and the like."""
        body = every(self.tie("x", "z"), *self.maybe(self.mark("z")))
        if self.chance.random() < 0.3:
            guard = every(edge("z", "w"), differ("w", "y"))
            body = every(differ("x", "z"), self.quantified("w", guard, self.tie("x", "w")))
        inner = self.quantified("z", self.near("y", "z"), body)
        return self.quantified("y", every(self.near("x", "y"), *self.maybe(self.mark("y"))), inner)

    def two_nearby(self) -> Formula:
        guard = self.near("x", "y")
        second = self.near("x", "z") if self.chance.random() < 0.5 else renamed(guard, "y", "z")
        marks = [self.mark("y"), self.mark("z")]
        return bind("exists", "yz", guard, second, *marks, self.tie("y", "z"))

    def sets(self) -> Formula:
        """Another element has the same neighbours, or all of them."""
        own, mark = self.near("x", "z"), self.maybe(self.mark("z"))
        other = renamed(own, "x", "y")
        compared = self.chance.choice([same(own, other), same(own, other), own >> other])
        body = bind("forall", "z", mark[0] >> compared if mark else compared)
        rival = self.chance.choice([differ("x", "y"), differ("x", "y"), edge("x", "y")])
        return bind("exists", "y", rival, *self.maybe(self.mark("y"), 0.3), body)

    def counted(self) -> Formula:
        exactly = distance("x", "y", "=", self.chance.choice([2, 3]))
        guard = self.chance.choice([self.near("x", "y"), self.near("x", "y"), exactly])
        return self.quantified("y", every(guard, *self.maybe(differ("x", "y"))), self.mark("y"))

    def far(self) -> Formula:
        """A quantifier without a guard."""
        return self.quantified(
            "y", self.mark("y"), self.chance.choice([~self.near("x", "y"), self.near("x", "y")])
        )

    def shared(self) -> Formula:
        """Another element has some neighbours in common with `x`."""
        common = [edge("x", "z"), edge("y", "z"), *self.maybe(self.mark("z"), 0.3)]
        count = bind(self.chance.choice(COUNTS), "z", *common)
        rival = self.chance.choice(
            [differ("x", "y"), edge("x", "y"), every(differ("x", "y"), ~edge("x", "y"))]
        )
        return self.quantified("y", every(rival, *self.maybe(self.mark("y"))), count)

    def only(self) -> Formula:
        """Something nearby depends on `x` alone."""
        rivals = every(self.mark("z"), self.near("y", "z"))
        alone = bind("forall", "z", rivals >> atom("{} = {}", "z", "x"))
        return bind("exists", "y", self.near("x", "y"), *self.maybe(self.mark("y")), alone)


def renamed(formula: Formula, old: str, new: str) -> Formula:
    operands = tuple(renamed(operand, old, new) for operand in formula.operands)
    return Formula(
        formula.symbol, operands, tuple(new if v == old else v for v in formula.variables)
    )


def on_tables(chance: Random) -> Formula:
    """Keys, dependencies, references and comparisons between groups."""
    score = chance.choice(["_", "_", '"5"', '"1"'])

    def review(product: str, user: str, *given: str) -> Formula:
        return atom(f"Review({{}},{{}},{'{}' if given else score})", product, user, *given)

    def makes(brand: str, product: str) -> Formula:
        return atom("Makes({},{})", brand, product)

    def follows(a: str, b: str) -> Formula:
        return atom("Follows({},{})", a, b)

    def of_brand(brand: str, user: str) -> Formula:
        return bind("exists", "p", makes(brand, "p"), review("p", user))

    def rival(*parts: Formula) -> Formula:
        return bind("exists", "y", differ("x", "y"), *parts)

    count, sibling = chance.choice(COUNTS), bind("exists", "b", makes("b", "x"), makes("b", "y"))
    has, other = chance.choice(
        [(review("x", "u"), review("y", "u")), (review("u", "x"), review("u", "y"))]
    )
    return chance.choice(
        [
            bind("exists", "ust", review("x", "u", "s"), review("x", "u", "t"), differ("s", "t")),
            bind("exists", "u", review("x", "u"), ~bind("exists", "b", makes("b", "x"))),
            bind(count, "u", of_brand("x", "u")),
            bind(count, "b", of_brand("b", "x")),
            bind("exists", "u", bind(count, "p", makes("x", "p"), review("p", "u"))),
            bind("exists", "u", bind("forall", "p", makes("x", "p") >> review("p", "u"))),
            bind("exists", "pu", review("p", "x"), follows("x", "u"), review("p", "u")),
            bind(
                "forall",
                "u",
                follows("x", "u") >> bind("exists", "p", review("p", "x"), review("p", "u")),
            ),
            bind(
                "exists",
                "uv",
                follows("x", "u"),
                follows("u", "v"),
                differ("x", "v"),
                ~follows("x", "v"),
            ),
            rival(bind("forall", "u", same(has, other))),
            rival(bind("forall", "u", has >> other)),
            rival(bind("exists>=2", "u", has, other)),
            rival(sibling, bind("exists", "u", review("x", "u"), review("y", "u"))),
            rival(sibling, bind("exists", "us", review("x", "u", "s"), review("y", "u", "s"))),
        ]
    )
