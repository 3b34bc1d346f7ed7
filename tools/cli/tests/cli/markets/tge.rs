use super::Run;

#[test]
fn a_week_of_deals_fixings_and_continuous_trading() {
    let mut run = Run::new(
        "tge-prm",
        &[
            ("members", "access,firm\n1,1\n2,2\n3,3\n"),
            ("accounts", "account,deposit\n1,10000\n2,0\n3,1000\n"),
            ("holdings", "account,symbol,quantity\n2,PMBG,50000\n3,PMBG,10000\n"),
        ],
    );
    run.restart(9, "10:00");
    run.member(
        2,
        "> deal sell 5000 PMBG 290 1
        declared id 86057
        > sell 20000 PMBG 300 --validity gtc
        accepted order 1: sell 20000 PMBG at 300.00",
    );
    run.member(
        1,
        "> deal buy 5000 PMBG 290 2
        declared id 217129
        declaration 217129: buy 5000 PMBG at 290.00 with 00000002, confirmed
        > buy 12000 PMBG 310
        accepted order 1: buy 12000 PMBG at 310.00",
    );
    // 4,000 kWh at 0.32 is 1,280.
    run.member(
        3,
        "> buy 4000 PMBG 320 --parked
        accepted order 1: buy 4000 PMBG at 320.00
        parked order 1: buy 4000 PMBG at 320.00
        > activate 1
        rejected order 1: the deposit does not cover it: 280.00 is missing (2027)",
    );

    run.restart(10, "10:00");
    run.member(
        3,
        "> change 1 3000
        modified order 1: buy 3000 PMBG at 320.00
        > activate 1
        active order 1: buy 3000 PMBG at 320.00",
    );

    // 15,000 can trade from 300 to 310, always with 5,000 over on the sell side: so at the lowest.
    run.restart(10, "12:00");
    run.member(
        3,
        "> fills
        fill bought 3000 PMBG at 300.00
        > positions
        position 3000 PMBG, cash -900.00
        > sell 2001 PMBG 305.55 --validity gtc
        accepted order 2: sell 2001 PMBG at 305.55",
    );
    // 10,000 - 1,450 - 3,600 - 1,500 - 305.86, the last rounded from 305.85555.
    run.member(
        1,
        "> buy 6001 PMBG 310 --validity ioc
        accepted order 2: buy 6001 PMBG at 310.00
        filled order 2: bought 5000 PMBG at 300.00, 1001 left
        filled order 2: bought 1001 PMBG at 305.55, 0 left
        > statement
        holding 23001 PMBG, 0 committed, 0 locked
        funds deposit 3144.14, 0.00 committed, 3144.14 available, 0.00 locked, 0.00 blocked; refund: keep",
    );

    // The first deal moves no cash. The second costs 600, and the buyer has 405.86.
    run.restart(11, "10:00");
    run.member(
        1,
        "> deal sell 1000 PMBG 280 2 --uncleared
        declared id 544811
        > deal change PMBG 544811 1500 281
        declaration 544811: sell 1500 PMBG at 281.00 with 00000002, restated",
    );
    run.member(
        2,
        "> deal buy 1500 PMBG 281 1 --uncleared
        declared id 610347
        declaration 610347: buy 1500 PMBG at 281.00 with 00000001, confirmed
        > deal sell 2000 PMBG 300 3
        declared id 675883",
    );
    run.member(
        3,
        "> deal buy 2000 PMBG 300 2
        declared id 741419
        declaration 741419: buy 2000 PMBG at 300.00 with 00000002, confirmed",
    );

    run.restart(12, "11:30");
    run.member(
        2,
        "> buy 1000 PMBG 310
        accepted order 1: buy 1000 PMBG at 310.00
        filled order 1: bought 1000 PMBG at 305.55, 0 left",
    );

    // 1,450 + 4,500 + 1,500 - 305.55, and 1,000 - 900 + 305.86 + 305.55.
    run.restart(13, "09:00");
    assert_eq!(run.fields("ctl venue accounts", "deposit"), ["3144.14", "7144.45", "711.41"]);
    assert_eq!(run.holdings("1 2 3"), ["PMBG 21501", "PMBG 27500", "PMBG 10999"]);
    // Tuesday's index is (20,000 x 300 + 1,001 x 305.55) / 21,001.
    assert_eq!(
        run.fields("replay venue", "closing_price average_price volume"),
        ["305.55 300.26 21001", "305.55 305.55 1000"]
    );
    run.verify();
}
