//! Machines that are network namespaces.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use crate::harness::{NOON, RECINTO};

/// A process that ends with its owner.
pub(crate) struct Owned(pub(crate) Child);

impl Drop for Owned {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

/// Starts a command, and waits for its first line.
fn spawn(command: &mut Command) -> Owned {
    let mut child =
        Owned(command.env("RECINTO_LOG", "error").stdout(Stdio::piped()).spawn().unwrap());
    BufReader::new(child.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    child
}

pub(crate) struct Host(Owned);

impl Host {
    pub(crate) fn new() -> Self {
        Self(spawn(Command::new("unshare").args(["--net", "sh", "-c", "echo; exec sleep 3600"])))
    }

    /// That of a process in it.
    pub(crate) fn id(&self) -> u32 {
        self.0.0.id()
    }

    /// What a shell command starts with, to run there.
    pub(crate) fn enter(&self) -> String {
        format!("nsenter --net --target {}", self.id())
    }

    pub(crate) fn serve(&self, dir: &Path) -> Owned {
        let mut command = Command::new("nsenter");
        command.args(["--net", "--target", &self.id().to_string(), RECINTO, "serve"]);
        spawn(command.arg(dir).args(NOON.split(' ')))
    }
}
