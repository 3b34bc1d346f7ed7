//! `members.csv`.

use std::net::IpAddr;
use std::path::Path;

use hashbrown::HashMap;
use ipnet::IpNet;
use recinto_engine::{
    AccessId, ClearingHouse, DropCopy, Engine, Lei, Limits, Member, Quantity, Rulebook,
};

use super::{Cell, FileError, Partitions, Table, accounts};

const OPTIONAL: [&str; 15] = [
    "partition",
    "account",
    "profile",
    "role",
    "allow",
    "rate",
    "drop_copy",
    "covers",
    "clearer",
    "clearing_house",
    "lei",
    "sponsor",
    "max_quantity",
    "max_value",
    "max_deviation",
];

pub(super) fn read(
    path: &Path,
    rulebook: &Rulebook,
    partitions: &mut Partitions,
) -> Result<Vec<Member>, FileError> {
    let table =
        Table::read_own(path, &["access", "firm"], &OPTIONAL)?.at_most(Engine::MAX_ACCESSES)?;
    let (mut members, mut taken, mut leis) = (Vec::new(), HashMap::new(), HashMap::new());
    for row in table.rows() {
        let row = row?;
        let cell = row.required("access")?;
        let id = AccessId(cell.whole(0, u32::MAX - 1)?);
        if let Some(first) = taken.insert(id, row.number()) {
            return Err(cell.error(format_args!("row {first} has it too; give each its own")));
        }
        let mut member = Member::new(id, row.required("firm")?.code()?);
        member.account = row.read("account", accounts::name)?;
        member.profile = row.read("profile", Cell::keyword)?;
        member.role = row.read("role", Cell::keyword)?.unwrap_or_default();
        member.allow = row.read("allow", networks)?.unwrap_or_default();
        member.sponsor = row.read("sponsor", Cell::code)?;
        member.clearer = row.read("clearer", Cell::code)?;
        member.clearing_house = row.read("clearing_house", |cell| {
            clearing_house(rulebook, cell.text()).map_err(|problem| cell.error(problem))
        })?;
        if let Some(cell) = row.optional("lei") {
            let given = lei(cell.text()).map_err(|problem| cell.error(problem))?;
            let (known, first) = *leis.entry(member.firm).or_insert((given, row.number()));
            if known != given {
                return Err(cell.error(format_args!("row {first} gives this firm another")));
            }
        }
        member.rate = row.read("rate", |cell| cell.whole(1, Member::MAX_RATE))?;
        member.drop_copy = row.read("drop_copy", |cell| {
            drop_copy(cell.text()).map_err(|problem| cell.error(problem))
        })?;
        if let Some(cell) = row.optional("covers") {
            let copy = member.drop_copy.as_mut();
            copy.ok_or_else(|| {
                cell.error("only a drop copy covers accesses; fill in `drop_copy`")
            })?
            .covers = accesses(cell)?;
        }
        member.limits = Limits {
            max_quantity: row.read("max_quantity", |cell| cell.whole(1, u64::MAX))?.map(Quantity),
            max_value: row.read("max_value", |cell| cell.whole(1, u64::MAX))?,
            max_deviation: row.read("max_deviation", Cell::percent)?,
        };
        partitions.accesses.extend(Partitions::of(&row)?.map(|it| (id, it)));
        members.push(member);
    }
    for member in &mut members {
        member.lei = leis.get(&member.firm).map(|&(lei, _)| lei);
    }
    members.sort_unstable_by_key(|member| member.access);
    Ok(members)
}

/// What a drop copy takes, from the words for it.
pub(crate) fn drop_copy(words: &str) -> Result<DropCopy, &'static str> {
    let mut copy = DropCopy::default();
    for word in words
        .split(|it: char| it.is_whitespace() || ",;".contains(it))
        .filter(|word| !word.is_empty())
    {
        match &*word.to_lowercase() {
            "trades" => copy.trades = true,
            "orders" => copy.orders = true,
            "declarations" => copy.declarations = true,
            _ => return Err("write any of trades, orders and declarations"),
        }
    }
    Ok(copy)
}

/// One of the rulebook's clearing houses, in any case.
pub(crate) fn clearing_house(rulebook: &Rulebook, name: &str) -> Result<ClearingHouse, String> {
    let houses = &rulebook.settlement.clearing_houses;
    houses.iter().find(|house| house.as_str().eq_ignore_ascii_case(name)).copied().ok_or_else(
        || {
            let names = Vec::from_iter(houses.iter().map(ClearingHouse::as_str));
            format!(
                "write one of the rulebook's `settlement.clearing_houses`: [{}]",
                names.join(", ")
            )
        },
    )
}

/// A legal entity identifier. Read as a number, with A to Z as 10 to 35, it leaves 1 over 97.
pub(crate) fn lei(text: &str) -> Result<Lei, &'static str> {
    const FORM: &str = "write an LEI: 20 letters and digits";
    let remainder = text.chars().try_fold(0, |remainder, letter| {
        let value = letter.to_digit(36)?;
        Some((remainder * if value < 10 { 10 } else { 100 } + value) % 97)
    });
    match remainder.filter(|_| text.len() == 20) {
        Some(1) => text.to_ascii_uppercase().parse().map_err(|_| FORM),
        Some(_) => Err("its last two digits do not check; look for a slip in this LEI"),
        None => Err(FORM),
    }
}

pub(super) fn accesses(cell: Cell) -> Result<Vec<AccessId>, FileError> {
    let numbers = cell.words().map(|word| word.parse().map(AccessId));
    numbers
        .collect::<Result<_, _>>()
        .map_err(|_| cell.error("write accesses such as 1 2, between spaces"))
}

fn networks(cell: Cell) -> Result<Vec<IpNet>, FileError> {
    let network = |word: &str| word.parse().or_else(|_| word.parse::<IpAddr>().map(IpNet::from));
    let networks: Result<Vec<IpNet>, _> = cell.words().map(network).collect();
    networks
        .map_err(|_| cell.error("write addresses or networks such as 10.1.0.0/16, between spaces"))
}
