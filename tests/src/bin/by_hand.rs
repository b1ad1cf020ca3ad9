//! The rules of `bench/graphs.fo` written by hand over sorted adjacency arrays, on one thread: the
//! yardstick for generated code on graphs of small degree, and a second source of answers.
//!
//! `by_hand [RULE ...] < GRAPH.gr`

use std::time::Instant;

struct Graph {
    start: Vec<u32>,
    next: Vec<u32>,
}

impl Graph {
    fn read() -> Self {
        let (mut n, mut arcs) = (0, Vec::new());
        for line in std::io::stdin().lines().map(Result::unwrap) {
            let mut numbers = line.split_whitespace().filter_map(|w| w.parse::<u32>().ok());
            match (line.chars().next(), numbers.next(), numbers.next()) {
                (Some('p'), Some(size), _) => n = size as usize,
                (Some('1'..='9'), Some(a), Some(b)) if a != b => {
                    arcs.extend([(a - 1, b - 1), (b - 1, a - 1)])
                }
                _ => {}
            }
        }
        arcs.sort_unstable();
        arcs.dedup();
        let mut start = vec![0; n + 1];
        arcs.iter().for_each(|&(a, _)| start[a as usize + 1] += 1);
        (0..n).for_each(|v| start[v + 1] += start[v]);
        Self { start, next: arcs.iter().map(|arc| arc.1).collect() }
    }

    fn len(&self) -> u32 {
        self.start.len() as u32 - 1
    }

    fn of(&self, v: u32) -> &[u32] {
        &self.next[self.start[v as usize] as usize..self.start[v as usize + 1] as usize]
    }

    fn any(&self, v: u32, test: impl FnMut(u32) -> bool) -> bool {
        self.of(v).iter().copied().any(test)
    }

    fn edge(&self, a: u32, b: u32) -> bool {
        if self.of(a).len() <= 16 {
            self.any(a, |v| v == b)
        } else if self.of(b).len() <= 16 {
            self.any(b, |v| v == a)
        } else {
            self.of(a).binary_search(&b).is_ok()
        }
    }

    fn count(&self, mut test: impl FnMut(u32) -> bool) -> usize {
        (0..self.len()).filter(|&x| test(x)).count()
    }

    /// Extends `ball` to radius `r`; `mark[v] == stamp` says that v is in it.
    fn grow(&self, ball: &mut Vec<u32>, r: u32, mark: &mut [u32], stamp: u32) {
        ball.iter().for_each(|&v| mark[v as usize] = stamp);
        let mut done = 0;
        for _ in 0..r {
            for i in std::mem::replace(&mut done, ball.len())..ball.len() {
                for &v in self.of(ball[i]) {
                    if std::mem::replace(&mut mark[v as usize], stamp) != stamp {
                        ball.push(v);
                    }
                }
            }
        }
    }

    /// Whether some other vertex passes `test`, which implies that it shares all of x's neighbours.
    fn alternative(&self, x: u32, test: impl Fn(u32) -> bool) -> bool {
        match self.of(x).iter().min_by_key(|&&z| self.of(z).len()) {
            Some(&z) => self.any(z, |y| y != x && test(y)),
            None => (0..self.len()).any(|y| y != x && test(y)),
        }
    }
}

fn answer(g: &Graph, rule: &str) -> usize {
    let (e, degree) = (|a, b| g.edge(a, b), |v| g.of(v).len());
    let marks = || vec![u32::MAX; g.len() as usize];
    match rule {
        "triangle" => g.count(|x| g.any(x, |y| g.any(x, |z| z > y && e(y, z)))),
        "square" => {
            g.count(|x| g.any(x, |a| g.any(x, |c| c > a && g.any(a, |b| b != x && e(c, b)))))
        }
        "hole5" => g.count(|x| {
            g.any(x, |a| {
                g.any(x, |d| {
                    d > a
                        && !e(a, d)
                        && g.any(a, |b| {
                            b != x
                                && !e(x, b)
                                && !e(d, b)
                                && g.any(d, |c| e(b, c) && c != x && !e(x, c) && !e(a, c))
                        })
                })
            })
        }),
        "claw" => g.count(|x| {
            g.any(x, |a| {
                g.any(x, |b| b > a && !e(a, b) && g.any(x, |c| c > b && !e(a, c) && !e(b, c)))
            })
        }),
        "bare_triangle" => g.count(|x| {
            g.any(x, |y| g.any(x, |z| z > y && e(y, z) && !g.any(x, |w| e(y, w) && e(z, w))))
        }),
        "no_short_loop" => {
            g.count(|x| !g.any(x, |y| !g.any(y, |z| z != x && !g.any(x, |w| w != y && e(z, w)))))
        }
        "twin" => g.count(|x| g.alternative(x, |y| g.of(x) == g.of(y))),
        "dominated" => g.count(|x| g.alternative(x, |y| !g.any(x, |z| !e(y, z)))),
        "served" => {
            let mut ball = (0..g.len()).filter(|&v| degree(v) >= 5).collect();
            g.grow(&mut ball, 6, &mut marks(), 0);
            ball.len()
        }
        "far_backup" | "central" => {
            let (mut mark, mut ball) = (marks(), Vec::new());
            let (big, central) = (g.count(|v| degree(v) >= 6), rule == "central");
            let widest = (0..g.len()).map(degree).max().unwrap_or(0);
            g.count(|x| {
                if if central { degree(x) * widest + 1 < g.len() as usize } else { degree(x) < 5 } {
                    return false;
                }
                ball.clear();
                ball.push(x);
                g.grow(&mut ball, if central { 2 } else { 4 }, &mut mark, x);
                match central {
                    true => ball.len() == g.len() as usize,
                    false => ball.iter().filter(|&&v| degree(v) >= 6).count() < big,
                }
            })
        }
        "k5" => (0..g.len()).any(|a| {
            degree(a) >= 4
                && g.any(a, |b| {
                    b > a
                        && g.any(a, |c| {
                            c > b
                                && e(b, c)
                                && g.any(a, |d| {
                                    d > c
                                        && e(b, d)
                                        && e(c, d)
                                        && g.any(a, |f| f > d && e(b, f) && e(c, f) && e(d, f))
                                })
                        })
                })
        }) as usize,
        "dominating3" => {
            dominate(g, &mut Vec::new(), (0..g.len()).map(degree).max().unwrap()) as usize
        }
        _ => panic!("no rule {rule}"),
    }
}

/// Branches on who covers the uncovered vertex of least degree.
fn dominate(g: &Graph, chosen: &mut Vec<u32>, widest: usize) -> bool {
    if 3 * (widest + 1) < g.len() as usize {
        return false;
    }
    let open = (0..g.len()).filter(|&y| chosen.iter().all(|&x| x != y && !g.edge(x, y)));
    let Some(y) = open.min_by_key(|&y| g.of(y).len()) else { return true };
    chosen.len() < 3
        && g.of(y).iter().chain([&y]).any(|&x| {
            chosen.push(x);
            let found = dominate(g, chosen, widest);
            chosen.pop();
            found
        })
}

fn main() {
    let all = "triangle square hole5 claw bare_triangle no_short_loop twin dominated served \
               far_backup central k5 dominating3";
    let asked: Vec<_> = std::env::args().skip(1).collect();
    let graph = Graph::read();
    for rule in all.split_whitespace().filter(|r| asked.is_empty() || asked.iter().any(|a| a == r))
    {
        let start = Instant::now();
        let count = answer(&graph, rule);
        println!("{rule}\tby_hand\t{count}\t{:.6}", start.elapsed().as_secs_f64());
    }
}
