//! The forms of [random rules](super::rules) that have the everyday words, with the marks that those fill in.

/// Steps along the parts of a text.
pub const DEFINITIONS: &str = r#"
def digit(u,v) := exists r in S. r.g = u & exists k in split(r.x, "."). k = v;
def or_else(s,t,u) := coalesce(s, t) = u;
"#;

pub const NUMBERS: &str = "round($); round($, 1); round($, -1); ceil($); hours($); coalesce($, ?); coalesce($, $, 1);
    if($ ^ ?, $, ?); if($ is null, 1, $ + 1); coalesce($ * 2, 0); if(P(@), $, 0); round($ * 5, $ % 3);
    if((exists w. E(@, w)), 1, $)";

/// Conditions on one row.
pub const OF_ROWS: &str = r#"$ in (?, ?, "1"); #.t not in ("a", "b", ""); $ is null; $ - $ is not null; $ is number;
    #.d is date; #.t is not number; upper(#.t) ~ "AB"; substr(#.t, ?, ?) = "a"; substr($, -1, 1) is number;
    trim(concat(" ", #.t, $)) =~ "a1"; concat(#.g + 1, #.t) in ("1a", "2", "3b"); num(substr($, 1, 1)) ~ ?;
    year(#.d) ~ 2024; month(#.d) + day(#.d) ~ 30; weekday(#.d) ^ 3; #.d + hours(24) ^ now(); S has "x" & $ ^ ?;
    U has "none" | $ ^ ?; coalesce(#.t, "a") ~ "a"; or_else($, $, ?); upper(coalesce(#.t, "b")) = "B"; P(trim(#.g));
    if($ ^ ?, #.t, #.g) in ("a", 1); trim(#.t) is null; E(coalesce(#.g, 1), _);
    (exists k in split(#.t, ","). k = "b"); (forall k in split($, "."). P(k)); count{k in split(#.d, "-")} ~ 3;
    sum{k for k in split(#.d, "-"): k < 100} ^ 30; (exists>=2 k in split(#.d, "0"). len(k) ^ 2);
    (exists d in range("2024-02-27 10:00", if(#.d ^ "2024-02-29", "2024-03-02", #.d)). weekday(d) = 5);
    (exists d in range(#.d - hours(0.001), #.d), r in U. r.d = d);
    (exists k in split(#.d, "-"), i in range(1, len(k)). substr(k, i, 1) = "9");
    (exists r in S, k in split(r.x, "."). k = #.g); count{r in S, k in split(r.x, "."): k = #.g} ~ ?;
    (exists k in split($, "."). count{w: E(k, w)} ^ ?)"#;

/// Conditions on one row or element.
pub const OF_ANY: &str = r#"@ in (?, 1, "a"); @ not in (0, 1); $ is not number; (exists i in range(0, $ % 4). !P(i));
    (forall i in range(1, 3). E(@, i) | i ~ $); count{i in range($ % 3, 3): S(g: i)} ~ ?; reach[digit](@, 5);
    (exists i in range(0, 2). count{r in S: r.g = i} ~ $); max{i * i for i in range($ % 2 - 1, $ % 5)} ^ ?;
    (exists k in split("0,1, 3", ","). E(k, @)); (exists r in S. exists k in split(r.y, "."). k = @);
    (exists i in range(1, count{w: E(@, w)}). reach[E](i, @))"#;

pub const TIES: &str = r#"coalesce($, 0) = $'; coalesce(@, 1) = coalesce(@', 1); if($ ^ $', $, $') ~ ?; $ in ($', ?);
    round($) ~ round($'); $ - $' is null; substr(@, 1, 1) = substr(@', -1, 1); if(E(@, @'), $, 1) ^ $';
    (exists k in split($, "."). k = @'); (exists k in split($', "."). k = @); (exists k in split($', "."). E(k, @));
    (exists i in range($ % 3, $' % 4). P(i)); digit(@, @'); count{i in range($' % 2, $ % 3)} ^ ?"#;
