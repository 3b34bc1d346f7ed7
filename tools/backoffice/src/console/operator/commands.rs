//! Every command of `recinto ctl` as a form. The forms come from its own parser, so none can be missing.

use clap::error::{ContextKind, ContextValue};
use clap::{Arg, ArgAction, Command, CommandFactory, Parser};
use recinto_engine::OrderId;
use recinto_gateway::{Control, Outcome};
use serde_json::{Value, json};

use super::operate;
use crate::console::form::{Form, NOT_OFFERED};
use crate::console::http::{Answer, Call, Problem, Reply};
use crate::console::number;
use crate::console::sessions::Session;

/// A command, after those that it is a part of.
struct Path(Vec<Command>);

pub(in crate::console) fn catalogue(_: &Call, _: &Session) -> Answer {
    let describe = |path: Path| {
        let about = path.0.iter().filter_map(|level| Some(level.get_about()?.to_string()));
        let fields = Vec::from_iter(path.fields().map(field));
        json!({ "name": path.name(), "about": Vec::from_iter(about).join(": "), "fields": fields })
    };
    Reply::json(json!({ "commands": Vec::from_iter(Path::all().into_iter().map(describe)) }))
}

/// A question is answered from the follower at once. Anything else has to be confirmed.
pub(in crate::console) fn give(call: &Call, _: &Session) -> Answer {
    let form = &call.form;
    let path = Path::all().into_iter().find(|path| form.text("command") == Some(&path.name()));
    let path = path.ok_or_else(|| form.fault("command", NOT_OFFERED))?;
    let words = path.words(form, call.look(|sight| Ok(sight.rulebook()?.price_decimals))?)?;
    let control = Control::try_parse_from(&words).map_err(|error| path.blame(form, &error))?;
    if !control.reads_files() && !control.is_for_cluster() {
        let outcome = call.look(move |sight| {
            control
                .resolve(sight.engine, |id| id.parse().ok().map(OrderId))
                .map_err(Problem::refused)
        })?;
        if let Outcome::Answer(lines) = outcome {
            return Reply::json(json!({ "lines": lines }));
        }
    }
    if !form.is_confirmed() {
        return Reply::confirm("Give this command?", vec![("Command", typed(&words))]);
    }
    let mut lines = operate(call, &words)?;
    lines.retain(|line| line["event"] != "done");
    Reply::json(json!({ "done": format!("Done: {}", typed(&words)), "lines": lines }))
}

/// Words as they would be typed in a shell.
pub(super) fn typed(words: &[String]) -> String {
    let quoted = words.iter().map(|word| match word.contains(char::is_whitespace) {
        true => shlex::try_quote(word).unwrap_or_default(),
        false => word.into(),
    });
    Vec::from_iter(quoted).join(" ")
}

fn field(arg: &Arg) -> Value {
    let is_flag = matches!(arg.get_action(), ArgAction::SetTrue);
    let options =
        Vec::from_iter(arg.get_possible_values().iter().map(|it| it.get_name().to_owned()));
    let is_side = ["side", "payer"].contains(&arg.get_id().as_str());
    let options = if is_side { vec!["buy".to_owned(), "sell".to_owned()] } else { options };
    let several = matches!(arg.get_action(), ArgAction::Append)
        .then(|| "Several may be given, with spaces between".to_owned());
    let hint = Vec::from_iter(arg.get_help().map(ToString::to_string).into_iter().chain(several));
    json!({
        "name": arg.get_id().as_str(),
        "label": arg.get_long().unwrap_or(arg.get_id().as_str()),
        "hint": hint.join(". "),
        "type": is_flag.then_some("checkbox"),
        "options": Some(options).filter(|options| !is_flag && !options.is_empty()),
        "optional": !arg.is_required_set(),
    })
}

impl Path {
    fn all() -> Vec<Self> {
        fn below(above: &[Command], command: &Command, paths: &mut Vec<Path>) {
            for level in command.get_subcommands() {
                let path = [above, std::slice::from_ref(level)].concat();
                match level.has_subcommands() {
                    true => below(&path, level, paths),
                    false => paths.push(Path(path)),
                }
            }
        }
        let (mut root, mut paths) = (Control::command().disable_help_subcommand(true), Vec::new());
        root.build();
        below(&[], &root, &mut paths);
        paths
    }

