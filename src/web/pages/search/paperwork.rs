//! Finding orders, repairs, vendors, stations, causes and investigations.

use super::{Found, SearchWords};
use crate::actions::Result;
use crate::store::{self, Connection};
use crate::web::format::url;
use crate::web::pages::supply::{order_url, vendor_url};
use crate::wording::reliability::title;

pub async fn find(
    db: &mut Connection,
    wanted: &SearchWords<'_>,
    most: usize,
) -> Result<Vec<Found>> {
    let mut found = Vec::new();
    for (number, supplier) in store::search::orders(db, wanted.text, most as i64).await? {
        let (url, about) = (order_url(&number), supplier.unwrap_or_default());
        found.push(Found::new("Purchase order", number, about, url));
    }
    for (id, number, serial) in store::search::repairs(db, wanted.text, most as i64).await? {
        let (url, about) = (format!("/repairs/{id}"), format!("for serial {serial}"));
        found.push(Found::new("Repair order", number, about, url));
    }
    for vendor in store::repairs::vendors(db).await? {
        found.extend(wanted.keep(Found::new("Vendor", &vendor, "", vendor_url(&vendor))));
    }
    for station in store::stations::all(db).await?.all() {
        let url = url("/stations", [("station", station.name.clone())]);
        found.extend(wanted.keep(Found::new("Station", &station.name, "", url)));
    }
    for it in store::programme::investigations(db).await? {
        let url = format!("/reliability/investigations/{}", it.id);
        let name = format!("Investigation of {}", title(&it.facts));
        let owner = it.facts.owner.unwrap_or_default();
        found.extend(wanted.keep(Found::new("Investigation", name, owner, url).aside()));
    }
    for it in store::causes::categories(db).await? {
        let url = format!("/removals?category={}", it.id);
        found.extend(wanted.keep(Found::new("Cause", it.name, it.group, url).aside()));
    }
    Ok(found)
}
