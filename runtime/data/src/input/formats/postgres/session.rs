//! A connection to a server, whose calls block.

use std::pin::pin;
use std::time::Duration;

use fo_check_base::{Error, Result, Stop, memory};
use fo_check_text::printable;
use futures_util::StreamExt;
use tokio::runtime::{Builder, Handle, Runtime};
use tokio_postgres::types::ToSql;
use tokio_postgres::{Client, Row, Statement};

use super::address::Settings;
use super::tls;

/// So many bytes of rows are taken at a time.
const BLOCK: usize = 1 << 18;

/// How often a wait looks whether it is still wanted.
const PATIENCE: Duration = Duration::from_millis(200);

pub(super) struct Session {
    client: Client,
    waiter: Waiter,
}

struct Waiter {
    /// It is there until the end.
    runtime: Option<Runtime>,
    stop: Stop,
}

/// An error, and all that has led to it.
pub(super) fn causes(error: &dyn std::error::Error) -> String {
    let all = std::iter::successors(Some(error), |it| it.source()).map(ToString::to_string);
    Vec::from_iter(all).join(": ")
}

fn failed(error: tokio_postgres::Error) -> Error {
    let told = match error.as_db_error() {
        Some(own) => format!("the server says: {}", own.message()),
        None if error.is_closed() => "the connection was lost".into(),
        None => causes(&error),
    };
    Error::input(printable(&told))
}

impl Waiter {
    fn wait<T: Send>(&self, work: impl Future<Output = T> + Send) -> Result<T> {
        let watched = async {
            let mut work = pin!(work);
            loop {
                self.stop.check()?;
                if let Ok(done) = tokio::time::timeout(PATIENCE, &mut work).await {
                    return Ok(done);
                }
            }
        };
        let run = || self.runtime.as_ref().expect("only dropping takes it").block_on(watched);
        // A thread of the caller's own runtime may not run another.
        if Handle::try_current().is_err() {
            return run();
        }
        std::thread::scope(|scope| scope.spawn(run).join())
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl Drop for Waiter {
    fn drop(&mut self) {
        self.runtime.take().into_iter().for_each(Runtime::shutdown_background);
    }
}

impl Session {
    pub fn open(settings: &Settings, stop: Stop) -> Result<Self> {
        let (mut config, (modes, tls)) = (settings.config()?, tls::of(settings)?);
        let runtime = Builder::new_current_thread().enable_all().build();
        let waiter =
            Waiter { runtime: Some(runtime.map_err(|it| Error::input(it.to_string()))?), stop };
        let limit = config
            .get_connect_timeout()
            .map_or(Duration::MAX, |it| *it * config.get_hosts().len().max(1) as u32);
        let mut first = None;
        for &mode in modes {
            let connect = async {
                let (client, connection) = config.ssl_mode(mode).connect(tls.clone()).await?;
                tokio::spawn(connection);
                Ok(client)
            };
            match waiter.wait(async { tokio::time::timeout(limit, connect).await })? {
                Ok(Ok(client)) => return Ok(Self { client, waiter }),
                Ok(Err(error)) => _ = first.get_or_insert(failed(error)),
                Err(_) => {
                    return Err(Error::input(format!(
                        "cannot connect: no answer within {} s",
                        limit.as_secs()
                    )));
                }
            }
        }
        Err(Error::input(format!(
            "cannot connect: {}",
            first.expect("each sslmode has a way to try")
        )))
    }

    pub fn execute(&self, statements: &str) -> Result<()> {
        self.waiter.wait(self.client.batch_execute(statements))?.map_err(failed)
    }

    pub fn query(&self, query: &str, parameters: &[&(dyn ToSql + Sync)]) -> Result<Vec<Row>> {
        self.waiter.wait(self.client.query(query, parameters))?.map_err(failed)
    }

    pub fn describe(&self, query: &str) -> Result<Statement> {
        self.waiter.wait(self.client.prepare(query))?.map_err(failed)
    }

    /// Visits the rows of a query as they come, many at a time, in the text format of `COPY`.
    pub fn copy(&self, query: &str, visit: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let statement = format!("COPY ({query}) TO STDOUT");
        let mut rows = pin!(self.waiter.wait(self.client.copy_out(&statement))?.map_err(failed)?);
        let (mut block, mut goes_on) = (Vec::new(), true);
        while goes_on {
            block.clear();
            goes_on = self.waiter.wait(async {
                while block.len() < BLOCK {
                    let Some(row) = rows.next().await.transpose().map_err(failed)? else {
                        return Ok(false);
                    };
                    memory::reserve(&mut block, row.len())?;
                    block.extend_from_slice(&row);
                }
                Ok::<_, Error>(true)
            })??;
            visit(&block)?;
        }
        Ok(())
    }
}
