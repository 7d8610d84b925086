//! One's own mail address, and what to get there.

use askama::Template;

use crate::actions::{Result, accounts, mail};
use crate::domain::account::User;
use crate::domain::alert::AlertKind;
use crate::domain::subscription::{DigestPeriod, REPORT_DAY, Subscription, USUAL_HOUR};
use crate::store;
use crate::web::http::{Form, FormValues, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::sign_in;
use crate::wording::capitalised;

const STATION: &str = "station:";

#[derive(Template)]
#[template(path = "alerts/mail.html")]
struct MailPage<'a> {
    shell: PageShell,
    form: &'a Form,
    can_mail: bool,
    asks_password: bool,
    has_address: bool,
    hours: Vec<(String, String)>,
    /// The name and the label of each box to tick.
    kinds: Vec<(String, String)>,
    stations: Vec<(String, String)>,
}

pub async fn show(request: RequestContext) -> Reply {
    let (user, mut form) = (own_account(&request).await?, request.form());
    let choices = store::subscriptions::of_user(&mut *request.db().await?, user.id).await?;
    fill(&mut form.values, &user, &choices);
    page(&request, &form, &user).await
}

pub async fn save(request: RequestContext) -> Reply {
    let (user, actor, mut form) = (
        own_account(&request).await?,
        request.actor(),
        request.form(),
    );
    if form.holds("action", "test") {
        return match form.unless_refused(mail::send_test(request.pool(), &actor, &user).await)? {
            Some(()) => see("/mail?done=queued"),
            None => page(&request, &form, &user).await,
        };
    }
    let saved = async {
        let (email, choices) = (mail::address(form.values.text("email"))?, read(&form)?);
        // Password links go to the address, so whoever sets it could take the account over.
        if email.is_some() && email != user.email && asks_password(&request, &user) {
            sign_in::check(&request, &user.name, "password")
                .await?
                .map_err(|it| it.1)?;
        }
        mail::subscribe(request.pool(), &actor, &user, email, &choices).await
    }
    .await;
    match form.unless_refused(saved)? {
        Some(()) => see("/mail?done=changed"),
        None => page(&request, &form, &user).await,
    }
}

async fn own_account(request: &RequestContext) -> Result<User> {
    accounts::named(&mut *request.db().await?, &request.actor().name).await
}

fn asks_password(request: &RequestContext, user: &User) -> bool {
    user.is_local && !request.app.is_demo
}

fn box_of(kind: AlertKind) -> String {
    format!("kind:{kind}")
}

fn read(form: &Form) -> Result<Subscription> {
    let is_ticked = |name: &str| form.holds(name, "yes");
    let stations = form
        .values
        .0
        .keys()
        .filter(|it| is_ticked(it))
        .filter_map(|it| it.strip_prefix(STATION));
    form.read(|fields| Subscription {
        digest: fields.parsed("digest").unwrap_or(DigestPeriod::Never),
        hour: fields
            .whole("hour", 0..=23)
            .map_or(USUAL_HOUR, i32::unsigned_abs),
        left_out: AlertKind::ALL
            .iter()
            .copied()
            .filter(|&it| !is_ticked(&box_of(it)))
            .collect(),
        stations: stations.map(str::to_owned).collect(),
        urgent: is_ticked("urgent"),
        report: is_ticked("report"),
    })
}

fn fill(values: &mut FormValues, user: &User, choices: &Subscription) {
    values.set("email", user.email.as_deref().unwrap_or_default());
    values.set("digest", choices.digest);
    values.set("hour", choices.hour);
    let kinds = AlertKind::ALL
        .iter()
        .copied()
        .filter(|it| !choices.left_out.contains(it))
        .map(box_of);
    let stations = choices.stations.iter().map(|it| format!("{STATION}{it}"));
    let others = [
        choices.urgent.then(|| "urgent".to_owned()),
        choices.report.then(|| "report".to_owned()),
    ];
    for name in kinds.chain(stations).chain(others.into_iter().flatten()) {
        values.set(&name, "yes");
    }
}

async fn page(request: &RequestContext, form: &Form, user: &User) -> Reply {
    let db = &mut *request.db().await?;
    let stations = store::subscriptions::stations(db).await?.into_iter();
    let page = MailPage {
        shell: request.shell(),
        form,
        can_mail: mail::is_set_up(db).await?,
        asks_password: asks_password(request, user),
        has_address: user.email.is_some(),
        hours: (0..24)
            .map(|it| (it.to_string(), format!("{it:02}:00")))
            .collect(),
        kinds: AlertKind::ALL
            .iter()
            .map(|&it| (box_of(it), capitalised(it)))
            .collect(),
        stations: stations.map(|it| (format!("{STATION}{it}"), it)).collect(),
    };
    html_with(form, &page)
}
