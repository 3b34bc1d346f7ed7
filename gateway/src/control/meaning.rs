//! What an operator's words mean to an engine as it stands.

use recinto_engine::{
    AccessId, Engine, Instruction, Intervention, Limits, Market, OrderId, Party, Quantity,
    ReferenceKind, Restriction, Scope, TradeId,
};

use super::context::Context;
use super::words::{Edge, Instruments, Measure, Resumption, Verb, Which, Who};
use super::{Control, Objection, Outcome, queries};
use crate::folder::Filed;
use crate::{Dialect, VenueFolder};

const MAX_NOTICE_BYTES: usize = 500;

impl Control {
    /// Whether it is a command to read the files, which only a running venue can work out.
    pub fn reads_files(&self) -> bool {
        matches!(self.verb, Verb::Reload | Verb::LoadBalances)
    }

    /// What a command to read the files comes to.
    pub(crate) fn edits(&self, files: &VenueFolder, filed: &Filed, engine: &Engine) -> Outcome {
        let statements =
            files.statements(engine).filter(|_| matches!(self.verb, Verb::LoadBalances));
        Outcome::Instructions(files.edits(filed, engine).into_iter().chain(statements).collect())
    }

    /// Works out what to do, or says why it cannot be done. `order` finds an order by its name.
    pub fn resolve(
        &self,
        engine: &Engine,
        order: impl Fn(&str) -> Option<OrderId>,
    ) -> Result<Outcome, Objection> {
        let at = Context { engine, dialect: Dialect::of(engine.rulebook()) };
        let mut outcome = self.meaning(&at, order)?;
        if let Outcome::Instructions(instructions) = &mut outcome {
            let notice = self.notice(&at, instructions.first())?;
            instructions.extend(notice);
        }
        Ok(outcome)
    }

    /// The notice that goes with an instruction: the operator's, or else one that the rules require.
    fn notice(
        &self,
        at: &Context,
        first: Option<&Instruction>,
    ) -> Result<Option<Instruction>, Objection> {
        let Some(Instruction::Intervene(scope, action)) = first else {
            let misplaced =
                self.notice.as_ref().map(|_| "--notice goes only with a command on instruments");
            return misplaced.map_or(Ok(None), |problem| Err(problem.into()));
        };
        let announces = at.engine.rulebook().is_some_and(|it| it.timetable.announce_changes);
        let required = match action {
            Intervention::CircuitBreak(seconds, _) => Some(format!(
                "Circuit breaker: every live order is cancelled, and trading resumes in {seconds} seconds."
            )),
            _ if !announces => None,
            Intervention::Suspend => Some("Trading is suspended.".to_owned()),
            Intervention::Resume => Some("Trading follows the timetable again.".to_owned()),
            Intervention::Extend(seconds) => {
                Some(format!("The next opening or close is put off by {seconds} seconds."))
            }
            Intervention::Close => Some("The session has closed early.".to_owned()),
            Intervention::CloseAt(time) => {
                Some(format!("The session closes at {}.", at.dialect.local(*time).strftime("%T")))
            }
            _ => None,
        };
        let text = self.notice.clone().or(required).map(checked_notice).transpose()?;
        Ok(text.map(|notice| Instruction::Intervene(*scope, notice)))
    }

