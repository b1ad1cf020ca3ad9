"""Rules on a program's own data, with the building counted, against loops by hand."""

import lab

RULES = ["foreign_key", "triangles", "sums", "unreachable", "half_edges"]
SIZES = [10, 1000, 10**6]


def race(rule: str, size: int) -> tuple[float, float]:
    """The best seconds by hand and by the macro. The program compares their answers."""
    runs = [lab.execute(lab.FOC.with_name("own_data"), rule, size).output for _ in range(3)]
    hand, macro = (min(float(run.split()[at]) for run in runs) for at in (1, 2))
    return hand, macro


def shown(seconds: float) -> str:
    micros = 10**6 * seconds
    return f"{micros:#.2g}" if micros < 9.95 else f"{micros:,.0f}"


def section() -> str:
    times = [[race(rule, size) for size in SIZES] for rule in RULES]
    rows = [
        [f"`{rule}`", *(f"{shown(b)} / {shown(a)} {lab.factor(b / a)}" for a, b in own)]
        for rule, own in zip(RULES, times, strict=True)
    ]
    means = [lab.mean([b / a for a, b in column]) for column in zip(*times, strict=True)]
    rows.append(["geometric mean", *(f"**{mean:.1f}**" for mean in means)])
    table = lab.table(["rule", *(f"{size:,} elements" for size in SIZES)], rows)
    return f"Microseconds by the macro and by hand, and their ratio.\n\n{table}"
