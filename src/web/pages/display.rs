//! Choosing how dates and numbers are written.

use askama::Template;

use crate::actions::display::set_formats;
use crate::formats::{DateFormat, Formats, NumberFormat};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::own_labels;

#[derive(Template)]
#[template(path = "formats.html")]
struct FormatsPage<'a> {
    shell: PageShell,
    form: &'a Form,
    today: String,
    in_use: Formats,
    dates: Vec<(String, String)>,
    numbers: Vec<(String, String)>,
}

pub async fn show(request: RequestContext) -> Reply {
    let (form, in_use) = (request.form(), Formats::in_use());
    let form = form.with("dates", in_use.dates.name);
    page(&request, &form.with("numbers", in_use.numbers.name))
}

pub async fn save(request: RequestContext) -> Reply {
    let mut form = request.form();
    let save = async |formats| set_formats(request.pool(), &request.actor(), formats).await;
    match form.submit(save).await? {
        Some(()) => see("/formats?done=changed"),
        None => page(&request, &form),
    }
}

fn page(request: &RequestContext, form: &Form) -> Reply {
    let choice = |it: DateFormat| {
        let label = format!("{} ({})", it.write(request.today), it.name);
        (it.name.to_owned(), label)
    };
    let page = FormatsPage {
        shell: request.shell(),
        form,
        today: Formats::in_use().dates.write(request.today),
        in_use: Formats::in_use(),
        dates: DateFormat::ALL.map(choice).into(),
        numbers: own_labels(NumberFormat::ALL.map(|it| it.name)),
    };
    html_with(form, &page)
}