    fn meaning(
        &self,
        at: &Context,
        order: impl Fn(&str) -> Option<OrderId>,
    ) -> Result<Outcome, Objection> {
        let engine = at.engine;
        let on = |instruments: &Instruments, action| {
            Ok::<_, Objection>(vec![Instruction::Intervene(at.scope(instruments)?, action)])
        };
        let on_one = |symbol: &str, action| {
            Ok::<_, Objection>(vec![Instruction::Intervene(
                Scope::Instrument(at.index(symbol)?),
                action,
            )])
        };
        Ok(Outcome::Instructions(match &self.verb {
            Verb::Status { symbol } => {
                return queries::status(at, symbol.as_deref()).map(Outcome::Answer);
            }
            Verb::Review { symbol, theoretical, firm } => {
                return queries::review(at, symbol, theoretical, *firm).map(Outcome::Answer);
            }
            Verb::Accounts { account } => {
                return queries::accounts(at, *account).map(Outcome::Answer);
            }
            Verb::Treasury(verb) => vec![verb.instruction(at)?],
            Verb::Nodes(_) => return Err("the venue is not a cluster".into()),
            Verb::Reload | Verb::LoadBalances => {
                return Err("only a running venue can reload its files".into());
            }
            Verb::Suspend(instruments) => on(instruments, Intervention::Suspend)?,
            Verb::Call(instruments) | Verb::Resume { instruments, into: Resumption::Call } => {
                on(instruments, Intervention::Call)?
            }
            Verb::Resume { instruments, into: Resumption::CancelOnly } => {
                on(instruments, Intervention::CancelOnly)?
            }
            Verb::Resume { instruments, into: Resumption::Continuous } => {
                on(instruments, Intervention::Resume)?
            }
            Verb::Extend { instruments, minutes, seconds } => {
                on(instruments, Intervention::Extend(length(*minutes, *seconds).unwrap_or(0)))?
            }
            Verb::EndPhase(instruments) => on(instruments, Intervention::EndPhase)?,
            Verb::Close { instruments, at: None } => on(instruments, Intervention::Close)?,
            Verb::Close { instruments, at: Some(time) } => {
                on(instruments, Intervention::CloseAt(at.time_today(time)?))?
            }
            Verb::CircuitBreak { instruments, minutes, seconds, reference } => {
                let longest = engine.rulebook().map(|rulebook| rulebook.controls.longest_break_s);
                let seconds = length(*minutes, *seconds).or(longest).unwrap_or(0);
                let reference = reference.map(|price| at.price(price)).transpose()?;
                on(instruments, Intervention::CircuitBreak(seconds, reference))?
            }
            Verb::CancelAll(instruments) => on(instruments, Intervention::CancelOrders)?,
            Verb::Controls { instruments, collar, fixed, dynamic } => {
                let scope = at.scope(instruments)?;
                let changes = [
                    collar.map(|width| Intervention::EntryCollar(width.0)),
                    fixed.map(|width| Intervention::StaticThreshold(width.0)),
                    dynamic.map(|width| Intervention::DynamicThreshold(width.0)),
                ];
                changes
                    .into_iter()
                    .flatten()
                    .map(|change| Instruction::Intervene(scope, change))
                    .collect()
            }
            Verb::Reference { symbol, price, kind } => {
                let kind = match kind {
                    Which::Close => ReferenceKind::Close,
                    Which::Static => ReferenceKind::Static,
                    Which::Dynamic => ReferenceKind::Dynamic,
                };
                on_one(symbol, Intervention::Reference(kind, at.price(*price)?))?
            }
            Verb::CorporateEvent { symbol, reference } => on_one(
                symbol,
                Intervention::CorporateEvent(reference.map(|price| at.price(price)).transpose()?),
            )?,
            Verb::Notice { text, symbol: Some(symbol), .. } => {
                on_one(symbol, checked_notice(text.clone())?)?
            }
            Verb::Notice { text, group, .. } => {
                vec![Instruction::Intervene(
                    group.map_or(Scope::All, Scope::Group),
                    checked_notice(text.clone())?,
                )]
            }
            Verb::Stress { edge, instruments } => {
                let declared = on(instruments, Intervention::Stress(*edge == Edge::Start))?;
                [declared, on(instruments, edge.notice("Stressed market conditions"))?].concat()
            }
            Verb::Exceptional { edge, instruments, firm } => {
                let mut declared =
                    on(instruments, Intervention::Exceptional(*firm, *edge == Edge::Start))?;
                // The feed never names a member.
                if firm.is_none() {
                    declared.extend(on(instruments, edge.notice("Exceptional circumstances"))?);
                }
                declared
            }
            Verb::List(listing) => vec![Instruction::List(at.instrument(listing)?)],
            Verb::Delist(instruments) => {
                let scope = at.scope(instruments)?;
                let doomed = engine
                    .markets()
                    .map(Market::instrument)
                    .filter(|instrument| scope.covers(instrument));
                let delistings = doomed.map(|instrument| Instruction::Delist(instrument.index));
                on(instruments, Intervention::CancelOrders)?.into_iter().chain(delistings).collect()
            }
            Verb::Cancel { ids } => {
                let id = |name: &String| {
                    order(name).ok_or_else(|| format!("{name:?} is not an order's id"))
                };
                ids.iter()
                    .map(|name| id(name).map(Instruction::CancelOrder))
                    .collect::<Result<_, _>>()?
            }
            Verb::AddMember(admission) => vec![Instruction::Admit(at.member(admission)?)],
            Verb::RemoveMember { access } => vec![Instruction::Revoke(AccessId(*access))],
            Verb::Member { action, party, orders } => {
                vec![Instruction::Restrict(party.party()?, action.restriction(*orders)?)]
            }
            Verb::Limit { access, quantity, value, price, sponsor } => {
                let limits = Limits {
                    max_quantity: quantity.map(Quantity),
                    max_value: *value,
                    max_deviation: *price,
                };
                vec![Instruction::Limit(AccessId(*access), *sponsor, limits)]
            }
            Verb::Trade { symbol, number, remedy } => {
                vec![Instruction::Correct(
                    at.index(symbol)?,
                    TradeId(*number),
                    at.correction(remedy)?,
                )]
            }
        }))
    }
}

fn length(minutes: Option<u16>, seconds: Option<u16>) -> Option<u32> {
    let [whole, part] = [minutes, seconds].map(|given| u32::from(given.unwrap_or(0)));
    minutes.or(seconds).map(|_| 60 * whole + part)
}

fn checked_notice(text: String) -> Result<Intervention, String> {
    let fits = (1..=MAX_NOTICE_BYTES).contains(&text.len()).then_some(Intervention::Notice(text));
    fits.ok_or_else(|| format!("a notice has 1 to {MAX_NOTICE_BYTES} bytes"))
}

impl Edge {
    fn notice(self, conditions: &str) -> Intervention {
        let verb = if self == Self::Start { "begun" } else { "ended" };
        Intervention::Notice(format!("{conditions} have {verb}."))
    }
}

impl Who {
    fn party(&self) -> Result<Party, String> {
        Ok(match (self.firm, self.trader, self.client) {
            (Some(firm), Some(trader), _) => Party::Trader(firm, trader),
            (Some(firm), _, Some(client)) => Party::Client(firm, client),
            (Some(firm), ..) => Party::Firm(firm),
            (None, ..) => Party::Access(AccessId(self.access.ok_or("name a firm or an access")?)),
        })
    }
}

impl Measure {
    fn restriction(self, orders: Option<u32>) -> Result<Restriction, String> {
        Ok(match self {
            Self::Cap => Restriction::Cap(orders),
            _ if orders.is_some() => return Err("--orders goes only with `cap`".to_owned()),
            Self::Suspend => Restriction::Suspend,
            Self::Kill => Restriction::Kill,
            Self::ClosingOnly => Restriction::ClosingOnly,
            Self::Reinstate => Restriction::Reinstate,
            Self::CancelOrders => Restriction::CancelOrders,
        })
    }
}
