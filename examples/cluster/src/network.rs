//! Connecting the processes.
//!
//! timely can do this itself, but it waits for ever for a process that died while starting, and
//! prints to the standard output meanwhile. So the sockets are opened here and handed to it. Each
//! process calls those with lower numbers, and is called by those with higher ones.

use crate::cli::{Arguments, Result};
use crate::text;
use socket2::{SockRef, TcpKeepalive};
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::num::NonZero;
use std::time::{Duration, Instant};

pub const OPTIONS: &[&str] = &[
    "-w --threads N",
    "-n --processes N",
    "-p --process N",
    "-h --hostfile FILE",
    "-r --report",
    "-z --zerocopy",
    "--wait SECONDS",
];

/// What a caller says first, so that a stray connection is not taken for a process.
const GREETING: u64 = u64::from_be_bytes(*b"wrtg 001");

/// The pause between two tries to connect.
const PAUSE: Duration = Duration::from_millis(20);

/// How long one try to connect may take.
const ONE_TRY: Duration = Duration::from_secs(2);

/// The processes of a run, and which of them this is.
pub struct Network {
    pub process: usize,
    /// The number of workers in each process.
    pub threads: usize,
    pub is_zero_copy: bool,
    addresses: Vec<String>,
    wait: Duration,
    reports: bool,
}

impl Network {
    /// Reads timely's flags.
    pub fn new(arguments: &Arguments) -> Result<Self> {
        let number = |option, default| -> Result<usize> {
            let given = arguments.get::<NonZero<u16>>(option, "a whole number from 1 to 65535")?;
            Ok(given.map_or(default, |given| given.get().into()))
        };
        let processes = number("--processes", 1)?;
        let process = arguments.get("--process", "a whole number")?.unwrap_or(0);
        if process >= processes {
            return Err(
                format!("-p {process} is too high for -n {processes}; it counts from 0").into()
            );
        }
        let mut addresses: Vec<String> = match arguments.raw("--hostfile") {
            Some(file) => {
                let text = text::read(file)?;
                let lines = text.lines().map(str::trim);
                lines.filter(|line| !line.is_empty()).map(String::from).collect()
            }
            None => (0..processes).map(|at| format!("localhost:{}", 2101 + at)).collect(),
        };
        if addresses.len() < processes {
            return Err(format!("the file of -h needs {processes} addresses, one on a line").into());
        }
        addresses.truncate(processes);
        Ok(Self {
            process,
            threads: number("--threads", 1)?,
            is_zero_copy: arguments.has("--zerocopy"),
            addresses,
            wait: Duration::from_secs(number("--wait", 30)? as u64),
            reports: arguments.has("--report"),
        })
    }

    pub fn processes(&self) -> usize {
        self.addresses.len()
    }

    /// A socket to each other process, by its number.
    pub fn connect(&self) -> Result<Vec<Option<TcpStream>>> {
        let deadline = Instant::now() + self.wait;
        let mut sockets: Vec<_> = self.addresses.iter().map(|_| None).collect();
        let own = &self.addresses[self.process];
        let is_called = self.process + 1 < self.processes();
        let listener = is_called.then(|| TcpListener::bind(own)).transpose();
        let listener = listener.map_err(|cause| format!("cannot listen on {own}: {cause}"))?;
        for (peer, socket) in sockets.iter_mut().enumerate().take(self.process) {
            let called = self.retry(peer, deadline, || self.call(peer))?;
            *socket = Some(self.watch(peer, called)?);
        }
        let Some(listener) = listener else { return Ok(sockets) };
        listener.set_nonblocking(true)?;
        let callers = self.process + 1..self.processes();
        while let Some(missing) = callers.clone().find(|&peer| sockets[peer].is_none()) {
            let (peer, socket) = self.retry(missing, deadline, || answer(&listener))?;
            if !callers.contains(&peer) || sockets[peer].is_some() {
                return Err(format!("an unexpected process {peer} called; check -n and -p").into());
            }
            sockets[peer] = Some(self.watch(peer, socket)?);
        }
        Ok(sockets)
    }

