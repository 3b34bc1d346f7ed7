//! A venue's readings, as Prometheus and a load balancer take them.

use std::fmt;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use prometheus_client::collector::Collector;
use prometheus_client::encoding::{DescriptorEncoder, NoLabelSet, text};
use prometheus_client::metrics::MetricType;
use prometheus_client::registry::Registry;
use recinto_gateway::{Latency, NodeRole, Readings};
use serde_json::json;

use super::Context;
use super::http::json_response;

const CONTENT_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub(super) async fn page(
    context: State<Arc<Context>>,
    Extension(peer): Extension<IpAddr>,
) -> Response {
    let allowed = &context.settings.metrics_allow;
    if !peer.is_loopback() && !allowed.iter().any(|network| network.contains(&peer)) {
        let remedy = "add this address to `metrics_allow` under [console] in venue.toml\n";
        return (StatusCode::FORBIDDEN, remedy).into_response();
    }
    match render(context.monitor.read()) {
        Ok(text) => ([(header::CONTENT_TYPE, CONTENT_TYPE)], text).into_response(),
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

pub(super) async fn health(context: State<Arc<Context>>) -> Response {
    let Readings { problems, cluster, .. } = context.monitor.read();
    let status = if problems.is_empty() { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE };
    let mut health = json!({ "healthy": problems.is_empty(), "problems": problems });
    if let Some(cluster) = cluster {
        health["role"] = json!(cluster.role);
    }
    (status, json_response(&health)).into_response()
}

fn render(readings: Readings) -> Result<String, fmt::Error> {
    let (mut registry, mut page) = (Registry::with_prefix("recinto"), String::new());
    registry.register_collector(Box::new(Page(readings)));
    text::encode(&mut page, &registry).map(|()| page)
}

#[derive(Debug)]
struct Page(Readings);

impl Collector for Page {
    fn encode(&self, mut encoder: DescriptorEncoder) -> fmt::Result {
        self.counters(&mut encoder)?;
        self.gauges(&mut encoder)?;
        self.cluster(&mut encoder)?;
        self.latencies(&mut encoder)
    }
}

impl Page {
    fn counters(&self, encoder: &mut DescriptorEncoder) -> fmt::Result {
        let activity = &self.0.activity;
        for (name, count, help) in [
            ("commands", activity.commands, "Commands of any kind, journalled and published."),
            ("requests", activity.requests, "Members' requests, journalled and answered."),
            ("orders", activity.orders, "Orders accepted."),
            ("trades", activity.trades, "Trades made."),
            ("feed_packets", activity.feed_packets, "Real-time packets, counting each line."),
            ("feed_failures", activity.feed_failures, "Those that the system would not send."),
        ] {
            let mut metric = encoder.encode_descriptor(name, help, None, MetricType::Counter)?;
            metric.encode_counter::<NoLabelSet, _, u64>(&count, None)?;
        }
        let mut rejects =
            encoder.encode_descriptor("rejects", "Messages refused.", None, MetricType::Counter)?;
        activity.rejects().try_for_each(|(code, reason, count)| {
            // The encoder escapes nothing.
            let labels = [("code", code.to_string()), ("reason", reason.replace(['"', '\\'], "'"))];
            rejects.encode_family(&labels)?.encode_counter::<NoLabelSet, _, u64>(&count, None)
        })
    }

    fn gauges(&self, encoder: &mut DescriptorEncoder) -> fmt::Result {
        let (it, activity) = (&self.0, &self.0.activity);
        let free = it.free_bytes.map(|free| ("disk_free_bytes", free, "Room for the journal."));
        let counts = [
            ("healthy", it.problems.is_empty().into(), "Whether /health finds nothing wrong."),
            ("connections", activity.connections as u64, "Open TCP connections."),
            ("sessions", activity.sessions as u64, "Connections that are logged on."),
            (
                "command_ring_bytes",
                activity.command_ring_bytes as u64,
                "What waits for the matcher.",
            ),
            ("event_ring_slots", activity.event_ring_slots as u64, "What waits to be published."),
            ("unsynced_batches", it.unsynced_batches, "Batches that are not on the disk yet."),
            ("disk_full", it.is_disk_full.into(), "Whether orders are refused for want of room."),
            ("follower_lag_batches", it.follower_lag_batches, "What the follower has yet to take."),
            ("commands_since_snapshot", it.commands_since_snapshot, "What a restart would replay."),
        ];
        for (name, count, help) in counts.into_iter().chain(free) {
            encoder.encode_descriptor(name, help, None, MetricType::Gauge)?.encode_gauge(&count)?;
        }
        for (name, time, help) in [
            ("sync_lag_seconds", it.sync_lag, "How long the oldest unsynced batch has waited."),
            ("last_sync_seconds", it.last_sync, "How long the latest sync took."),
        ] {
            let mut metric = encoder.encode_descriptor(name, help, None, MetricType::Gauge)?;
            metric.encode_gauge(&time.as_secs_f64())?;
        }
        Ok(())
    }

    fn cluster(&self, encoder: &mut DescriptorEncoder) -> fmt::Result {
        let Some(cluster) = &self.0.cluster else { return Ok(()) };
        for (name, value, help) in [
            ("leader", (cluster.role == NodeRole::Leader).into(), "Whether this node leads."),
            ("term", cluster.term, "Raft's term, which rises with each election."),
        ] {
            encoder.encode_descriptor(name, help, None, MetricType::Gauge)?.encode_gauge(&value)?;
        }
        let (name, help) = ("node_role", "Each node's part, as this one sees it.");
        let mut roles = encoder.encode_descriptor(name, help, None, MetricType::Gauge)?;
        for peer in &cluster.nodes {
            let labels = [("node", peer.node.to_string()), ("role", peer.role.to_string())];
            roles.encode_family(&labels)?.encode_gauge(&1_u64)?;
        }
        let (name, help) = ("node_lag_batches", "What each reachable node has yet to apply.");
        let mut lags = encoder.encode_descriptor(name, help, None, MetricType::Gauge)?;
        let mut known =
            cluster.nodes.iter().filter_map(|peer| Some((peer.node, peer.lag_batches?)));
        known.try_for_each(|(node, lag)| lags.encode_family(&[("node", node)])?.encode_gauge(&lag))
    }

    fn latencies(&self, encoder: &mut DescriptorEncoder) -> fmt::Result {
        let (name, help) = ("latency_seconds", "The time that requests spend in each stage.");
        let mut metric = encoder.encode_descriptor(name, help, None, MetricType::Histogram)?;
        for latency in &self.0.latencies {
            let (labels, (count, sum)) = ([("stage", latency.stage())], latency.total());
            let mut stage = metric.encode_family(&labels)?;
            stage.encode_histogram::<NoLabelSet>(
                sum.as_secs_f64(),
                count,
                &buckets(latency),
                None,
            )?;
        }

        let (name, help) =
            ("recent_latency_seconds", "Its quantiles over the last 30 to 60 seconds.");
        let mut metric = encoder.encode_descriptor(name, help, None, MetricType::Gauge)?;
        for latency in &self.0.latencies {
            for quantile in [0.5, 0.99, 0.999, 1.0] {
                let Some(time) = latency.recent(quantile) else { continue };
                let labels = [("stage", latency.stage()), ("quantile", &quantile.to_string())];
                metric.encode_family(&labels)?.encode_gauge(&time.as_secs_f64())?;
            }
        }
        Ok(())
    }
}

/// How many fall in each bucket, from a microsecond to five seconds and beyond.
fn buckets(latency: &Latency) -> Vec<(f64, u64)> {
    let limits =
        (0..7).flat_map(|power| [1, 2, 5].map(|us| Duration::from_micros(us * 10_u64.pow(power))));
    let within = limits.map(|limit| (limit.as_secs_f64(), latency.count_within(limit)));
    let all = within.chain([(f64::MAX, latency.total().0)]);
    all.scan(0, |below, (limit, count)| Some((limit, count - std::mem::replace(below, count))))
        .collect()
}
