//! What the suggestions are learnt from, and whether a sentence model helps.

use askama::Template;

use crate::actions::causes;
use crate::domain::words::counted;
use crate::store;
use crate::store::meanings::NamedModel;
use crate::web::format::ago;
use crate::web::http::{PageShell, Reply, RequestContext, html};
use crate::wording::{InWords, capitalised};

#[derive(Template)]
#[template(path = "causes/model.html")]
struct CauseModelPage {
    shell: PageShell,
    examples: i32,
    model: Option<NamedModel>,
    finding: Option<String>,
}

pub async fn model(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let learnt_from = store::causes::learnt_from(db).await?;
    html(&CauseModelPage {
        shell: request.shell(),
        examples: learnt_from.map_or(0, |(_, examples)| examples),
        model: store::meanings::named_model(db).await?,
        finding: causes::finding(db).await?.map(|it| it.in_words()),
    })
}
