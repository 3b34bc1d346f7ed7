use anyhow::Result;
use clap::{Args, Command, CommandFactory};
use clap_complete::Shell;
use recinto_gateway::Control;

use crate::Arguments;
use crate::show::Output;

/// Print a script that has a shell complete these commands
#[derive(Args)]
#[command(after_help = "Examples:
  recinto completions bash > ~/.local/share/bash-completion/completions/recinto
  recinto completions zsh > ~/.zfunc/_recinto
  recinto completions fish > ~/.config/fish/completions/recinto.fish")]
pub(crate) struct Completions {
    /// The shell that it is for
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut every_command(), "recinto", &mut script);
        let script = String::from_utf8(script)?;
        Ok(output.line(
            script.trim_end(),
            || serde_json::json!({ "event": "completions", "script": script }),
        )?)
    }
}

/// The words after `ctl DIR` are passed on as they are, so here their grammar is grafted on.
fn every_command() -> Command {
    Arguments::command().mut_subcommand("ctl", |ctl| {
        let folder = ctl.get_positionals().take(1).cloned();
        Control::command().no_binary_name(false).bin_name("recinto ctl").args(folder)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each command under this one, with the names that lead to it.
    fn tree(command: &Command, path: Vec<String>) -> Vec<(Vec<String>, Command)> {
        let below = command
            .get_subcommands()
            .flat_map(|next| tree(next, [&path[..], &[next.get_name().to_owned()]].concat()));
        below.chain([(path.clone(), command.clone())]).collect()
    }

    #[test]
    fn every_command_has_examples_which_parse_as_that_command() {
        let commands = tree(&every_command(), Vec::new());
        assert!(commands.iter().any(|(path, _)| *path == ["ctl", "top-up", "refuse"]));
        for (path, command) in commands {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            let (_, examples) = help.split_once("Example").unwrap_or_else(|| panic!("{path:?}"));
            let examples = Vec::from_iter(examples.split("recinto ").skip(1));
            assert!(!examples.is_empty(), "{path:?}");
            for example in examples {
                let typed = format!("recinto {}", example.split(" > ").next().unwrap());
                let matches = every_command().try_get_matches_from(shlex::split(&typed).unwrap());
                let matches = matches.unwrap_or_else(|error| panic!("{typed}: {error}"));
                let reached =
                    path.iter().try_fold(&matches, |it, name| it.subcommand_matches(name));
                assert!(reached.is_some(), "{typed} is not of {path:?}");
            }
        }
    }

    #[test]
    fn every_argument_is_explained() {
        let bare = tree(&every_command(), Vec::new()).into_iter().flat_map(|(path, command)| {
            let bare = command.get_arguments().filter(|it| it.get_help().is_none());
            Vec::from_iter(bare.map(|it| format!("{} {}", path.join(" "), it.get_id())))
        });
        assert_eq!(Vec::from_iter(bare), [""; 0]);
    }
}
