//! What a request names, as far as its frame could be read.

use recinto_codec::Message;
use recinto_codec::order_entry::{DeclarationEntry, NewOrder};
use recinto_codec::own::NewParkedOrder;
use recinto_engine::{ClientOrderId, InstrumentId, OrderId, OrderRef};

use super::Request;

impl Request {
    /// The instrument that it is for.
    pub fn instrument(&self) -> Option<InstrumentId> {
        self.echo.symbol_index.get().map(InstrumentId)
    }

    /// The member's name for the order or the declaration that it enters.
    pub fn enters(&self) -> Option<ClientOrderId> {
        let enters = self.is_new_order() || self.template == DeclarationEntry::TEMPLATE;
        self.echo.client_order_id.get().filter(|_| enters).map(ClientOrderId)
    }

    pub(crate) fn is_new_order(&self) -> bool {
        matches!(self.template, NewOrder::TEMPLATE | NewParkedOrder::TEMPLATE)
    }

    /// The earlier order that it is about.
    pub fn target(&self) -> Option<OrderRef> {
        let (id, client_id) = self.echo.subject.names();
        let by_id = id.get().map(|id| OrderRef::Id(OrderId(id)));
        by_id.or(client_id.get().map(|id| OrderRef::Client(ClientOrderId(id))))
    }
}
