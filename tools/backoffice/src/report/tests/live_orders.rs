//! The reports' copy of the orders, against the engine's.

use super::venue::Venue;
use crate::report::live_orders::{LiveOrders, What};

/// Two days with a request every 20 seconds, at prices that now and then start a reservation.
fn random_days(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let options = ["", "", "gtc", "ioc", "auction", "close", "peak=7", "peak=7 gtc", "stop=10.1"];
    let mut script = String::new();
    for date in ["2026-03-10", "2026-03-11"] {
        script += date;
        for second in (8 * 3_600..18 * 3_600).step_by(20) {
            let (access, id) = (random.choice([1, 2, 11]).unwrap(), random.u8(..));
            let terms =
                format!("#{id} {} {}", random.u8(7..40), f64::from(random.u16(970..1_030)) / 100.0);
            let request = match random.choice(["buy", "sell", "modify", "cancel", "cross"]).unwrap()
            {
                "cancel" => format!("cancel #{id}"),
                verb => format!("{verb} {terms} {}", random.choice(options).unwrap()),
            };
            let time = format!("{:02}:{:02}:{:02}", second / 3_600, second / 60 % 60, second % 60);
            script += &format!("\n{time} {access} {request}\n");
        }
    }
    script
}

#[test]
fn the_copy_is_the_engine_s_after_every_command() {
    for seed in 0..4 {
        let (mut live, mut fills) = (LiveOrders::default(), 0);
        Venue::new().player().play(&random_days(seed), &mut |step| {
            for event in step.events {
                let changes = live.follow(step, event);
                fills += changes.filter(|change| matches!(change.what, What::Traded(_))).count();
            }
            assert_eq!(live, LiveOrders::of(step.engine), "seed {seed}, after {:?}", step.command);
        });
        assert!(fills > 200, "seed {seed} made only {fills} fills");
    }
}
