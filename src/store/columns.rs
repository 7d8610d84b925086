//! How the domain's types map to columns, kept here so that the domain knows no SQL.

use sqlx::encode::IsNull;
use sqlx::error::BoxDynError;
use sqlx::postgres::{PgArgumentBuffer, PgHasArrayType, PgRow, PgTypeInfo, PgValueRef};
use sqlx::{Decode, Encode, Postgres, Row, Type};

use super::imports::Stage;
use super::rows::ColumnValue;
use crate::domain::account::{Channel, Role};
use crate::domain::alert::AlertKind;
use crate::domain::catalogue::ListedKind;
use crate::domain::criticality::Criticality;
use crate::domain::decision::Remedy;
use crate::domain::due::Status;
use crate::domain::event::{Finding, RemovalType, ShopOutcome, Unit};
use crate::domain::fleet::AgeFrom;
use crate::domain::life::Population;
use crate::domain::lot::StockCondition;
use crate::domain::movement::MovementKind;
use crate::domain::part::Interchange;
use crate::domain::position::Side;
use crate::domain::quantity::{Clock, Hours, Totals};
use crate::domain::source::SourcedKind;
use crate::domain::{
    AircraftId, AircraftTypeId, AlertId, BookingId, CalendarLinkId, CategoryId, ChangeId,
    ComponentId, EventId, FlightId, ImportId, InvestigationId, LimitId, MeasurementId, MessageId,
    ProposalId, ReadingId, RepairId, UserId, WebhookId,
};

/// Implements `FromRow`. A field is read from the column of its name, or else from `= expression`.
macro_rules! from_row {
    ($type:ty, |$row:ident| { $($field:ident $(= $value:expr)?),+ $(,)? }) => {
        impl sqlx::FromRow<'_, sqlx::postgres::PgRow> for $type {
            fn from_row($row: &sqlx::postgres::PgRow) -> sqlx::Result<Self> {
                Ok(Self { $($field: from_row!(@value $row $field $($value)?)),+ })
            }
        }
    };
    (@value $row:ident $field:ident) => { sqlx::Row::try_get($row, stringify!($field))? };
    (@value $row:ident $field:ident $value:expr) => { $value };
}
pub(super) use from_row;

pub fn totals(row: &PgRow, seconds: &str, cycles: &str) -> sqlx::Result<Totals> {
    Ok(Totals {
        hours: row.try_get(seconds)?,
        cycles: row.try_get(cycles)?,
    })
}

pub fn unit(row: &PgRow, serial: &str, part: &str) -> sqlx::Result<Unit> {
    Ok(Unit {
        serial: row.try_get(serial)?,
        part: row.try_get(part)?,
    })
}

macro_rules! stored_as {
    ($column:ty, $($type:ty),+; |$value:ident| $encode:expr, |$stored:ident| $decode:expr) => {$(
        impl Type<Postgres> for $type {
            fn type_info() -> PgTypeInfo {
                <$column as Type<Postgres>>::type_info()
            }
        }

        impl PgHasArrayType for $type {
            fn array_type_info() -> PgTypeInfo {
                <$column as PgHasArrayType>::array_type_info()
            }
        }

        impl Encode<'_, Postgres> for $type {
            fn encode_by_ref(&self, buffer: &mut PgArgumentBuffer) -> Result<IsNull, BoxDynError> {
                let $value = self;
                Encode::<Postgres>::encode($encode, buffer)
            }
        }

        impl ColumnValue for $type {
            fn text(&self) -> Option<impl std::fmt::Display> {
                let $value = self;
                Some($encode)
            }
        }

        impl Decode<'_, Postgres> for $type {
            fn decode(value: PgValueRef<'_>) -> Result<Self, BoxDynError> {
                let $stored = <$column as Decode<Postgres>>::decode(value)?;
                Ok($decode)
            }
        }
    )+};
}

stored_as!(i32, AircraftId, AircraftTypeId, CalendarLinkId, CategoryId, ComponentId, ImportId, UserId, WebhookId; |id| id.0, |number| Self(number));
stored_as!(i64, AlertId, BookingId, ChangeId, EventId, FlightId, InvestigationId, LimitId, MeasurementId, MessageId, ProposalId, ReadingId, RepairId; |id| id.0, |number| Self(number));
stored_as!(i64, Hours; |hours| hours.seconds, |seconds| Self { seconds });
stored_as!(
    &str, AgeFrom, AlertKind, Channel, Clock, Criticality, Remedy, Finding, Interchange, ListedKind, MovementKind, Population, RemovalType, Role,
    ShopOutcome, Side, SourcedKind, Stage, Status, StockCondition;
    |word| word.as_str(), |text| text.parse()?
);
