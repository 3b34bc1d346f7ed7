//! Reports, computed from the journal.
