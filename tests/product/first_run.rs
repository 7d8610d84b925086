use crate::support::{Site, days_ago};

#[test]
fn an_empty_database_leads_to_a_forecast_and_then_asks_for_one_file_at_a_time() {
    let site = Site::new();
    site.add_user("planner");
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("planner");
    let empty = client.page("/");
    assert_eq!(
        empty.texts("[aria-current=step] h2"),
        ["Import your removal log"]
    );
    assert_eq!(
        empty.attribute("form:has([type=file])", "action"),
        "/import"
    );

    let rows = (1..=12).map(|it| format!("\nN1,Pump,{},1", days_ago(30 * it - 29)));
    site.import(&[&format!(
        "aircraft,component,date,position{}",
        String::from_iter(rows)
    )])
    .succeeded();
    let waiting = client.page("/");
    waiting
        .says(&["The first forecast is being made"])
        .omits(&["due within"]);
    assert_eq!(waiting.header("refresh"), "2");

    let usage = format!(
        "aircraft,date,hours\nN1,{},0\nN1,{},2400",
        days_ago(400),
        days_ago(0)
    );
    let repairs = format!("component,serial,sent_on\nPump,P1,{}", days_ago(3));
    for (asked, file) in [
        ("a stock count", "component,on_hand\nPump,2"),
        (
            "lead times and prices",
            "component,lead_days,unit_cost,repair_days\nPump,30,900,20",
        ),
        ("flight hours", &usage),
        ("your repair orders", &repairs),
        ("life limits", "component,clock,limit\nPump,hours,5000"),
    ] {
        site.ok(&["refit"]);
        let (page, sentence) = (
            client.page("/"),
            format!("would improve the advice most: {asked}"),
        );
        page.says(&[&sentence]);
        assert!(site.ok(&["forecast"]).contains(&sentence), "{asked}");
        assert_eq!(
            page.texts("#forecast tbody tr").len(),
            usize::from(asked == "a stock count")
        );
        let template = page.attribute("#next-file a[href*=template]", "href");
        assert_eq!(client.get(&template).status, 200);
        site.import(&[file]).succeeded();
    }
    site.ok(&["refit"]);
    client.page("/").omits(&["would improve the advice most"]);
}
