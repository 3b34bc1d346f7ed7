use super::Run;

#[test]
fn two_sessions_with_vat_a_top_up_and_refunds() {
    let mut run = Run::new(
        "gme-mcic",
        &[
            ("instruments", "symbol,index,reference_price,tick\nCIC,1,300,0.01\n"),
            (
                "members",
                "access,firm,account,profile\n1,1,A,obligated\n2,2,B,trader\n3,2,C,producer\n",
            ),
            ("accounts", "account,deposit,vat,refund\nA,10000,22,\nB,5000,10,\nC,0,22,all\n"),
            ("holdings", "account,symbol,quantity\nB,CIC,10\nC,CIC,40\n"),
        ],
    );
    run.restart(10, "09:30");
    run.member(
        3,
        "> sell 41 CIC 300.05
        rejected the holding does not cover it: 1 missing (2028)
        > sell 10 CIC 300.05
        accepted order 1: sell 10 CIC at 300.05
        > buy 1 CIC 290
        rejected a producer may only sell (2033)",
    );
    run.member(
        2,
        "> buy 5 CIC
        rejected the market order would meet one of the firm's own (2031)",
    );
    // 30 x 300 x 1.22 is 10,980.
    run.member(
        1,
        "> buy 30 CIC 300
        rejected the deposit does not cover it: 980.00 is missing (2027)
        > top-up 2000
        top up 1: 2000.00, waiting",
    );

    run.restart(10, "10:30");
    run.site.json("ctl venue top-up validate 1");
    run.member(
        1,
        "> buy 12 CIC
        accepted order 1: buy 12 CIC at the market
        filled order 1: bought 10 CIC at 300.05, 2 left
        priced order 1: buy 12 CIC at 300.05, 2 left",
    );
    run.member(
        2,
        "> sell 1 CIC 299
        accepted order 1: sell 1 CIC at 299.00
        filled order 1: sold 1 CIC at 300.05, 0 left",
    );
    // 12,000 - (3,000.50 + 660.11) - (300.05 + 66.01).
    run.member(
        1,
        "> cancel 1
        cancelled order 1: CIC, cancelled by the member
        > refund amount 1000
        funds deposit 7973.33, 0.00 committed, 7973.33 available, 0.00 locked, 0.00 blocked; refund: amount 1000.00",
    );

    run.restart(11, "09:30");
    assert_eq!(run.fields("ctl venue accounts", "deposit"), ["6973.33", "5366.06", "0.00"]);
    run.site.json("ctl venue balance C --holding CIC=35");
    assert_eq!(run.fields("ctl venue accounts C", "event quantity"), ["awaited 5"]);
    run.member(
        1,
        "> sell 4 CIC 310.15
        accepted order 1: sell 4 CIC at 310.15",
    );
    run.member(
        2,
        "> buy 4 CIC 311
        accepted order 1: buy 4 CIC at 311.00
        filled order 1: bought 4 CIC at 310.15, 0 left",
    );

    // The buyer's VAT is 10%: it pays 1,240.60 + 124.06. The seller has another 1,000 refunded.
    run.restart(12, "08:00");
    assert_eq!(run.fields("ctl venue accounts", "deposit"), ["7337.99", "4001.40", "0.00"]);
    assert_eq!(run.holdings("A B C"), ["CIC 7", "CIC 13", "CIC 35"]);
    assert_eq!(run.fields("replay venue", "average_price volume"), ["300.05 11", "310.15 4"]);
    run.verify();
}
