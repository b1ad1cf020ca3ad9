"""What each special case gains over the join and the automaton, by switching it off."""

import random
import shutil
from collections.abc import Iterator
from itertools import islice

import hubs
import hunt
import lab
import natural
from spellings import rule

SIZE, RULES, LIMIT = 10**5, 20, 3

# Times below this are noise, so it is added to both sides of a ratio.
FLOOR = 0.01

SWITCHES = ["pivot", "spare-heaviest", "intermediates", "equal-sets", "exceptions", "choices"]

# The hunt makes no rule that these two are for.
OWN = {
    "necessary": ("quilt", "query r(x): exists y. y != x & exists=2 z. E(x,z) | E(y,z);"),
    "compose": (
        "grid",
        "def s1(v,a,b) := E(v,a) & E(v,b) & exists m. m != v & E(a,m) & E(m,b);"
        + "".join(
            f"def s{2 * n}(v,a,b) := exists m. s{n}(v,a,m) & s{n}(v,m,b);" for n in (1, 2, 4, 8)
        )
        + "query r(v): exists a b. s1(v,a,a) & s1(v,b,b) & !s16(v,a,b);",
    ),
}


def without(switch: str) -> list[lab.Word]:
    return [shutil.which("env") or "env", f"FOC_WITHOUT={switch}", lab.FOC]


def cases(switch: str, first: int) -> Iterator[tuple[str, str]]:
    """The first of the hunt's rules whose plan it changes, on each family with hubs."""

    def changes(text: str) -> bool:
        plans = (lab.execute(*foc, "explain", "-e", text) for foc in ([lab.FOC], without(switch)))
        return len({plan.output for plan in plans}) > 1

    seeds = range(first, first + 300)
    texts = (rule(natural.Graphs(random.Random(it)).rule(), random.Random(it)) for it in seeds)
    for text in islice(filter(changes, texts), RULES):
        yield from ((family, text) for family in hubs.FAMILIES if family != "grid")


def loss(switch: str, family: str, text: str) -> float:
    def timed(foc: list[lab.Word], limit: float) -> lab.Timing:
        data = hunt.inputs(family, SIZE)
        report = lab.check([*foc, "check"], "-e", text, *data, "--timeout", limit)
        return report.rules["r"] if report else lab.Timing(None, limit)

    on = timed([lab.FOC], LIMIT)
    off = timed(without(switch), min(LIMIT, max(1, 12 * on.seconds)))
    lab.agree(text, [on, off])
    return (off.seconds + FLOOR) / (on.seconds + FLOOR)


def section(first: int) -> str:
    every = {it: list(cases(it, first)) for it in SWITCHES} | {it: [OWN[it]] for it in OWN}
    rows = []
    for switch, tried in every.items():
        losses = [loss(switch, family, text) for family, text in tried]
        counts = f"{sum(it > 2 for it in losses)} of {len(losses)}"
        rows.append([f"`{switch}`", counts, f"{lab.mean(losses):.1f}", f"{max(losses):.1f}"])
    header = ["switched off", "cases over twice as slow", "geometric mean", "worst"]
    return f"Interpreted, both cores, 10^5 vertices.\n\n{lab.table(header, rows)}"
