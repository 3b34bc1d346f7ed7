// What the venue sends. Prices, amounts and ids are strings, and times are in the venue's zone.

type Values = Record<string, string>;
type Child = Node | string | number | false | null | undefined;
type Rows = [string, Child][];
type Side = "buy" | "sell";
type Pair<T> = [T, T];
type Line = Record<string, unknown>;
type Some<T> = { total: number; rows: T[] };

interface Clock {
  time: string;
  sequence: number;
  loading: boolean;
}
interface Venue {
  name: string;
  description: string;
  currency: string;
  day: string;
  types: string[];
  validities: string[];
  parking: boolean;
  deals: boolean;
  deal_hours: boolean;
  avoidance: boolean;
  ranges: boolean;
  invoices: boolean;
  refunds: string[] | null;
}
interface User {
  name: string;
  role: "operator" | "general" | "viewer";
  token: string;
  firm: string | null;
  profile: string | null;
  reports: Pair<string>[];
}

/** What a screen is given. Its signal is aborted when it is left. */
interface Page {
  venue: Venue;
  user: User | null;
  params: URLSearchParams;
  signal: AbortSignal;
}
type ScreenMaker = (page: Page) => Child[] | Promise<Child[]>;

interface Field {
  name: string;
  label: string;
  section?: string;
  hint?: string;
  optional?: boolean;
  wide?: boolean;
  type?: "checkbox" | "password" | "date" | "number" | null;
  autocomplete?: string;
  /** Words, or values with their labels. */
  options?: (string | Pair<string>)[] | null;
  shown?: (values: Values) => boolean;
}
interface Outcome {
  done?: string;
  confirm?: string;
  rows?: Pair<string>[];
  warning?: string;
  id?: string | number;
  secret?: string;
  token?: string | null;
  lines?: Line[];
}

interface Headline {
  symbol: string;
  name: string;
  phase: string;
  next: string | null;
  last: string;
  previous_close: string;
  volume: number;
}
interface Indicative {
  price: string;
  quantity: number;
}
interface Statistics extends Headline {
  low: string | null;
  high: string | null;
  latest: string[];
  reference: string;
  provisional: boolean;
  indicative: Indicative | null;
  collar: Pair<string> | null;
  reasonable: Pair<string> | null;
  static: Pair<string> | null;
  dynamic: Pair<string> | null;
}
interface Order {
  id: string;
  symbol: string;
  side: Side;
  type: string;
  validity: string;
  until: string | null;
  price: string | null;
  stop: string | null;
  quantity: number;
  remaining: number;
  parked: boolean;
  firm?: string;
}
interface Print {
  time: string;
  symbol: string;
  number: number;
  price: string;
  quantity: number;
  kind: string;
  busted: boolean;
}
interface Level {
  price: string | null;
  shown: number;
  hidden: number;
  orders: number;
}
interface Curves {
  steps: { price: number; demand: number; supply: number }[];
  indicative: Indicative | null;
}
interface Chart {
  points: {
    ms: number;
    last: number;
    low: number;
    high: number;
    outer: Pair<number> | null;
    inner: Pair<number> | null;
  }[];
  /** The newest first. */
  phases: { ms: number; phase: string }[];
}
interface Funds {
  account: string;
  deposit: string;
  committed: string;
  available: string;
  locked: string;
  blocked: string;
  refund: string;
  refund_amount: string | null;
}
interface Holding {
  symbol: string;
  held: number;
  committed: number;
  available: number;
  locked: number;
}
interface Position {
  funds: Funds;
  holdings: Holding[];
}
interface TopUp {
  number: number;
  account: string;
  amount: string;
}
interface Counterparty {
  firm: string;
  name: string | null;
  avoided: boolean;
}
interface CtlCommand {
  name: string;
  about: string;
  fields: Field[];
}
interface Forms {
  participant: Field[];
  profile: Field[];
}
