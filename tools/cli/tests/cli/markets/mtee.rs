use super::Run;

#[test]
fn a_crossed_book_an_invoice_that_is_paid_and_one_that_lapses() {
    let accounts = "account,deposit,vat,holder\n1,10000,22,\n2,0,22,\n3,0,22,\n4,0,22,\n\
                    5,20000,22,public_administration\n6,0,0,individual\n";
    let mut run = Run::new(
        "gme-mtee",
        &[
            ("accounts", accounts),
            ("holdings", "account,symbol,quantity\n2,II,100\n3,II,100\n6,II-HEC,10\n"),
        ],
    );
    run.restart(10, "08:30");
    run.member(1, "> avoid 2\navoids 00000002");

    run.restart(10, "09:30");
    run.member(2, "> sell 20 II 250\naccepted order 1: sell 20 II at 250.00");
    run.member(3, "> sell 5 II 252\naccepted order 1: sell 5 II at 252.00");
    run.member(6, "> sell 2 II-HEC 240\naccepted order 1: sell 2 II-HEC at 240.00");
    run.member(
        1,
        "> accept 2
        rejected unacceptable counterparties cannot change during a session (2038)
        > view II
        seen sell 5 II at 252.00
        > buy 8 II 253
        accepted order 1: buy 8 II at 253.00
        filled order 1: bought 5 II at 252.00, 3 left
        > view II
        seen buy 3 II at 253.00, ours
        > buy 2 II-HEC 240
        accepted order 2: buy 2 II-HEC at 240.00
        filled order 2: bought 2 II-HEC at 240.00, 0 left",
    );

    // 2,500 + 550, and 1,000 + 220.
    run.restart(10, "11:00");
    run.member(
        5,
        "> view II
        seen sell 20 II at 250.00
        seen buy 3 II at 253.00
        > buy 10 II 250
        accepted order 1: buy 10 II at 250.00
        filled order 1: bought 10 II at 250.00, 0 left
        > statement
        holding 0 II, 0 committed, 10 locked
        invoice 1: buy 10 II for 3050.00, open
        funds deposit 16950.00, 0.00 committed, 16950.00 available, 0.00 locked, 0.00 blocked; refund: keep
        > buy 4 II 250
        accepted order 2: buy 4 II at 250.00
        filled order 2: bought 4 II at 250.00, 0 left
        invoice 2: buy 4 II for 1220.00, opened",
    );

    run.restart(10, "15:00");
    run.member(
        2,
        "> confirm-invoice 1\ninvoice 1: sell 10 II for 3050.00, open, confirmed by the seller",
    );
    run.member(3, "> confirm-invoice 1\nrejected no such invoice is open (2104)");
    run.member(
        5,
        "> confirm-invoice 1
        invoice 1: buy 10 II for 3050.00, open, confirmed by the buyer, confirmed by the seller",
    );

    run.restart(11, "08:00");
    run.member(
        2,
        "> statement
        holding 86 II, 0 committed, 0 locked
        invoice 2: sell 4 II for 1220.00, open
        funds deposit 3050.00, 0.00 committed, 3050.00 available, 1220.00 locked, 0.00 blocked; refund: keep",
    );

    // The first buyer paid 1,260 + 277.20, and 480 with no VAT to the individual.
    run.restart(26, "08:00");
    assert_eq!(
        run.fields("ctl venue accounts", "deposit"),
        ["7982.80", "3050.00", "1537.20", "0.00", "16950.00", "480.00"]
    );
    assert_eq!(
        run.holdings("1 2 3 4 5 6"),
        ["II 5", "II-HEC 2", "II 90", "II 95", "II 10", "II-HEC 8"]
    );
    run.verify();
}
