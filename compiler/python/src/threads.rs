//! Threads that wait for the next piece of work, as starting one takes longer than a small batch of edits.

use std::io;
use std::sync::mpsc::{self, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};

type Work = Box<dyn FnOnce() + Send>;

/// A run recurses along the stages of a rule.
const STACK_BYTES: usize = 32 << 20;

const MOST_IDLE: usize = 16;

/// Each idle thread, with its process. A forked process has none of its parent's threads.
fn idle() -> MutexGuard<'static, Vec<(u32, Sender<Work>)>> {
    static IDLE: Mutex<Vec<(u32, Sender<Work>)>> = Mutex::new(Vec::new());
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One thread, for one piece of work.
pub struct Thread(Sender<Work>);

impl Thread {
    pub fn start(work: Work) -> io::Result<Self> {
        let waiting = idle().pop().filter(|it| it.0 == std::process::id());
        let sender = match waiting {
            Some((_, sender)) => sender,
            None => {
                let (sender, receiver) = mpsc::channel::<Work>();
                let thread =
                    std::thread::Builder::new().name("fo-check".into()).stack_size(STACK_BYTES);
                thread.spawn(move || receiver.into_iter().for_each(|work| work()))?;
                sender
            }
        };
        sender.send(work).map_err(|_| io::Error::other("it has ended"))?;
        Ok(Self(sender))
    }

    /// Says that its work is done. Otherwise it ends with that.
    pub fn release(self) {
        let mut idle = idle();
        if idle.len() < MOST_IDLE {
            idle.push((std::process::id(), self.0));
        }
    }
}
