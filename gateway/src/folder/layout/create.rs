//! Writing the folders of a cluster, or of partitions.

use std::fs;
use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};

use recinto_cluster::Key;
use recinto_engine::Rulebook;
use recinto_journal::Reader;
use toml_edit::{Array, DocumentMut, InlineTable, Item, Table, Value};

use super::Layout;
use crate::folder::partitions::{MAX_PARTITION, SPLIT_COVER};
use crate::folder::{
    FeedSettings, FileError, INSTRUMENTS, OrderEntrySettings, SETTINGS, Settings, VenueFolder,
    rules, samples,
};
use crate::table::read_text;
use crate::{Error, upkeep};

/// What each further node adds to every port, and each further partition.
const NODE_STEP: u16 = 10;
const PARTITION_STEP: u16 = 1_000;
/// The port for other nodes is so far above that for order entry.
const LINK_STEP: u16 = 2;
const NOTES: &str = include_str!("../../../templates/cluster.toml");

impl Layout {
    /// Writes a new venue in `path`, and returns each folder that is to be served.
    pub fn create(self, path: &Path, rulebook: &str) -> Result<Vec<PathBuf>, Error> {
        let files =
            samples::of(rulebook).ok_or_else(|| FileError::new(path, rules::unknown(rulebook)))?;
        let partitions = self.partitions.unwrap_or(1).clamp(1, MAX_PARTITION + 1);
        if partitions > 1 && Rulebook::built_in(rulebook).is_some_and(|it| it.cover.is_some()) {
            let problem =
                format!("the accounts of {rulebook} trade in every instrument, and {SPLIT_COVER}");
            return Err(FileError::new(path, problem).into());
        }
        if self.nodes.is_some() || self.partitions.is_some() {
            must_be_empty(path)?;
        }
        let mut written = Vec::new();
        for partition in 0..partitions {
            let (mut home, mut files) = (path.to_owned(), files.clone());
            if self.partitions.is_some() {
                home.push(format!("partition{partition}"));
                for (name, text) in &mut files {
                    match *name {
                        SETTINGS => *text = edit(&home, text, |it| shift_partition(it, partition))?,
                        INSTRUMENTS => *text = deal_out(text, partitions),
                        _ => {}
                    }
                }
            }
            let folders = self.nodes.map_or(vec![home.clone()], |nodes| node_folders(&home, nodes));
            folders.iter().try_for_each(|folder| samples::write(folder, files.clone()))?;
            self.nodes.map(|_| found(&folders)).transpose()?;
            written.extend(folders);
        }
        Ok(written)
    }

    /// Writes a cluster in `path` that goes on from the stopped venue, or the backup, in `from`.
    /// Returns its nodes' folders, of which none has the console's registry yet.
    pub fn grow(from: &Path, path: &Path, nodes: u16) -> Result<Vec<PathBuf>, Error> {
        VenueFolder::open(from)?;
        let reader = Reader::open(&VenueFolder::journal(from))?;
        let objection = match (reader.committed(), reader.reach()) {
            (Some(_), _) => Some("is running; stop it first"),
            // A copy would stop where it knows of agreement, which may be short of what was acknowledged.
            (_, Some(_)) => Some("is a cluster's node; add nodes to it with --node"),
            _ => None,
        };
        objection.map_or(Ok(()), |it| Err(Error::Refused(format!("{} {it}", from.display()))))?;
        must_be_empty(path)?;
        let folders = node_folders(path, nodes);
        for folder in &folders {
            upkeep::backup(from, folder)?;
            let _ = fs::remove_file(VenueFolder::key(folder));
        }
        found(&folders).and(Ok(folders))
    }

    /// Writes in `path` a node for the cluster that `from` is a node of. It has no journal, and
    /// waits to be added. Returns the address at which it will listen for that.
    pub fn add_node(from: &Path, path: &Path, node: u16) -> Result<SocketAddr, Error> {
        let settings = VenueFolder::open(from)?.settings;
        let cluster = settings
            .cluster
            .as_ref()
            .ok_or_else(|| FileError::new(from, "this is not a cluster's node"))?;
        if cluster.node == u64::from(node) || cluster.founders.contains_key(&node.into()) {
            return Err(Error::Refused(format!(
                "there has been a node {node}; choose a new number"
            )));
        }
        must_be_empty(path)?;
        upkeep::copy_files(from, path)?;
        let by = (i64::from(node) - cluster.node as i64) * i64::from(NODE_STEP);
        let listen = shifted(cluster.listen, by);
        rewrite(path, |document| {
            shift_node(document, &settings, by);
            let gateways =
                cluster.gateways.iter().copied().chain([shifted(settings.order_entry.listen, by)]);
            set(document, "cluster", "node", i64::from(node));
            set(document, "cluster", "listen", listen.to_string());
            set(
                document,
                "cluster",
                "gateways",
                Array::from_iter(gateways.map(|it| it.to_string())),
            );
        })?;
        Ok(listen)
    }
}

