//! The local socket in a venue's folder, which only its owner can use.
//!
//! A connection carries one command's words as a line of JSON, and one line back. For a change to a
//! cluster's registry, the line is followed by the file as it was, and as it is to be.

use std::fs::{self, File, Permissions};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Parser;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Control;
use crate::{Desk, Error};

const NAME: &str = "control.sock";
const MAX_REQUEST_BYTES: u64 = 32 << 10;
const MAX_REGISTRY_BYTES: u64 = 64 << 20;
const CLIENT_PATIENCE: Duration = Duration::from_secs(2);

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Request {
    Command { user: String, words: Vec<String> },
    Registry { bytes: [u64; 2] },
}

/// What to print, or why not.
type Reply = Result<Vec<Value>, String>;

/// A socket's path may have only 107 bytes. One through the folder's descriptor always fits.
fn with_short_path<T>(folder: &Path, open: impl FnOnce(PathBuf) -> io::Result<T>) -> io::Result<T> {
    let folder = File::open(folder)?;
    open(format!("/proc/self/fd/{}/{NAME}", folder.as_raw_fd()).into())
}

/// Gives a command to the venue running in `folder`. Returns once what it did is durable, with
/// objects that each have an `event`.
pub fn send(folder: &Path, user: &str, words: &[String]) -> Result<Vec<Value>, Error> {
    ask(folder, &Request::Command { user: user.to_owned(), words: words.to_vec() }, &[])
}

/// Has the cluster whose node runs in `folder` make `after` its [registry](crate::VenueFolder::registry),
/// unless that has changed from `before`. Returns once a majority holds it, and that node's file has it.
pub fn amend_registry(folder: &Path, before: &[u8], after: &[u8]) -> Result<(), Error> {
    let bytes = [before, after].map(|file| file.len() as u64);
    if bytes.iter().any(|&bytes| bytes > MAX_REGISTRY_BYTES) {
        return Err(Error::Refused("a cluster's registry holds at most 64 MiB".to_owned()));
    }
    ask(folder, &Request::Registry { bytes }, &[before, after]).map(drop)
}

fn ask(folder: &Path, request: &Request, files: &[&[u8]]) -> Result<Vec<Value>, Error> {
    let exchange = || -> io::Result<Reply> {
        let mut stream = with_short_path(folder, UnixStream::connect)?;
        writeln!(stream, "{}", serde_json::to_string(request)?)?;
        files.iter().try_for_each(|file| stream.write_all(file))?;
        Ok(serde_json::from_reader(BufReader::new(stream))?)
    };
    let action = format!(
        "reach a venue in {} (is `recinto serve` running there, as this user?)",
        folder.display()
    );
    exchange().map_err(Error::system(action))?.map_err(Error::Refused)
}

pub(crate) struct Server {
    listener: UnixListener,
    folder: PathBuf,
}

impl Server {
    /// The caller holds the journal's lock, so any socket that is there is a dead venue's.
    pub(crate) fn bind(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(NAME);
        let _ = fs::remove_file(&path);
        let listener = with_short_path(folder, UnixListener::bind).and_then(|listener| {
            fs::set_permissions(&path, Permissions::from_mode(0o600))?;
            listener.set_nonblocking(true).map(|()| listener)
        });
        let listener = listener.map_err(Error::system("make the control socket"))?;
        Ok(Self { listener, folder: folder.to_owned() })
    }

    /// Takes commands one at a time, until told that the venue has ended.
    pub(crate) fn run(self, desk: &Desk, ended: impl Fn() -> bool) {
        const TICK: Timespec = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };
        while !ended() {
            let _ = poll(&mut [PollFd::new(&self.listener, PollFlags::IN)], Some(&TICK));
            match self.listener.accept() {
                Ok((stream, _)) => {
                    if let Err(error) = Self::serve(stream, desk) {
                        tracing::debug!(%error, "a control connection failed");
                    }
                }
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                Err(_) => std::thread::sleep(Duration::from_millis(50)),
            }
        }
    }

    fn serve(mut stream: UnixStream, desk: &Desk) -> io::Result<()> {
        // The file's mode is set only just after it appears, so ask the kernel who this is as well.
        let uid = rustix::net::sockopt::socket_peercred(&stream)?.uid;
        if uid != rustix::process::geteuid() && !uid.is_root() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        stream.set_read_timeout(Some(CLIENT_PATIENCE))?;
        stream.set_write_timeout(Some(CLIENT_PATIENCE))?;
        let (mut line, mut input) = (String::new(), BufReader::new(&stream));
        input.by_ref().take(MAX_REQUEST_BYTES).read_line(&mut line)?;
        let reply = match serde_json::from_str(&line) {
            Ok(Request::Command { user, words }) => carry_out(user, &words, uid.as_raw(), desk),
            Ok(Request::Registry { bytes }) if bytes.iter().all(|&it| it <= MAX_REGISTRY_BYTES) => {
                let [mut before, mut after] = bytes.map(|bytes| vec![0; bytes as usize]);
                input.read_exact(&mut before).and_then(|()| input.read_exact(&mut after))?;
                desk.amend_registry(before, after).map(|()| Vec::new()).map_err(|it| it.to_string())
            }
            _ => Err("the command is too long or garbled".to_owned()),
        };
        stream.write_all(&serde_json::to_vec(&reply)?)
    }
}

fn carry_out(user: String, words: &[String], uid: u32, desk: &Desk) -> Reply {
    let control = Control::try_parse_from(words).map_err(|problem| problem.to_string())?;
    let by = format!("{} (uid {uid})", control.by.unwrap_or(user));
    desk.operate(&by, words).map_err(|problem| problem.to_string())
}

impl Drop for Server {
    fn drop(&mut self) {
        // One that is left behind is replaced at the next start.
        let _ = fs::remove_file(self.folder.join(NAME));
    }
}
