//! What is asked of a participant and of a profile. The pages build their forms from these tables.

use recinto_gateway::account_name;
use serde_json::{Value, json};

use crate::console::form::{Form, NOT_OFFERED};
use crate::console::http::{Problem, Rows};
use crate::console::number;
use crate::registry::{Details, Registration};
use crate::report::read_vat_number;

const MAX_CHARACTERS: usize = 120;

pub(in crate::console) struct Field {
    section: &'static str,
    name: &'static str,
    label: &'static str,
    kind: Kind,
    is_required: bool,
}

#[derive(Clone, Copy)]
enum Kind {
    Text,
    Choice(&'static [&'static str]),
    Email,
    Phone,
    Country,
    VatNumber,
    Percent,
    Iban,
    Bic,
    Account,
}

macro_rules! fields {
    ($($section:literal { $($need:ident $name:literal $label:literal $kind:expr;)* })*) => {
        &[$($(Field { section: $section, name: $name, label: $label, kind: $kind, is_required: $need },)*)*]
    };
}

const NEEDED: bool = true;
const OPTIONAL: bool = false;

pub(in crate::console) const PARTICIPANT: &[Field] = fields! {
    "Participant" {
        NEEDED "holder" "Kind" Kind::Choice(&["company", "individual", "public_administration"]);
        NEEDED "name" "Legal name" Kind::Text;
        NEEDED "tax_code" "Tax code" Kind::Text;
        OPTIONAL "vat_number" "VAT number" Kind::VatNumber;
        NEEDED "vat" "VAT on purchases, in %" Kind::Percent;
        NEEDED "residence" "Residence for tax" Kind::Choice(&["domestic", "foreign"]);
        OPTIONAL "invoice_code" "Code or address for electronic invoices" Kind::Text;
    }
    "Registered office" {
        NEEDED "address" "Street and number" Kind::Text;
        NEEDED "postcode" "Postcode" Kind::Text;
        NEEDED "town" "Town" Kind::Text;
        NEEDED "country" "Country code" Kind::Country;
        NEEDED "phone" "Telephone" Kind::Phone;
        NEEDED "email" "Email" Kind::Email;
    }
    "Legal representative" {
        NEEDED "representative" "Representative's name" Kind::Text;
        NEEDED "representative_email" "Representative's email" Kind::Email;
    }
    "Bank" {
        NEEDED "iban" "IBAN" Kind::Iban;
        OPTIONAL "bic" "BIC" Kind::Bic;
    }
};

pub(in crate::console) const PROFILE: &[Field] = fields! {
    "Profile" {
        NEEDED "profile" "Trades as" Kind::Choice(&["trader", "obligated", "producer"]);
        NEEDED "role" "Role" Kind::Choice(&["general", "viewer"]);
        OPTIONAL "account" "Account at the registrar" Kind::Account;
    }
    "Contact" {
        NEEDED "contact" "Contact's name" Kind::Text;
        NEEDED "phone" "Telephone" Kind::Phone;
        NEEDED "email" "Email" Kind::Email;
    }
};

pub(in crate::console) fn of(registration: &Registration) -> &'static [Field] {
    if registration.participant.is_some() { PROFILE } else { PARTICIPANT }
}

pub(in crate::console) fn read(fields: &[Field], form: &Form) -> Result<Details, Problem> {
    let is_business = form.text("holder").is_some_and(|holder| holder != "individual");
    let read = Vec::from_iter(fields.iter().map(|&Field { name, kind, is_required, .. }| {
        let value = match is_required || name == "vat_number" && is_business {
            true => form.required(name, |text| kind.read(text)).map(Some),
            false => form.optional(name, |text| kind.read(text)),
        };
        value.map(|value| value.map(|value| (name.to_owned(), value)))
    }));
    read.into_iter().filter_map(Result::transpose).collect()
}

pub(in crate::console) fn rows(fields: &[Field], details: &Details) -> Rows {
    let row = |field: &Field| match (field.kind, details.get(field.name)?) {
        (Kind::Choice(_), word) => Some((field.label, word.replace('_', " "))),
        (_, text) => Some((field.label, text.clone())),
    };
    fields.iter().filter_map(row).collect()
}

impl Field {
    pub(super) fn describe(&self) -> Value {
        let Self { section, name, label, kind, is_required } = *self;
        let options = if let Kind::Choice(words) = kind { Some(words) } else { None };
        json!({ "section": section, "name": name, "label": label, "options": options, "optional": !is_required })
    }
}

impl Kind {
    fn read(self, typed: &str) -> Result<String, String> {
        let text = Vec::from_iter(typed.split_whitespace()).join(" ");
        if text.chars().count() > MAX_CHARACTERS || text.contains(char::is_control) {
            return Err(format!("write up to {MAX_CHARACTERS} characters, on one line"));
        }
        let code = text.replace(' ', "").to_uppercase();
        let is_code = code.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let checked =
            |value: String, fits: bool, form: &str| fits.then_some(value).ok_or(form.to_owned());
        match self {
            Self::Text => Ok(text),
            Self::Choice(words) => checked(text.clone(), words.contains(&&*text), NOT_OFFERED),
            Self::Email => {
                let parts = text.rsplit_once('@').filter(|_| !text.contains(' '));
                let fits = parts.is_some_and(|(user, host)| {
                    !user.is_empty() && host.trim_matches('.').contains('.')
                });
                checked(text, fits, "write an address such as desk@example.com")
            }
            Self::Phone => {
                let fits = text.chars().filter(char::is_ascii_digit).count() >= 5
                    && text.chars().all(|it| it.is_ascii_digit() || "+ ()./-".contains(it));
                checked(text, fits, "write a number such as +39 06 000000")
            }
            Self::Country => {
                let fits = code.len() == 2 && code.bytes().all(|byte| byte.is_ascii_alphabetic());
                checked(code, fits, "write its two letters, such as IT")
            }
            Self::VatNumber => Ok(read_vat_number(&text)?),
            Self::Percent => {
                let rate = number::read(text.trim_end_matches(['%', ' ']), 2)?;
                checked(rate.to_string(), (0.into()..=100.into()).contains(&rate), "write 0 to 100")
            }
            Self::Iban => {
                let fits = is_code && (15..=34).contains(&code.len()) && iban_remainder(&code) == 1;
                checked(code, fits, "that is not an IBAN, or one of its characters is wrong")
            }
            Self::Bic => {
                let fits = is_code && [8, 11].contains(&code.len());
                checked(code, fits, "write 8 or 11 letters and digits")
            }
            Self::Account if !text.starts_with(char::is_alphanumeric) => {
                Err("begin with a letter or a digit".to_owned())
            }
            Self::Account => account_name(&text).map(String::from).map_err(|it| it.to_string()),
        }
    }
}

/// ISO 13616's check: the first four characters go last, and letters count from 10.
fn iban_remainder(iban: &str) -> u32 {
    let digits = iban.chars().skip(4).chain(iban.chars().take(4)).filter_map(|it| it.to_digit(36));
    digits.fold(0, |rest, digit| (rest * if digit < 10 { 10 } else { 100 } + digit) % 97)
}