fn must_be_empty(path: &Path) -> Result<(), FileError> {
    match fs::read_dir(path).ok().and_then(|mut entries| entries.next()) {
        Some(_) => Err(FileError::new(path, "already holds files; choose a new or empty folder")),
        None => Ok(()),
    }
}

fn node_folders(path: &Path, nodes: u16) -> Vec<PathBuf> {
    (1..=nodes).map(|node| path.join(format!("node{node}"))).collect()
}

/// Makes copies of one venue the founders of a cluster.
fn found(folders: &[PathBuf]) -> Result<(), Error> {
    let Some(first) = folders.first() else { return Ok(()) };
    let (settings, key) = (Settings::read(&first.join(SETTINGS))?, VenueFolder::key(first));
    let steps = || (1..).zip((0..folders.len() as i64).map(|nth| nth * i64::from(NODE_STEP)));
    let mut orders = settings.order_entry.listen;
    if orders.ip().is_unspecified() {
        orders.set_ip(Ipv4Addr::LOCALHOST.into());
    }
    if orders.port() == 0 {
        return Err(FileError::new(
            first,
            "a cluster's nodes need fixed ports; set `listen` under [order_entry]",
        )
        .into());
    }
    let link = |by: i64| shifted(orders, by + i64::from(LINK_STEP)).to_string();
    Key::create(&key)?;
    for ((node, by), folder) in steps().zip(folders) {
        if folder != first {
            fs::copy(&key, VenueFolder::key(folder))
                .map_err(|cause| FileError::new(folder, cause))?;
        }
        rewrite(folder, |document| {
            shift_node(document, &settings, by);
            set(document, "journal", "durability", "quorum");
            // Nodes that share a machine must not all take its last core.
            set(document, "threads", "cores", Array::new());
            document.remove("cluster");
            let founders = steps().map(|(node, by): (i64, _)| (node.to_string(), link(by)));
            let gateways = steps().map(|(_, by)| shifted(orders, by).to_string());
            let (founders, gateways) =
                (InlineTable::from_iter(founders), Array::from_iter(gateways));
            // After the comments that end the file, which belong to the table above.
            document.set_trailing(format!(
                "{}\n{NOTES}[cluster]\nnode = {node}\nlisten = {:?}\nfounders = {founders}\ngateways = {gateways}\n",
                document.trailing().as_str().unwrap_or_default(),
                link(by)
            ));
        })?;
    }
    Ok(())
}

fn shift_node(document: &mut DocumentMut, settings: &Settings, by: i64) {
    let given = [
        ("order_entry", Some(settings.order_entry.listen)),
        ("drop_copy", settings.drop_copy.listen),
        ("console", settings.console.listen),
    ];
    for (table, address) in given.into_iter().filter_map(|(table, it)| Some((table, it?))) {
        set(document, table, "listen", shifted(address, by).to_string());
    }
}

fn shift_partition(document: &mut DocumentMut, partition: u16) {
    let (feed, by) = (FeedSettings::default(), i64::from(partition * PARTITION_STEP));
    let orders = shifted(OrderEntrySettings::default().listen, by);
    set(document, "order_entry", "listen", orders.to_string());
    set(document, "order_entry", "partition", i64::from(partition));
    for (name, port) in feed.named_ports() {
        set(document, "feed", name, i64::from(port) + by);
    }
    set(document, "threads", "cores", Array::new());
}

/// Gives a table's rows to the partitions in turn.
fn deal_out(table: &str, partitions: u16) -> String {
    let cells = ["partition".to_owned()]
        .into_iter()
        .chain((0..partitions).cycle().map(|it| it.to_string()));
    table.lines().zip(cells).map(|(row, cell)| format!("{row},{cell}\n")).collect()
}

/// Port 0 stays any free one.
fn shifted(address: SocketAddr, by: i64) -> SocketAddr {
    let port = Some(address.port()).filter(|&port| port > 0).map_or(0, |port| i64::from(port) + by);
    SocketAddr::new(address.ip(), port.clamp(0, u16::MAX.into()) as u16)
}

fn set(document: &mut DocumentMut, table: &str, key: &str, value: impl Into<Value>) {
    document.entry(table).or_insert(Item::Table(Table::new()))[key] = Item::Value(value.into());
}

fn edit(
    path: &Path,
    text: &str,
    change: impl FnOnce(&mut DocumentMut),
) -> Result<String, FileError> {
    let mut document: DocumentMut =
        text.parse().map_err(|problem| FileError::new(path, problem))?;
    change(&mut document);
    Ok(document.to_string())
}

fn rewrite(folder: &Path, change: impl FnOnce(&mut DocumentMut)) -> Result<(), FileError> {
    let path = folder.join(SETTINGS);
    let text = edit(&path, &read_text(&path)?, change)?;
    fs::write(&path, text).map_err(|cause| FileError::new(&path, cause))
}
