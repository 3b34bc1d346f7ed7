//! News of what the operator has done: `TradeBustNotification` and `UserNotification`.

use recinto_codec::Message;
use recinto_codec::order_entry::{TradeBustNotification, UserNotification, UserStatus};
use recinto_engine::{FirmId, Party, Standing, Trade};

use super::Replies;
use crate::publish::trade;

impl Replies<'_> {
    pub(super) fn busts(&mut self, busted: &Trade) {
        let stamps = self.unsolicited();
        for fill in [busted.buy, busted.sell] {
            self.send(fill.access, |msg_seq_num, firm_id, out| {
                TradeBustNotification {
                    msg_seq_num,
                    firm_id,
                    book_in: stamps.applied,
                    book_out_time: stamps.applied,
                    oeg_in_from_me: stamps.now,
                    oeg_out_to_member: stamps.now,
                    symbol_index: busted.instrument.0.into(),
                    emm: trade::mechanism(busted),
                    execution_id: busted.id.0.into(),
                    last_traded_px: busted.price.units().into(),
                    last_shares: busted.quantity.0.into(),
                    trade_unique_identifier: trade::code(busted.instrument, busted.id),
                    ..TradeBustNotification::default()
                }
                .encode(out);
            });
        }
    }

    pub(super) fn notify(&mut self, firm: FirmId, party: Party, before: Standing, now: Standing) {
        use UserStatus as Is;
        let mut blank = UserNotification::default();
        let [suspended, unsuspended, killed, revived] = match party {
            Party::Firm(_) => [
                Is::FIRM_SUSPENDED,
                Is::FIRM_SUSPENSION_CLEARED,
                Is::FIRM_KILLED,
                Is::FIRM_KILL_CLEARED,
            ],
            Party::Access(access) => {
                blank.logical_access_id = access.0.into();
                [
                    Is::ACCESS_SUSPENDED,
                    Is::ACCESS_UNSUSPENDED,
                    Is::ACCESS_BLOCKED,
                    Is::ACCESS_UNBLOCKED,
                ]
            }
            Party::Trader(_, code) => {
                blank.execution_within_firm_short_code = code.into();
                [
                    Is::TRADER_SUSPENDED,
                    Is::TRADER_SUSPENSION_CLEARED,
                    Is::TRADER_KILLED,
                    Is::TRADER_KILL_CLEARED,
                ]
            }
            Party::Client(_, code) => {
                blank.client_identification_shortcode = code.into();
                [
                    Is::DEA_SUSPENDED,
                    Is::DEA_SUSPENSION_CLEARED,
                    Is::DEA_KILLED,
                    Is::DEA_KILL_CLEARED,
                ]
            }
        };
        blank.user_status = match (before, now) {
            (_, Standing::Suspended) => suspended,
            (_, Standing::Killed) => killed,
            (_, Standing::ClosingOnly) => Is::ONLY_DECREASING_POSITION,
            (Standing::Killed, _) => revived,
            _ => unsuspended,
        };
        self.send_to_firm(firm, |msg_seq_num, firm_id, out| {
            UserNotification { msg_seq_num, firm_id, ..blank }.encode(out);
        });
    }
}
