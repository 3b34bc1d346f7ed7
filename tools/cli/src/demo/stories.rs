//! What the demo shows of each market but BIt GEM, as scenes in which members and the operator act.

/// A market's character, in a week of March 2026.
pub(super) struct Story {
    pub(super) rulebook: &'static str,
    /// How many of the first instruments the crowd trades. In a cue, `QUIET` stands for the next.
    pub(super) busy: usize,
    /// The crowd's orders are multiples of this.
    pub(super) size: u64,
    pub(super) cast: &'static [Actor],
    pub(super) scenes: &'static [Scene],
}

/// A member that acts only on cue.
pub(super) struct Actor {
    pub(super) access: u32,
    /// Its cells of `members.csv` and `accounts.csv`, by column.
    pub(super) terms: &'static [(&'static str, &'static str)],
    /// How much it holds of each instrument.
    pub(super) holds: u64,
}

pub(super) struct Scene {
    /// Days since Monday, and the local time.
    pub(super) at: (u16, &'static str),
    pub(super) caption: &'static str,
    /// Whether the crowd thinks more of the first instrument than it did.
    pub(super) is_raised: bool,
    /// An access and its line for `recinto trade`, or [`OPERATOR`] and one for `recinto ctl`. `ID`
    /// stands for the number of the latest top-up or invoice.
    pub(super) cues: &'static [(u32, &'static str)],
}

pub(super) const OPERATOR: u32 = 0;

const fn scene(
    at: (u16, &'static str),
    caption: &'static str,
    cues: &'static [(u32, &'static str)],
) -> Scene {
    Scene { at, caption, is_raised: false, cues }
}

const fn raised(scene: Scene) -> Scene {
    Scene { is_raised: true, ..scene }
}

pub(super) const STORIES: [Story; 5] = [TGE, MCIC, MTEE, CIMD, SANDBOX];

const TGE: Story = Story {
    rulebook: "tge-prm",
    busy: 1,
    size: 1_000,
    cast: &[
        Actor { access: 15, terms: &[("deposit", "100000")], holds: 0 },
        Actor { access: 16, terms: &[("deposit", "0")], holds: 5_000_000 },
    ],
    scenes: &[
        scene(
            (0, "10:00"),
            "Monday: orders gather for Tuesday's fixing, and an OTC deal is agreed",
            &[(16, "deal sell 50000 PMBG 295 15"), (15, "deal buy 50000 PMBG 295 16")],
        ),
        scene(
            (0, "13:30"),
            "Confirmed deals are checked for cover, and made",
            &[(15, "statement")],
        ),
        scene(
            (1, "10:50"),
            "A parked order needs no cover until it is activated",
            &[
                (15, "buy 900000 PMBG 301 --parked"),
                (15, "activate 1"),
                (15, "change 1 20000"),
                (15, "activate 1"),
            ],
        ),
        scene((1, "11:00"), "The fixing: the greatest volume, then the smallest imbalance", &[]),
        scene((1, "11:01"), "Continuous trading", &[(16, "sell 5000 PMBG --validity ioc")]),
        scene(
            (1, "13:30"),
            "The close. The session's average price is the index",
            &[(16, "statement")],
        ),
    ],
};

const MCIC: Story = Story {
    rulebook: "gme-mcic",
    busy: 3,
    size: 1,
    cast: &[
        Actor {
            access: 15,
            terms: &[("profile", "trader"), ("deposit", "5000"), ("vat", "22")],
            holds: 20,
        },
        Actor { access: 16, terms: &[("profile", "producer"), ("deposit", "0")], holds: 500 },
    ],
    scenes: &[
        scene(
            (1, "09:00"),
            "Every order needs cover, VAT included, and a producer may only sell",
            &[(16, "sell 10 QUIET 600"), (16, "buy 1 QUIET 590"), (15, "buy 900 QUIET 600")],
        ),
        scene(
            (1, "09:30"),
            "A top-up counts once the operator has validated it",
            &[(15, "top-up 20000"), (OPERATOR, "top-up validate ID")],
        ),
        scene(
            (1, "10:00"),
            "What is left of a market order rests at the price of its last fill",
            &[(15, "buy 15 QUIET")],
        ),
        scene(
            (1, "11:00"),
            "A participant never trades with itself",
            &[(15, "sell 5 QUIET 600"), (16, "refund all")],
        ),
        scene(
            (1, "12:00"),
            "The close: orders end, and standing instructions refund deposits",
            &[],
        ),
    ],
};

const MTEE: Story = Story {
    rulebook: "gme-mtee",
    busy: 3,
    size: 1,
    cast: &[
        Actor { access: 15, terms: &[("deposit", "500000"), ("vat", "22")], holds: 0 },
        Actor { access: 16, terms: &[("deposit", "0")], holds: 5_000 },
        Actor {
            access: 17,
            terms: &[("deposit", "500000"), ("vat", "22"), ("holder", "public_administration")],
            holds: 0,
        },
    ],
    scenes: &[
        scene(
            (1, "08:50"),
            "Before the session, a participant lists whom it will not trade with",
            &[(15, "avoid 16")],
        ),
        scene(
            (1, "09:00"),
            "The two never meet, so each has its own book and the feed has only trades",
            &[
                (16, "sell 30 QUIET 249"),
                (15, "buy 10 QUIET 251"),
                (15, "view QUIET"),
                (17, "view QUIET"),
            ],
        ),
        scene(
            (1, "10:00"),
            "A public administration buys: both sides are locked until it is invoiced",
            &[(17, "statement"), (17, "buy 20 QUIET 249")],
        ),
        scene(
            (1, "12:00"),
            "The close. Both parties confirm the invoice",
            &[(16, "confirm-invoice ID"), (17, "confirm-invoice ID")],
        ),
        scene(
            (2, "08:00"),
            "The next day it is paid, and the certificates are free",
            &[(17, "statement")],
        ),
    ],
};

const CIMD: Story = Story {
    rulebook: "cimd-cime",
    busy: 3,
    size: 1,
    cast: &[Actor { access: 15, terms: &[], holds: 0 }],
    scenes: &[
        scene(
            (1, "08:00"),
            "A price beyond the reasonable range needs confirming; the trading range is a limit",
            &[(15, "buy 5 ES-BASE 62"), (15, "confirm"), (15, "sell 5 ES-BASE 95")],
        ),
        scene(
            (1, "11:30"),
            "A new period centres both ranges on the last trade",
            &[(OPERATOR, "status ES-BASE")],
        ),
        raised(scene(
            (1, "12:00"),
            "The circuit breaker cancels every order and bars entry",
            &[
                (OPERATOR, "circuit-break ES-BASE --minutes 5 --reference 75"),
                (15, "buy 5 ES-BASE 75"),
            ],
        )),
        raised(scene(
            (1, "12:07"),
            "Trading has reopened, with new ranges",
            &[(OPERATOR, "status ES-BASE")],
        )),
        raised(scene((1, "18:30"), "The close, which is the next day's first reference", &[])),
    ],
};

const SANDBOX: Story = Story {
    rulebook: "sandbox",
    busy: 3,
    size: 10,
    cast: &[Actor { access: 15, terms: &[], holds: 0 }],
    scenes: &[
        scene(
            (1, "12:00"),
            "Always open, with every type of order",
            &[(15, "buy 600 ACME 9.95 --peak 200"), (15, "sell 100 ACME --stop 9.50")],
        ),
        scene((1, "12:30"), "No price controls and no cover", &[(15, "cancel-all ACME")]),
    ],
};
