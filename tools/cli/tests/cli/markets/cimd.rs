use super::Run;

#[test]
fn two_days_of_moving_ranges_and_a_break_into_negative_prices() {
    let mut run = Run::new("cimd-cime", &[]);
    let ranges = |run: &Run| run.fields("ctl venue status ES-BASE", "reasonable collar").concat();
    run.restart(10, "09:00");
    assert_eq!(ranges(&run), "[63.00,77.00] [56.00,84.00]");
    run.member(2, "> sell 3 ES-BASE 76\naccepted order 1: sell 3 ES-BASE at 76.00");
    run.member(
        1,
        "> buy 5 ES-BASE 62.99
        warning the price is outside the reasonable range, and must be confirmed (2029); the range ends at 63.00
        > confirm
        confirmed order 1: buy 5 ES-BASE at 62.99
        > sell 1 ES-BASE 84.01
        rejected the price is outside the trading range (2030)
        > buy 3 ES-BASE 76
        accepted order 2: buy 3 ES-BASE at 76.00
        filled order 2: bought 3 ES-BASE at 76.00, 0 left",
    );

    run.restart(10, "11:31");
    assert_eq!(ranges(&run), "[68.40,83.60] [60.80,91.20]");
    run.member(
        2,
        "> sell 1 ES-BASE 83
        accepted order 2: sell 1 ES-BASE at 83.00
        > change 2 1 83.61
        warning order 2: the price is outside the reasonable range, and must be confirmed (2029); the range ends at 83.60
        > confirm
        confirmed order 2: sell 1 ES-BASE at 83.61",
    );
    run.member(
        1,
        "> buy 1 ES-BASE 90
        accepted order 3: buy 1 ES-BASE at 90.00
        filled order 3: bought 1 ES-BASE at 83.61, 0 left
        > orders
        order order 1: buy 5 ES-BASE at 62.99",
    );

    // 83.61 less 20% is 66.888, which leaves the old bid outside.
    run.restart(10, "15:01");
    assert_eq!(ranges(&run), "[75.25,91.97] [66.89,100.33]");
    run.member(1, "> orders\nnone\n> buy 1 ES-BASE 80\naccepted order 4: buy 1 ES-BASE at 80.00");
    run.site.json("ctl venue circuit-break ES-BASE --minutes 5 --reference -2");

    run.restart(10, "15:05");
    run.member(
        1,
        "> orders\nnone\n> buy 1 ES-BASE -2\nrejected only cancellations are taken now (2012)",
    );

    // So near zero, the margins are their least amounts.
    run.restart(10, "15:07");
    assert_eq!(ranges(&run), "[-2.50,-1.50] [-3.00,-1.00]");
    run.member(1, "> buy 2 ES-BASE -2.25\naccepted order 5: buy 2 ES-BASE at -2.25");
    run.member(
        2,
        "> sell 2 ES-BASE -3
        accepted order 3: sell 2 ES-BASE at -3.00
        filled order 3: sold 2 ES-BASE at -2.25, 0 left",
    );

    run.restart(11, "08:01");
    assert_eq!(ranges(&run), "[-2.75,-1.75] [-3.25,-1.25]");
    // (3 x 76 + 83.61 - 2 x 2.25) / 6 is 51.185.
    let closes = run.fields("replay venue --symbol ES-BASE", "closing_price average_price volume");
    assert_eq!(closes, ["-2.25 51.19 6"]);
    run.verify();
}
