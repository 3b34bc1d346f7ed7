//! Turns a test about buying into the same test about selling.
//!
//! Commands are reflected on their way in and events on their way out, so the test reads the same
//! lines while the engine runs its other side.

use recinto_engine::*;

use super::price;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Mirror {
    #[default]
    AsWritten,
    /// Sides are swapped, and 10.01 becomes 9.99.
    Reflected,
}

impl Mirror {
    pub(super) fn command(self, mut command: Command) -> Command {
        match &mut command {
            Command::New(new) => self.terms(&mut new.side, &mut new.price),
            Command::Modify(Modify { target, price, .. }) => {
                target.side = target.side.map(|side| self.side(side));
                *price = price.map(|price| self.price(price));
            }
            Command::Cancel(Cancel(Target { side, .. }))
            | Command::MassCancel(MassCancel { side, .. }) => {
                *side = side.map(|side| self.side(side));
            }
            _ => {}
        }
        command
    }

    pub(super) fn event(self, mut event: Event) -> Event {
        match &mut event {
            Event::Accepted(order) | Event::Modified(order) | Event::Cancelled(order, _) => {
                *order = self.order(*order);
            }
            Event::Trade(trade) => {
                trade.price = self.price(trade.price);
                trade.aggressor = trade.aggressor.map(|side| self.side(side));
                [trade.buy, trade.sell] = Side::BOTH.map(|side| *trade.fill(self.side(side)));
            }
            Event::Book(
                BookChange::Added { quote, .. }
                | BookChange::Reduced { quote, .. }
                | BookChange::Removed(quote),
            ) => self.terms(&mut quote.side, &mut quote.price),
            _ => {}
        }
        event
    }

    pub(super) fn order(self, mut order: Order) -> Order {
        self.terms(&mut order.side, &mut order.price);
        order
    }

    pub(super) fn side(self, side: Side) -> Side {
        match self {
            Self::AsWritten => side,
            Self::Reflected => side.opposite(),
        }
    }

    fn price(self, written: Price) -> Price {
        match self {
            Self::AsWritten => written,
            Self::Reflected => Price::new(2 * price("10").units() - written.units()),
        }
    }

    fn terms(self, side: &mut Side, price: &mut Option<Price>) {
        *side = self.side(*side);
        *price = price.map(|price| self.price(price));
    }
}
