use std::path::Path;

use anyhow::{Result, bail};
use clap::Args;
use recinto_engine::{ClientOrderId, Date, FirmId, OrderId};
use recinto_gateway::Moment;

use crate::history::{Selection, Walk, When};
use crate::show::{Biographer, Output, Print, Wanted};

/// Tell an order's whole life, with the reason for each step
#[derive(Args)]
#[command(after_help = "Examples:
  recinto replay venue order 86058
  recinto replay venue order --firm 12 --client-id 17")]
pub(super) struct Order {
    /// The venue's id for it
    #[arg(required_unless_present = "firm", conflicts_with_all = ["firm", "from"])]
    id: Option<u64>,
    /// The firm that entered it
    #[arg(long, value_parser = FirmId::padded, requires = "client_id")]
    firm: Option<FirmId>,
    /// That firm's id for it. Every order that has had this id is told
    #[arg(long, value_name = "N", requires = "firm", allow_negative_numbers = true)]
    client_id: Option<i64>,
    /// With --firm, begin at this local time, or sequence number
    #[arg(long, value_name = "WHEN")]
    from: Option<When>,
}

impl Order {
    pub(super) fn run(self, dir: &Path, output: &mut Output) -> Result<()> {
        let (wanted, from) = match (self.id, self.firm.zip(self.client_id)) {
            // An id ends in the date of its entry.
            (Some(id), _) => {
                (Wanted::Id(OrderId(id)), Some(Moment::Time(Date(id as u16).midnight())))
            }
            (_, Some((firm, id))) => {
                let [from] = When::resolve([&self.from], None, dir, output)?;
                (Wanted::Client(firm, ClientOrderId(id)), from)
            }
            _ => bail!("name an order"),
        };
        let mut walk = Walk::between(dir, from, None)?;
        let (begins, time) = (walk.replay.commands(), walk.time());
        if begins > 0 && from.is_none_or(|from| from.precedes(begins, time)) {
            tracing::warn!("the journal is pruned up to {}", walk.dialect.time(time));
        }
        let period = Selection::new(from, None, None, walk.replay.engine());
        let mut biographer = Biographer::new(wanted, walk.replay.engine());
        let mut is_found = false;
        walk.finish(output, |applied, dialect, output| {
            for (time, step) in biographer.follow(applied, dialect) {
                if period.has_begun(applied.sequence, time) {
                    is_found = true;
                    step.with("sequence", applied.sequence).print(dialect, time, output)?;
                }
            }
            Ok(())
        })?;
        for line in biographer.still_open(walk.replay.engine(), &walk.dialect) {
            is_found = true;
            line.print(&walk.dialect, walk.time(), output)?;
        }
        if is_found { Ok(()) } else { bail!("the journal has no {wanted}") }
    }
}
