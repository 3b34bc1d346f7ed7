//! The requests that await their answers.

use std::collections::VecDeque;

use recinto_codec::order_entry::{AckType, TechnicalReject};

use crate::{Intent, Reply, Request};

/// Oldest first, which is also the order of their ids, of their numbers and of their answers.
#[derive(Debug, Default)]
pub(super) struct Pending(VecDeque<Request>);

/// How a reply bears on the pending requests.
#[derive(Debug, Default)]
pub(super) struct Bearing {
    /// How many of the oldest it shows to have been passed over by the venue.
    pub(super) skipped: usize,
    /// Where the one that it settles is, once those are gone.
    pub(super) settles: Option<usize>,
}

impl Pending {
    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &Request> {
        self.0.iter()
    }

    pub(super) fn push(&mut self, request: Request) {
        self.0.push_back(request);
    }

    pub(super) fn take(&mut self, at: usize) -> Option<Request> {
        self.0.remove(at)
    }

    /// Takes those with a higher `clMsgSeqNum`.
    pub(super) fn take_after(&mut self, number: u32) -> VecDeque<Request> {
        self.0.split_off(self.0.partition_point(|request| request.number <= number))
    }

    pub(super) fn bearing(&self, reply: &Reply) -> Bearing {
        let (id, is_last) = match reply {
            Reply::Ack(ack) => (ack.client_order_id, ack.ack_type != AckType::OWNERSHIP_REQUEST),
            Reply::Kill(kill) => (kill.client_order_id, true),
            // A request that the venue could not read has no id to repeat.
            Reply::Reject(reject) if reject.client_order_id.get().is_none() => {
                return in_turn(self.custom(reject.rejected_message_id.get()));
            }
            Reply::Reject(reject) => (reject.client_order_id, true),
            Reply::MassCancelAck(ack) => {
                (ack.client_order_id, ack.total_affected_orders.raw() >= 0)
            }
            Reply::OwnershipRequestAck(ack) => {
                (ack.client_order_id, ack.total_affected_orders.raw() >= 0)
            }
            Reply::RequestAck(ack) => (ack.client_order_id, true),
            Reply::DeclarationEntryAck(ack) => (ack.client_order_id, true),
            Reply::DeclarationEntryReject(reject) => (reject.client_order_id, true),
            Reply::DeclarationNotice(notice) => {
                let named = Some(notice.declaration_id.raw());
                return in_turn(self.0.iter().position(|it| it.intent.declaration() == named));
            }
            // It overtakes the answers to earlier requests, so it says nothing of them.
            Reply::TechnicalReject(reject) => {
                return Bearing { skipped: 0, settles: self.refused(reject) };
            }
            _ => return Bearing::default(),
        };
        match id.get().and_then(|id| self.find(id)) {
            Some(skipped) => Bearing { skipped, settles: is_last.then_some(0) },
            None => Bearing::default(),
        }
    }

    fn find(&self, id: i64) -> Option<usize> {
        if self.0.front()?.id == id {
            return Some(0);
        }
        self.0.binary_search_by_key(&id, |request| request.id).ok()
    }

    fn refused(&self, reject: &TechnicalReject) -> Option<usize> {
        match reject.rejected_client_message_sequence_number.get() {
            Some(number) => self.0.binary_search_by_key(&number, |request| request.number).ok(),
            None => self.custom(reject.rejected_message_id.get()),
        }
    }

    /// The oldest request of the caller's own making that has this template.
    fn custom(&self, sent: Option<u16>) -> Option<usize> {
        self.0.iter().position(
            |request| matches!(request.intent, Intent::Custom { template, .. } if template == sent),
        )
    }
}

/// A reply that names no request is taken only for the one whose turn it is.
fn in_turn(found: Option<usize>) -> Bearing {
    Bearing { skipped: 0, settles: found.filter(|&at| at == 0) }
}