    /// Checks that all processes have the same shape, and the same `fingerprint` of their input.
    pub fn agree(&self, sockets: &[Option<TcpStream>], fingerprint: u64) -> Result {
        let own = [self.processes() as u64, self.threads as u64, fingerprint];
        let peers =
            || (0..).zip(sockets).filter_map(|(peer, socket)| Some((peer, socket.as_ref()?)));
        for (peer, socket) in peers() {
            send(socket, own).map_err(|_| lost(peer))?;
        }
        for (peer, socket) in peers() {
            let other: [u64; 3] = receive(socket).map_err(|_| lost(peer))?;
            if other[..2] != own[..2] {
                return Err(format!("process {peer} has another -n or -w than this one").into());
            } else if other != own {
                return Err(
                    format!("process {peer} has other files or options than this one").into()
                );
            }
        }
        Ok(())
    }

    fn retry<T>(&self, peer: usize, until: Instant, step: impl Fn() -> io::Result<T>) -> Result<T> {
        loop {
            match step() {
                Ok(done) => return Ok(done),
                Err(_) if Instant::now() < until => std::thread::sleep(PAUSE),
                Err(cause) => {
                    let is_silent = cause.kind() == io::ErrorKind::WouldBlock;
                    let cause =
                        if is_silent { "it did not call".into() } else { cause.to_string() };
                    let (address, wait) = (&self.addresses[peer], self.wait);
                    return Err(
                        format!("no process {peer} at {address} in {wait:?}: {cause}").into()
                    );
                }
            }
        }
    }

    fn call(&self, peer: usize) -> io::Result<TcpStream> {
        let mut socket = Err(io::ErrorKind::NotFound.into());
        for address in self.addresses[peer].to_socket_addrs()? {
            socket = socket.or_else(|_| TcpStream::connect_timeout(&address, ONE_TRY));
        }
        let socket = socket?;
        send(&socket, [GREETING, self.process as u64])?;
        Ok(socket)
    }

    /// Makes a socket fail if the other machine falls silent. The socket of a process that dies is
    /// closed by its system, but a machine that dies closes nothing.
    fn watch(&self, peer: usize, socket: TcpStream) -> io::Result<TcpStream> {
        socket.set_nodelay(true)?;
        socket.set_read_timeout(None)?;
        let often = Duration::from_secs(self.wait.as_secs().div_ceil(10));
        let probes = TcpKeepalive::new().with_time(often).with_interval(often);
        SockRef::from(&socket).set_tcp_keepalive(&probes)?;
        #[cfg(target_os = "linux")]
        SockRef::from(&socket).set_tcp_user_timeout(Some(self.wait))?;
        if self.reports {
            eprintln!("connected to process {peer} at {}", self.addresses[peer]);
        }
        Ok(socket)
    }
}

/// The message for a process that is gone.
pub fn lost(peer: usize) -> String {
    format!("lost the connection to process {peer}")
}

/// Takes a call, and gives the number of the caller.
fn answer(listener: &TcpListener) -> io::Result<(usize, TcpStream)> {
    let (socket, _) = listener.accept()?;
    socket.set_nonblocking(false)?;
    socket.set_read_timeout(Some(ONE_TRY))?;
    match receive(&socket)? {
        [GREETING, peer] => Ok((peer as usize, socket)),
        _ => Err(io::Error::other("another program called")),
    }
}

fn send<const N: usize>(mut socket: &TcpStream, numbers: [u64; N]) -> io::Result<()> {
    socket.write_all(numbers.map(u64::to_be_bytes).as_flattened())
}

fn receive<const N: usize>(mut socket: &TcpStream) -> io::Result<[u64; N]> {
    let mut bytes = [[0; 8]; N];
    socket.read_exact(bytes.as_flattened_mut())?;
    Ok(bytes.map(u64::from_be_bytes))
}
