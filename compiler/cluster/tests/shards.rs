//! The steps, called one after another in one process, give what one machine gives.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use fo_check_base::{Cancel, Result};
use fo_check_cluster::view::View;
use fo_check_cluster::{Batch, Run};
use fo_check_compiler::internal::distribute::{At, Column};
use fo_check_compiler::internal::foc::Request;
use fo_check_engine::{Executor, Options};

type Answers = BTreeSet<Vec<String>>;

fn request(rule: &str, folder: &Path) -> Arc<Request> {
    let arguments = ["foc", "check", "-e", rule, folder.to_str().unwrap()];
    Arc::new(Request::new(arguments.map(Into::into).into(), None, false).unwrap())
}

/// A run whose parts are read. Its state has been through JSON, as it is on its way to a worker.
struct Driver {
    run: Run,
    view: View,
    parts: Vec<Batch>,
    /// For each operation and shard, its one batch, or one for each shard that it sends to.
    done: BTreeMap<At, Vec<Vec<Batch>>>,
}

impl Driver {
    fn new(request: Arc<Request>, shards: usize) -> Result<Self> {
        let start = Run::start(request, "/".into(), None)?;
        let mut run = start
            .grouped(&start.survey(start.list_files()?)?, Some(shards), (1, 1 << 30))?
            .remove(0);
        loop {
            let counts = run.uncounted().into_iter().map(|file| Ok((file, run.count(file)?)));
            run = run.divided(counts.collect::<Result<_>>()?)?;
            let read = |(part, &(_, is_read)): (usize, _)| {
                if is_read { run.read(part) } else { Ok(Default::default()) }
            };
            let (parts, summaries): (_, Vec<_>) =
                run.view()?.parts.iter().enumerate().map(read).collect::<Result<_>>()?;
            let warnings;
            (run, warnings) = run.after_reading(&summaries)?;
            if warnings.is_some() {
                let run = Run::new(
                    serde_json::from_str(&serde_json::to_string(&run.state).unwrap()).unwrap(),
                    None,
                );
                return Ok(Self { view: run.view()?, run, parts, done: BTreeMap::new() });
            }
        }
    }

    fn compute(&mut self, at: At) -> Result<()> {
        for input in self.view.operations[at].inputs.clone() {
            if !self.done.contains_key(&input) {
                self.compute(input)?;
            }
        }
        let shards = if self.view.operations[at].is_single { 1 } else { self.view.shards };
        let results = (0..shards).map(|shard| self.on_shard(at, shard)).collect::<Result<_>>()?;
        self.done.insert(at, results);
        Ok(())
    }

    fn on_shard(&self, at: At, shard: usize) -> Result<Vec<Batch>> {
        let operation = &self.view.operations[at];
        if let Some(parts) = &operation.parts {
            let own = parts.iter().filter(|&&part| self.view.parts[part].0 == shard);
            return Ok(vec![
                self.run
                    .scan(at, &Vec::from_iter(own.map(|&part| (part, self.parts[part].clone()))))?,
            ]);
        }
        let arriving = |input: &At| match (&self.view.operations[*input], &self.done[input]) {
            (sender, sent) if sender.splits => {
                sent.iter().map(|each| each[shard].clone()).collect()
            }
            (sender, sent) if sender.is_single || operation.is_single => sent.concat(),
            (_, sent) => sent[shard].clone(),
        };
        self.run.apply(at, shard, &Vec::from_iter(operation.inputs.iter().map(arriving)))
    }

    /// The answers of the first rule, shard by shard.
    fn answers(&mut self) -> Result<Vec<Vec<Vec<String>>>> {
        let listing = &self.view.goals[0].listing;
        let (at, columns) = (listing.answers, Column::first(listing.is_row.len()));
        self.compute(at)?;
        let texts = |batch: &Batch| {
            let row = |row| {
                batch
                    .each(&columns)
                    .iter()
                    .map(|it| it.text(row, &mut String::new()).into())
                    .collect()
            };
            (0..batch.len as u32).map(row).collect()
        };
        Ok(self.done[&at].iter().flatten().map(texts).collect())
    }
}

fn on_one_machine(request: &Request, folder: &Path) -> Answers {
    let data = request.reader(&Cancel::new()).open(folder).unwrap();
    let outcome = request.rules().unwrap()[0]
        .answer(&mut Executor::new(&data, &Options::new()).unwrap())
        .unwrap();
    outcome
        .into_answers()
        .iter()
        .map(|names| names.into_iter().map(String::from).collect())
        .collect()
}

fn shop() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, header: &str, row: &dyn Fn(usize) -> String| {
        let rows = String::from_iter((0..3000).map(|at| row(at) + "\n"));
        std::fs::write(folder.path().join(name), format!("{header}\n{rows}")).unwrap();
    };
    write("orders.csv", "id,total", &|at| format!("o{},{}", at % 2990, at % 7));
    write("lines.csv", "order,price", &|at| format!("o{},{}", at * at % 3011, at % 4));
    write("E.csv", "from,to", &|at| {
        format!("v{},v{}", at / 3, (at / 3 + 1 + at % 7 * at % 5) % 1003)
    });
    folder
}

#[test]
fn shards_agree_with_one_machine() {
    let folder = shop();
    for rule in [
        "query q(id): exists a b in orders. a < b & a.id = b.id & a.id = id",
        "query q(id): exists l in lines. l.order = id & !exists o in orders. o.id = l.order",
        "query q(id): exists o in orders. o.id = id & o.total = sum{l.price for l in lines: l.order = o.id}",
        "query q(x, z): exists y. E(x,y) & E(y,z) & E(x,z)",
        "query q(x): E(x,_) & count{y: dist[E](x,y) <= 2} > 11",
        "query q(x): exists y. E(x,y) & y < x",
    ] {
        let wanted = on_one_machine(&request(rule, folder.path()), folder.path());
        assert!((5..3000).contains(&wanted.len()), "{rule}: {}", wanted.len());
        for shards in [1, 2, 5] {
            let found =
                Driver::new(request(rule, folder.path()), shards).unwrap().answers().unwrap();
            assert!(
                shards == 1 || found.iter().all(|own| own.len() < wanted.len()),
                "one shard has all of {rule}"
            );
            assert_eq!(found.concat().len(), wanted.len(), "{rule} on {shards} shards");
            assert_eq!(Answers::from_iter(found.concat()), wanted, "{rule} on {shards} shards");
        }
    }
}

#[test]
fn a_rule_that_needs_all_the_data_in_one_place_is_refused() {
    let folder = shop();
    let refusal =
        Driver::new(request("query q(x): reach[E](x,x)", folder.path()), 2).err().unwrap();
    assert!(refusal.to_string().contains("reach"), "{refusal}");
}

#[test]
fn a_worker_with_another_plan_says_so() {
    let folder = shop();
    let mut state = Driver::new(request("query q(x): E(x,x)", folder.path()), 2).unwrap().run.state;
    state.digest.1 += 1;
    let error = Run::new(state, None).view().err().unwrap();
    assert!(error.to_string().contains("another build of fo-check"), "{error}");
}
