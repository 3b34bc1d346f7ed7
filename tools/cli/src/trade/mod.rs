//! Trading by hand: a line of input is a request, and a reply is a line of output.

mod blotter;
mod desk;
mod entry;
mod listing;
mod news;
mod reasons;
mod words;

use std::io::{self, BufRead, IsTerminal};
use std::net::SocketAddr;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Parser;
pub(crate) use desk::Desk;
pub(crate) use entry::Entry;
use recinto_client::Login;
use recinto_gateway::VenueFolder;
use serde_json::json;
pub(crate) use words::{Words, help};

use crate::interrupt::Interrupt;
use crate::show::Output;

/// How long a line of input can wait to be noticed.
const GLANCE: Duration = Duration::from_millis(20);

pub(crate) fn run(
    folder: &VenueFolder,
    addresses: &[SocketAddr],
    login: Login,
    output: &mut Output,
) -> Result<()> {
    let interactive = io::stdin().is_terminal();
    let mut desk = Desk::open(folder, addresses, login, output)?;
    if interactive {
        eprintln!("Type a command, such as `symbols`, or `help`.");
    }
    let (interrupt, lines) = (Interrupt::install(None)?, read_lines());
    let mut mistakes = 0_u64;
    while !interrupt.has_fired() {
        let line = match lines.try_recv() {
            Ok(line) => line?,
            Err(TryRecvError::Disconnected) => break,
            Err(TryRecvError::Empty) => {
                desk.listen(GLANCE)?;
                continue;
            }
        };
        let line = String::from_utf8_lossy(&line);
        let words: Vec<_> =
            line.split_whitespace().take_while(|word| !word.starts_with('#')).collect();
        match Words::try_parse_from(&words) {
            _ if words.is_empty() => {}
            Ok(Words::Quit) => break,
            Ok(words) => {
                if let Err(mistake) = desk.act(words) {
                    eprintln!("error: {mistake:#}");
                    mistakes += 1;
                }
                desk.settle(&interrupt)?;
            }
            Err(complaint) if complaint.use_stderr() => {
                eprint!("{complaint}");
                mistakes += 1;
            }
            Err(help) => {
                let text = help.to_string().trim_end().to_owned();
                desk.audience.line(&text, || json!({ "event": "help", "text": text }))?;
                desk.audience.flush()?;
            }
        }
    }
    let failures = mistakes + desk.close()?;
    ensure!(interactive || failures == 0, "{failures} of the commands could not be carried out");
    Ok(())
}

/// Standard input, read on a thread of its own so that replies are shown while nobody types.
fn read_lines() -> Receiver<io::Result<Vec<u8>>> {
    let (sender, lines) = mpsc::sync_channel(16);
    std::thread::spawn(move || {
        io::stdin().lock().split(b'\n').try_for_each(|line| sender.send(line))
    });
    lines
}
