//! The mail server and the webhooks, and what became of each message.

use askama::Template;

use crate::actions::{delivery, mail, webhooks};
use crate::domain::WebhookId;
use crate::domain::fields::{Fields, Problem};
use crate::store;
use crate::store::messages::{Destination, LoggedMessage};
use crate::store::webhooks::Webhook;
use crate::web::format::moment;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{Grid, Item, Tone, window};
use crate::wording::{capitalised, left, right};

#[derive(Template)]
#[template(path = "alerts/connections.html")]
struct ConnectionsPage<'a> {
    shell: PageShell,
    form: &'a Form,
    /// Of the webhook that has just been added.
    secret: Option<String>,
    can_mail: bool,
    webhooks: Vec<Webhook>,
    log: Grid,
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form(), None).await
}

pub async fn edit(mut request: RequestContext) -> Reply {
    let (pool, actor, mut form) = (request.pool(), request.actor(), request.form());
    let action = request.posted.text("action").to_owned();
    let edited = async {
        let id: Option<WebhookId> = form.read(|it| it.id("webhook"))?;
        let named = id.ok_or_else(|| Problem::invalid("webhook", "is required"));
        match action.as_str() {
            "remove" => webhooks::remove(pool, &actor, named?).await?,
            "test" => webhooks::send_test(pool, &actor, named?).await?,
            "retry" => drop(delivery::try_again(pool, &actor, Destination(id)).await?),
            _ => {
                let url = form.read(|it| it.required("url", Fields::text))?;
                return Ok(Some(webhooks::add(pool, &actor, &url).await?.1));
            }
        }
        Ok(None)
    }
    .await;
    match form.unless_refused(edited)? {
        Some(None) if action == "remove" => see("/connections?done=changed"),
        Some(None) => see("/connections?done=queued"),
        Some(secret) => {
            let empty = request.next_form().await?;
            page(&request, &empty, secret).await
        }
        None => page(&request, &form, None).await,
    }
}

async fn page(request: &RequestContext, form: &Form, secret: Option<String>) -> Reply {
    let db = &mut *request.db().await?;
    let messages = store::messages::log(db, &window(request)).await?;
    let columns = [
        left("Message"),
        left("To").key("to"),
        left("Queued").key("queued"),
        right("Tries"),
        left("Result").key("result"),
    ];
    let log = Grid::new(&columns, messages.rows.iter().map(row)).paged(request, messages.total);
    if request.wants_file() {
        return request.download("messages", &log.sheet());
    }
    let page = ConnectionsPage {
        shell: request.shell(),
        form,
        secret,
        can_mail: mail::is_set_up(db).await?,
        webhooks: store::webhooks::all(db).await?,
        log: log.when_empty("No message has been queued in the last 30 days."),
    };
    html_with(form, &page)
}

fn row(it: &LoggedMessage) -> Vec<Item> {
    let result = Item::text(capitalised(it.state()));
    let result = match (it.sent_at, it.next_try_at) {
        (Some(at), _) => result.tone(Tone::Good).note(moment(at)),
        (_, Some(at)) => result
            .tone(Tone::Warn)
            .note(it.error.clone())
            .further_note(format!("Next try: {}", moment(at))),
        _ => result.tone(Tone::Bad).note(it.error.clone()),
    };
    vec![
        Item::text(&it.subject).note(it.public_id.clone()),
        Item::text(&it.recipient).note(it.webhook_id.map(|id| format!("Webhook {id}"))),
        Item::shown(moment(it.queued_at), it.queued_at.to_rfc3339()),
        Item::count(it.tries),
        result,
    ]
}
