//! The local socket in a venue's folder, which only its owner can use.
//!
//! A connection carries one command's words as a line of JSON, and one line back.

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
const CLIENT_PATIENCE: Duration = Duration::from_secs(2);

#[derive(Serialize, Deserialize)]
struct Request {
    user: String,
    words: Vec<String>,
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
    let exchange = || -> io::Result<Reply> {
        let mut stream = with_short_path(folder, UnixStream::connect)?;
        let request = Request { user: user.to_owned(), words: words.to_vec() };
        writeln!(stream, "{}", serde_json::to_string(&request)?)?;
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
    pub(crate) fn bind(folder: &Path) -> io::Result<Self> {
        let path = folder.join(NAME);
        let _ = fs::remove_file(&path);
        let listener = with_short_path(folder, UnixListener::bind)?;
        fs::set_permissions(&path, Permissions::from_mode(0o600))?;
        listener.set_nonblocking(true)?;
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
        let mut line = String::new();
        BufReader::new((&stream).take(MAX_REQUEST_BYTES)).read_line(&mut line)?;
        let reply = carry_out(&line, uid.as_raw(), desk);
        stream.write_all(&serde_json::to_vec(&reply)?)
    }
}

fn carry_out(line: &str, uid: u32, desk: &Desk) -> Reply {
    let Request { user, words } =
        serde_json::from_str(line).map_err(|_| "the command is too long or garbled")?;
    let control = Control::try_parse_from(&words).map_err(|problem| problem.to_string())?;
    let by = format!("{} (uid {uid})", control.by.unwrap_or(user));
    desk.operate(&by, &words).map_err(|problem| problem.to_string())
}

impl Drop for Server {
    fn drop(&mut self) {
        // One that is left behind is replaced at the next start.
        let _ = fs::remove_file(self.folder.join(NAME));
    }
}
