//! The id of each kind of record is a type of its own, so that one cannot be taken for another.

macro_rules! ids {
    ($($(#[$meta:meta])* $name:ident($number:ty)),+ $(,)?) => {$(
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub $number);

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }

        impl std::str::FromStr for $name {
            type Err = std::num::ParseIntError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                text.parse().map(Self)
            }
        }
    )+};
}

ids! {
    AircraftId(i32),
    AircraftTypeId(i32),
    AlertId(i64),
    /// Of a stock count or a stock movement.
    BookingId(i64),
    CalendarLinkId(i32),
    CategoryId(i32),
    /// Of an entry in the audit trail. Later changes have higher ones.
    ChangeId(i64),
    ComponentId(i32),
    /// Of an installation or a removal. No two of either kind share one.
    EventId(i64),
    FlightId(i64),
    ImportId(i32),
    InvestigationId(i64),
    LimitId(i64),
    MeasurementId(i64),
    MessageId(i64),
    ProposalId(i64),
    ReadingId(i64),
    RepairId(i64),
    UserId(i32),
    WebhookId(i32),
}