    fn name(&self) -> String {
        Vec::from_iter(self.0.iter().map(Command::get_name)).join(" ")
    }

    fn fields(&self) -> impl Iterator<Item = &Arg> {
        self.0.iter().flat_map(fields_of)
    }

    fn words(&self, form: &Form, price_decimals: u8) -> Result<Vec<String>, Problem> {
        let (mut words, mut outcome) = (Vec::new(), Ok(()));
        for level in &self.0 {
            words.push(level.get_name().to_owned());
            let (mut positional, mut named) = (Vec::new(), Vec::new());
            for arg in fields_of(level) {
                let values = values(arg, form, price_decimals).unwrap_or_else(|problem| {
                    outcome = Err(problem);
                    Vec::new()
                });
                match arg.get_long() {
                    None => positional.extend(values),
                    Some(long) if arg.get_action().takes_values() => {
                        named.extend(values.iter().map(|value| format!("--{long}={value}")));
                    }
                    Some(long) => named
                        .extend(form.is_ticked(arg.get_id().as_str()).then(|| format!("--{long}"))),
                }
            }
            // Nothing that was typed may pass for an option.
            words.extend(match positional.iter().any(|value| value.starts_with('-')) {
                true => [named, vec!["--".to_owned()], positional].concat(),
                false => [positional, named].concat(),
            });
        }
        outcome.map(|()| words)
    }

    /// Puts the parser's complaint beside the field that it is about.
    fn blame(&self, form: &Form, error: &clap::Error) -> Problem {
        let text = error.to_string();
        let complaint = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        let complaint = Vec::from_iter(complaint.split_whitespace()).join(" ");
        let culprit = match error.get(ContextKind::InvalidArg) {
            Some(ContextValue::String(name)) => self.fields().find(|arg| arg.to_string() == *name),
            _ => None,
        };
        match (culprit, std::error::Error::source(error)) {
            (Some(arg), Some(cause)) => form.fault(arg.get_id().as_str(), cause),
            (Some(arg), None) => form.fault(arg.get_id().as_str(), complaint),
            (None, _) => Problem::refused(complaint),
        }
    }
}

/// The session says who gives a command, and only one on instruments can carry a notice.
fn fields_of(level: &Command) -> impl Iterator<Item = &Arg> {
    let is_on_instruments = level.get_arguments().any(|arg| arg.get_id() == "all");
    level.get_arguments().filter(move |arg| match arg.get_id().as_str() {
        "help" | "by" => false,
        "notice" => is_on_instruments,
        _ => true,
    })
}

/// A field's values, with any number written as the parser wants it.
fn values(arg: &Arg, form: &Form, price_decimals: u8) -> Result<Vec<String>, Problem> {
    let name = arg.get_id().as_str();
    let kind = arg.get_value_names().and_then(<[_]>::first).map(|kind| kind.as_str());
    let read = |text: &str| -> Result<Vec<String>, String> {
        let is_word = text.starts_with(char::is_alphabetic);
        let (digits, unit) = text.strip_suffix('%').map_or((text, ""), |it| (it.trim_end(), "%"));
        let decimals = match kind {
            _ if matches!(arg.get_action(), ArgAction::Append) => {
                return Ok(text.split_whitespace().map(str::to_owned).collect());
            }
            Some("PRICE") => price_decimals.into(),
            Some("TICK" | "THEORETICAL") if !is_word && !text.contains('-') => {
                price_decimals.into()
            }
            Some("WIDTH") if !is_word => return Ok(vec![format!("{}%", number::read(digits, 2)?)]),
            Some("AMOUNT" | "PERCENT") => 2,
            Some("QUANTITY" | "VALUE" | "LOT") => 0,
            _ => return Ok(vec![text.to_owned()]),
        };
        Ok(vec![format!("{}{unit}", number::read(digits, decimals)?)])
    };
    match arg.is_required_set() {
        true => form.required(name, read),
        false => form.optional(name, read).map(Option::unwrap_or_default),
    }
}
