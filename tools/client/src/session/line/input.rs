//! What each message from the venue does to a line.

use std::ops::RangeInclusive;

use bytes::Buf;
use recinto_codec::order_entry::{
    Heartbeat, Logon, LogonAck, LogonReject, LogonRejectCode, Logout, LogoutReason,
    TechnicalReject, TestRequest,
};
use recinto_codec::{DecodeError, Frame, Message};

use super::{Count, Line, Place, Signal, State};
use crate::Disconnection;

const UNNUMBERED: RangeInclusive<u16> = Logon::TEMPLATE..=TechnicalReject::TEMPLATE;

/// A frame, as far as the session layer reads it.
enum Inbound {
    Welcome(LogonAck),
    Refusal(LogonReject),
    Farewell(LogoutReason),
    Probe,
    Heartbeat,
    Unnumbered,
    Numbered { number: u32, stamp: Option<u64> },
}

impl Inbound {
    fn read(frame: &Frame, stamp: fn(&Frame) -> Option<u64>) -> Result<Self, DecodeError> {
        Ok(match frame.template().filter(|template| UNNUMBERED.contains(template)) {
            None => {
                let number = *frame.body().first_chunk().ok_or(DecodeError::Truncated)?;
                Self::Numbered { number: u32::from_le_bytes(number), stamp: stamp(frame) }
            }
            Some(LogonAck::TEMPLATE) => Self::Welcome(*frame.decode()?),
            Some(LogonReject::TEMPLATE) => Self::Refusal(*frame.decode()?),
            Some(Logout::TEMPLATE) => Self::Farewell(frame.decode::<Logout>()?.log_out_reason_code),
            Some(TestRequest::TEMPLATE) => Self::Probe,
            Some(Heartbeat::TEMPLATE) => Self::Heartbeat,
            Some(_) => Self::Unnumbered,
        })
    }
}

impl Line {
    /// The next change or new message. A message that `read` cannot read is asked for again.
    pub(in crate::session) fn poll<T>(
        &mut self,
        read: impl Fn(&Frame) -> Result<T, DecodeError>,
    ) -> Option<Signal<T>> {
        self.inbox.advance(std::mem::take(&mut self.delivered));
        loop {
            if let Some(change) = self.changes.pop_front() {
                return Some(Signal::Change(change));
            }
            let outcome = match Frame::split(&self.inbox) {
                Ok(Some(_)) => self.take_frame(&read),
                Ok(None) => Err(self.input_ended?),
                Err(error) => Err(error.into()),
            };
            match outcome {
                Ok(Some(message)) => return Some(Signal::Message(message)),
                Ok(None) => {}
                Err(why) => self.fail(why),
            }
        }
    }

    pub(super) fn last_seen(&self) -> u32 {
        self.place.map_or(0, |place| place.last_seen)
    }

    fn take_frame<T>(
        &mut self,
        read: impl Fn(&Frame) -> Result<T, DecodeError>,
    ) -> Result<Option<T>, Disconnection> {
        let frame = Frame::split(&self.inbox)?.ok_or(DecodeError::Truncated)?;
        let (inbound, length) = (Inbound::read(&frame, self.service.stamp)?, frame.bytes().len());
        match (self.state, &inbound) {
            (
                State::Open { .. } | State::Leaving { .. },
                Inbound::Numbered { .. } | Inbound::Unnumbered,
            ) => {
                let message = read(&frame)?;
                if let Inbound::Numbered { number, stamp } = inbound {
                    expect(number, self.last_seen())?;
                    if stamp.is_some_and(|stamp| self.former_first == Some((number, stamp))) {
                        self.end(Disconnection::Rewound);
                        return Ok(None);
                    }
                    self.first = self.first.or(stamp.map(|stamp| (number, stamp)));
                    self.place.get_or_insert_default().advance(stamp);
                    self.backoff.reset();
                }
                self.delivered = length;
                return Ok(Some(message));
            }
            // The greeting has come, and is delivered next.
            (State::Checking { last_request, .. }, Inbound::Numbered { .. })
                if self.last_seen() == 0 =>
            {
                self.open(last_request);
            }
            _ => {
                self.inbox.advance(length);
                self.follow(inbound)?;
            }
        }
        Ok(None)
    }

    /// Acts on a message that is for the line alone.
    fn follow(&mut self, inbound: Inbound) -> Result<(), Disconnection> {
        let place = self.place.unwrap_or_default();
        match (self.state, inbound) {
            (State::LoggingOn { .. }, Inbound::Welcome(ack)) => {
                self.check_on(place.resend_after, ack.last_cl_msg_seq_num.get().unwrap_or(0));
            }
            (State::Counting { .. } | State::LoggingOn { .. }, Inbound::Refusal(refusal)) => {
                self.refused(&refusal)?;
            }
            (
                State::Checking { checked, last_request, .. },
                Inbound::Numbered { number, stamp },
            ) => {
                expect(number, checked)?;
                if place.recognises(number, stamp) {
                    self.check_on(number, last_request);
                } else {
                    self.start_again();
                }
            }
            (state, Inbound::Farewell(reason)) => {
                let whole = matches!(state, State::Open { .. } | State::Leaving { .. });
                if whole && reason == LogoutReason::END_OF_DAY {
                    self.begin_day(false);
                }
                return Err(Disconnection::LoggedOut(reason));
            }
            (State::Open { .. } | State::Checking { .. }, Inbound::Probe) => self.beat(),
            (State::Open { .. }, Inbound::Heartbeat) => self.backoff.reset(),
            (_, Inbound::Probe | Inbound::Heartbeat) => {}
            _ => return Err(Disconnection::OutOfTurn),
        }
        Ok(())
    }

    /// Opens the line once all that was seen before has been compared. With nothing seen it waits
    /// for the greeting, without which a request could not be told from one of another day.
    fn check_on(&mut self, checked: u32, last_request: u32) {
        if checked >= self.last_seen().max(self.service.greets.into()) {
            self.open(last_request);
        } else {
            self.state = State::Checking { deadline: self.deadline(), checked, last_request };
        }
    }

    fn refused(&mut self, refusal: &LogonReject) -> Result<(), Disconnection> {
        let (code, sent) = (refusal.logon_reject_code, refusal.last_msg_seq_num.get().unwrap_or(0));
        match code {
            LogonRejectCode::INVALID_SEQUENCE_NUMBER if sent < self.last_seen() => {
                self.count = Count::Optional;
                self.start_again();
            }
            LogonRejectCode::INVALID_SEQUENCE_NUMBER
                if matches!(self.state, State::Counting { .. }) =>
            {
                self.place.get_or_insert(Place::after(sent));
                self.count = Count::Taken;
                self.hang_up(State::Resting { until: self.now });
            }
            LogonRejectCode::ALREADY_LOGGED_ON | LogonRejectCode::SYSTEM_UNAVAILABLE => {
                return Err(Disconnection::Refused(code));
            }
            _ => self.end(Disconnection::Refused(code)),
        }
        Ok(())
    }
}

fn expect(received: u32, last: u32) -> Result<(), Disconnection> {
    if last.checked_add(1) == Some(received) {
        return Ok(());
    }
    Err(Disconnection::Gap { expected: last.saturating_add(1), received })
}
