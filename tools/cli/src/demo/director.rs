//! Plays a story: skips the clock to each scene, and gives its cues.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry::{Occupied, Vacant};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Parser;
use recinto_client::Login;
use recinto_engine::{Date, Timestamp};
use recinto_gateway::{Dialect, Rehearsal, Venue, VenueFolder, control};
use serde_json::{Value, json};

use super::desk::firm;
use super::stories::{OPERATOR, Scene, Story};
use super::{FIRST_DAY, Mood};
use crate::interrupt::Interrupt;
use crate::show::Line;
use crate::trade::{Desk, Entry, Words};

const DEFAULT_SCENE: Duration = Duration::from_secs(6);
/// The most of the venue's time that a scene takes, which keeps it clear of the next.
const SCENE_S: f64 = 30.0;
/// At more than this, a warning could lapse before it is confirmed.
const FASTEST: f64 = 5.0;

/// A line of the story as it is told.
pub(super) struct Remark {
    pub(super) text: String,
    pub(super) json: Value,
    pub(super) begins_scene: bool,
}

pub(super) struct Director<'a> {
    story: &'static Story,
    folder: &'a VenueFolder,
    dialect: Dialect,
    scene_lasts: Duration,
    repeats: bool,
    /// How many scenes have begun, and when the latest did.
    played: (usize, Instant),
    /// The actors that are logged on.
    on_stage: BTreeMap<u32, Desk<Vec<Entry>>>,
    /// The number of the latest top-up or invoice.
    latest_id: u64,
}

impl<'a> Director<'a> {
    /// A story that fits into `seconds`. Without a limit, it is told again each week.
    pub(super) fn new(
        story: &'static Story,
        folder: &'a VenueFolder,
        seconds: Option<u32>,
    ) -> Self {
        let share = |seconds| Duration::from_secs(u64::from(seconds)) / story.scenes.len() as u32;
        Self {
            story,
            folder,
            dialect: Dialect::of(Some(&folder.rulebook)),
            scene_lasts: seconds.map_or(DEFAULT_SCENE, share),
            repeats: seconds.is_none(),
            played: (0, Instant::now()),
            on_stage: BTreeMap::new(),
            latest_id: 0,
        }
    }

    pub(super) fn rehearsal(&self) -> Result<Rehearsal> {
        let speed = (SCENE_S / self.scene_lasts.as_secs_f64()).min(FASTEST);
        Ok(Rehearsal { start_at: Some(self.scene(0)?.1), speed })
    }

    /// Begins the next scene if it is due, and tells what has been said since the last call. Once the
    /// story is over, there is nothing to tell.
    pub(super) fn direct(
        &mut self,
        venue: &Venue,
        mood: &Mood,
        interrupt: &Interrupt,
    ) -> Result<Option<Vec<Remark>>> {
        let (mut told, (count, began)) = (Vec::new(), self.played);
        if count == 0 || began.elapsed() >= self.scene_lasts {
            if count == self.story.scenes.len() && !self.repeats {
                return Ok(None);
            }
            let (scene, time) = self.scene(count)?;
            self.played = (count + 1, Instant::now());
            if self.dialect.date_at(time) != self.dialect.date_at(venue.time()) {
                // The day's end would close their sessions.
                for desk in std::mem::take(&mut self.on_stage).into_values() {
                    desk.close()?;
                }
            }
            venue.skip_to(time);
            mood.set_raised(scene.is_raised);
            // Its answer shows that the venue has caught up with its clock.
            self.operate("status")?;
            let text = format!("{}  {}", self.dialect.local(time).strftime("%a %R"), scene.caption);
            let json =
                json!({ "event": "scene", "time": self.dialect.time(time), "text": scene.caption });
            told.push(Remark { text, json, begins_scene: true });
            for &(who, line) in scene.cues {
                self.hear(&mut told)?;
                self.cue(who, line, venue, interrupt, &mut told)?;
            }
        }
        self.hear(&mut told)?;
        Ok(Some(told))
    }

    /// The scene at this position in the endless run, and its time.
    fn scene(&self, count: usize) -> Result<(&'static Scene, Timestamp)> {
        let scenes = self.story.scenes;
        let (week, scene) = (count / scenes.len(), &scenes[count % scenes.len()]);
        let monday = Dialect::read_date(FIRST_DAY).context("the demo's first day is a date")?;
        let date = self.dialect.date(Date(monday.0 + 7 * u16::try_from(week)? + scene.at.0));
        let time = self.dialect.read_time(&format!("{date} {}", scene.at.1));
        Ok((scene, time.context("the demo has run out of calendar")?))
    }

    fn cue(
        &mut self,
        who: u32,
        line: &str,
        venue: &Venue,
        interrupt: &Interrupt,
        told: &mut Vec<Remark>,
    ) -> Result<()> {
        let quiet = self.folder.instruments.get(self.story.busy).map_or("", |it| &it.symbol);
        let line = line.replace("ID", &self.latest_id.to_string()).replace("QUIET", quiet);
        told.push(remark(who, format!("> {line}"), json!({ "event": "cue", "command": line })));
        // In a later week a holiday may spoil a cue, and the show goes on.
        let outcome = match who {
            OPERATOR => self.operate(&line).map(|answers| {
                let headline = answers.into_iter().take(1);
                told.extend(
                    headline.map(|it| remark(who, Line::from_object(it.clone()).gist(), it)),
                );
            }),
            access => {
                let desk = match self.on_stage.entry(access) {
                    Occupied(desk) => desk.into_mut(),
                    Vacant(place) => {
                        let login = Login::new(access, &firm(access));
                        let desk = place.insert(Desk::open(
                            self.folder,
                            &[venue.address()],
                            login,
                            Vec::new(),
                        )?);
                        desk.audience.clear();
                        desk
                    }
                };
                desk.act(Words::try_parse_from(line.split(' '))?)
                    .and_then(|()| desk.settle(interrupt))
            }
        };
        if let Err(mistake) = outcome {
            let reason = mistake.to_string();
            told.push(remark(who, reason.clone(), json!({ "event": "mistake", "reason": reason })));
        }
        Ok(())
    }

    fn operate(&self, line: &str) -> Result<Vec<Value>> {
        let words: Vec<_> = line.split(' ').map(str::to_owned).collect();
        Ok(control(&self.folder.path, "demo", &words)?)
    }

    /// Collects what the actors have been told.
    fn hear(&mut self, told: &mut Vec<Remark>) -> Result<()> {
        for (&access, desk) in &mut self.on_stage {
            desk.listen(Duration::ZERO)?;
            for entry in desk.audience.drain(..) {
                let json = entry.to_json();
                self.latest_id = json["id"].as_u64().unwrap_or(self.latest_id);
                told.push(remark(access, entry.to_string(), json));
            }
        }
        Ok(())
    }
}

fn remark(who: u32, text: String, mut json: Value) -> Remark {
    let name = if who == OPERATOR { "operator".to_owned() } else { format!("member {who}") };
    json["member"] = (who != OPERATOR).then_some(who).into();
    Remark { text: format!("  {name:<10} {text}"), json, begins_scene: false }
}
