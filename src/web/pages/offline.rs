//! What a phone keeps, so that it can open the logging form and the walk-round with no signal.

use std::collections::HashMap;

use axum::Json;
use axum::http::header;
use axum::response::IntoResponse;
use serde_json::json;
use sha2::{Digest, Sha256};

use super::wear::walk_round_url;
use crate::store;
use crate::web::format::log_url;
use crate::web::http::{Reply, RequestContext, assets};

/// Each file has a version, so that a phone fetches only the forms of the aircraft that have
/// changed. The spares that a form offers follow each day. The session is for a kept form, whose own
/// token may be out of date.
pub async fn files(request: RequestContext) -> Reply {
    let (db, user) = (&mut *request.db().await?, request.actor().name);
    let mut fleet = store::fleet::all_aircraft(db).await?;
    fleet.retain(|it| !it.details.is_retired_by(request.today));
    let ids = Vec::from_iter(fleet.iter().map(|it| it.id));
    let records: HashMap<_, _> = HashMap::from_iter(store::readings::versions(db, &ids).await?);
    let common = (
        &user,
        request.today,
        &*assets::VERSION,
        store::fleet::version(db).await?,
    );
    let file = |url: String, own: String| {
        let version = hex::encode(&Sha256::digest(format!("{common:?} {own}"))[..8]);
        json!({ "url": url, "version": version })
    };
    let assets = assets::urls().map(|url| json!({ "url": url, "version": "" }));
    let forms = fleet.iter().map(|it| {
        file(
            log_url(&it.details.registration, None),
            format!("{it:?} {:?}", records.get(&it.id)),
        )
    });
    let mut walk_rounds = Vec::new();
    if request.uses.wear {
        let readings: HashMap<_, _> = HashMap::from_iter(store::measurements::versions(db).await?);
        walk_rounds.push(file("/walk-round".into(), format!("{fleet:?}")));
        walk_rounds.extend(fleet.iter().map(|it| {
            let own = format!(
                "{it:?} {:?} {:?}",
                records.get(&it.id),
                readings.get(&it.id)
            );
            file(walk_round_url(&it.details.registration), own)
        }));
    }
    let files = assets
        .chain([file("/log".into(), format!("{fleet:?}"))])
        .chain(forms)
        .chain(walk_rounds);
    let answer =
        json!({ "user": user, "csrf": request.csrf_token(), "files": Vec::from_iter(files) });
    Ok(([(header::CACHE_CONTROL, "no-store")], Json(answer)).into_response())
}
