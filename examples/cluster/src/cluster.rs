//! Starting the workers of one process, and ending it if anything fails.
//!
//! A worker cannot finish a round without all the others. So a failure anywhere ends its process
//! at once; that closes the sockets, which is a failure in every other process.

use crate::cli::{Arguments, Result};
use crate::network::{Network, lost};
use std::fmt::Display;
use std::hash::{DefaultHasher, Hasher};
use std::net::TcpStream;
use std::sync::Mutex;
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{AllocatorBuilder, Hooks};
use timely::worker::Worker;

/// A process that is connected to all the others.
pub struct Cluster {
    network: Network,
    sockets: Vec<Option<TcpStream>>,
    /// Takes in all that must be the same in each process: the files and the options.
    pub fingerprint: DefaultHasher,
}

impl Cluster {
    /// Connects. Do this before reading the files, so that the others notice if that fails.
    pub fn join(arguments: &Arguments) -> Result<Self> {
        let network = Network::new(arguments)?;
        Ok(Self { sockets: network.connect()?, network, fingerprint: DefaultHasher::new() })
    }

    /// Whether this is process 0, which writes the results.
    pub fn is_first(&self) -> bool {
        self.network.process == 0
    }

    /// An empty share for each worker of this process.
    pub fn shares<T>(&self) -> Shares<T> {
        let Network { process, threads, .. } = self.network;
        let lists = (0..threads).map(|_| Vec::new()).collect();
        Shares {
            lists,
            first: process * threads,
            workers: self.network.processes() * threads,
            dealt: 0,
        }
    }

    /// Runs `work` on each worker of this process, with that worker's share of the inputs.
    pub fn run<T: Send + Sync + 'static>(
        self,
        shares: Shares<T>,
        work: impl Fn(&mut Worker, &[T]) -> Result + Send + Sync + 'static,
    ) -> Result {
        let Self { network, sockets, fingerprint } = self;
        network.agree(&sockets, fingerprint.finish())?;
        // timely reports a broken socket by a panic in the thread that serves it.
        std::panic::set_hook(Box::new(|panic| {
            let thread = std::thread::current();
            let name = thread.name().unwrap_or_default();
            let peer = name.strip_prefix("timely:recv-").or(name.strip_prefix("timely:send-"));
            match peer.and_then(|peer| peer.parse().ok()) {
                Some(peer) => fail(lost(peer)),
                None => fail(panic),
            }
        }));
        let hooks = Hooks::default();
        let local = match network.is_zero_copy {
            true => ProcessBuilder::new_bytes_vector(network.threads, hooks.refill.clone(), None),
            false => ProcessBuilder::new_typed_vector(network.threads, hooks.refill.clone(), None),
        };
        let (builders, guard) = initialize_networking_from_sockets(
            local,
            sockets,
            network.process,
            network.threads,
            hooks,
        )?;
        let builders = builders.into_iter().map(AllocatorBuilder::Tcp).collect();
        let workers = timely::execute::execute_from(
            builders,
            Box::new(guard),
            Default::default(),
            move |worker| {
                let share = &shares.lists[worker.index() - shares.first];
                work(worker, share).unwrap_or_else(|error| fail(error))
            },
        )?;
        Ok(workers.join().into_iter().collect::<std::result::Result<(), _>>()?)
    }
}

/// Ends the process with an error, from any thread.
fn fail(error: impl Display) -> ! {
    // Only the first thread that fails gets to speak.
    static FIRST: Mutex<()> = Mutex::new(());
    let _first = FIRST.lock();
    eprintln!("error: {error}");
    std::process::exit(1)
}

/// The inputs of this process's workers. Inputs are dealt to all workers in turn, like cards.
pub struct Shares<T> {
    lists: Vec<Vec<T>>,
    /// The number of this process's first worker, and how many all processes have.
    first: usize,
    workers: usize,
    dealt: usize,
}

impl<T> Shares<T> {
    /// Deals the next input. It is made, from its number, only if it stays in this process.
    pub fn deal(&mut self, input: impl FnOnce(usize) -> T) {
        let own = (self.dealt % self.workers).checked_sub(self.first);
        if let Some(list) = own.and_then(|own| self.lists.get_mut(own)) {
            list.push(input(self.dealt));
        }
        self.dealt += 1;
    }

    /// The number of inputs in all processes.
    pub fn dealt(&self) -> usize {
        self.dealt
    }
}
