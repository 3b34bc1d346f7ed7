//! A live ladder in the terminal.

use std::io::{self, IsTerminal, Write};

use crossterm::style::{Print, Stylize};
use crossterm::terminal::{
    Clear, ClearType, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{cursor, execute, queue};
use recinto_client::{Book, Level, Side};

use super::{DEPTH, Watch, phase};
use crate::show::Output;

const BAR_WIDTH: usize = 10;
const OTHER_INSTRUMENTS: usize = 5;
const SCENE_LINES: usize = 10;

/// The terminal's alternate screen, given back when this is dropped.
pub(crate) struct Screen(());

impl Screen {
    /// Takes over the terminal, if the output is for people and goes to one.
    pub(crate) fn open(output: &mut Output) -> io::Result<Option<Self>> {
        if output.is_json() || !io::stdout().is_terminal() {
            return Ok(None);
        }
        output.flush()?;
        execute!(io::stdout(), EnterAlternateScreen, DisableLineWrap, cursor::Hide)?;
        Ok(Some(Self(())))
    }

    /// `scene` is a caption and the lines under it, which take the other instruments' place.
    pub(crate) fn draw(
        &mut self,
        title: &str,
        watch: &Watch,
        scene: &[String],
        footer: &str,
    ) -> io::Result<()> {
        let time = watch.dialect.local(watch.time).strftime("%a %F %T").to_string();
        let state = if watch.is_in_sync() {
            time.dim()
        } else {
            "waiting for the feed, or for a snapshot".to_owned().yellow()
        };
        let title = title.lines().map(|line| format!(" {}", line.bold()));
        let mut lines = Vec::from_iter(title.chain([format!(" {state}")]));
        let mut instruments = watch.symbols.keys().copied();
        if let Some(first) = instruments.next() {
            lines.extend(ladder(watch, first));
        }
        lines.push(String::new());
        if let Some((caption, said)) = scene.split_first() {
            lines.push(format!(" {}", caption.as_str().bold()));
            lines.extend_from_slice(&said[said.len().saturating_sub(SCENE_LINES)..]);
        } else {
            lines.extend(instruments.take(OTHER_INSTRUMENTS).map(|other| headline(watch, other)));
        }
        let Watch { trades, packets, missed, .. } = watch;
        let counts =
            format!(" {trades} trades, {packets} feed packets, {missed} missed. Ctrl-C ends.");
        lines.extend([String::new(), format!(" {footer}"), counts.dim().to_string()]);

        let mut frame = Vec::new();
        for (row, line) in (0..).zip(lines) {
            queue!(frame, cursor::MoveTo(0, row), Print(line), Clear(ClearType::UntilNewLine))?;
        }
        queue!(frame, Clear(ClearType::FromCursorDown))?;
        io::stdout().write_all(&frame).and_then(|()| io::stdout().flush())
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // If the terminal has gone, there is nothing to give back.
        let _ = execute!(io::stdout(), cursor::Show, EnableLineWrap, LeaveAlternateScreen);
    }
}

fn levels(watch: &Watch, instrument: u32, side: Side) -> Vec<Level> {
    watch.book(instrument).into_iter().flat_map(|book| book.levels(side)).take(DEPTH).collect()
}

/// An instrument's best prices and last trade.
fn headline(watch: &Watch, instrument: u32) -> String {
    let best = |side| levels(watch, instrument, side).first().map(|level| watch.price(level.price));
    let last =
        watch.book(instrument).and_then(Book::last_price).map(|last| watch.price(Some(last)));
    let [bid, offer, last] =
        [best(Side::BUY), best(Side::SELL), last].map(|price| price.unwrap_or("-".into()));
    let book = watch.book(instrument);
    let indicative = book
        .and_then(Book::indicative)
        .map(|entry| format!("{:?}@{}", entry.quantity, watch.price(entry.price.get())));
    let state = format!(
        "{} {}",
        book.and_then(Book::state).map_or("", phase),
        indicative.unwrap_or_default()
    );
    let state = if state.starts_with("continuous") { state.dim() } else { state.yellow() };
    let symbol = format!("{:<8}", watch.symbol(instrument)).bold();
    format!(" {symbol} bid {bid:>7}  offer {offer:>7}  last {last:>7}  {state}")
}

/// Bids and offers side by side, then the latest trades.
fn ladder(watch: &Watch, instrument: u32) -> Vec<String> {
    let [bids, offers] = [Side::BUY, Side::SELL].map(|side| levels(watch, instrument, side));
    let largest = bids.iter().chain(&offers).map(|level| level.quantity).max().unwrap_or(1);
    let cells = |level: Option<&Level>| {
        level.map_or_else(Default::default, |level| {
            let bar =
                "▪".repeat(
                    (BAR_WIDTH as f64 * level.quantity as f64 / largest as f64).ceil() as usize
                );
            (bar, level.quantity.to_string(), watch.price(level.price))
        })
    };
    let heading = format!("{:>17} {:>8} {:<8} {:<17}latest trades", "size", "bid", "offer", "size");
    let rows = (0..DEPTH).map(|row| {
        let (bar, size, price) = cells(bids.get(row));
        let bid = format!("{bar:>BAR_WIDTH$} {size:>6} {price:>8}").green();
        let (bar, size, price) = cells(offers.get(row));
        let offer = format!("{price:<8} {size:<6}{bar:<BAR_WIDTH$}").red();
        let trade = watch.tape.get(row).map(|print| {
            let (time, symbol) = (watch.dialect.local(print.time), watch.symbol(print.instrument));
            let price = watch.price(Some(print.price));
            format!("{} {symbol:<5} {:>4}@{price}", time.strftime("%T"), print.quantity)
        });
        format!("{bid} {offer} {}", trade.unwrap_or_default())
    });
    [headline(watch, instrument), String::new(), heading.dim().to_string()]
        .into_iter()
        .chain(rows)
        .collect()
}
