//! The logging form, without JavaScript.

use super::{fitted, on_hand, open_form, save, small_fleet};
use crate::support::{assert_near, days_ago};

#[test]
fn the_form_fills_in_what_is_known_and_afterwards_gives_the_life() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    let form = open_form(&client, "n1", 3);
    assert_eq!(form.attribute("[name=serial_off]", "value"), "T3");
    assert_eq!(form.attribute("[name=hours]", "value"), "1400");
    assert_eq!(form.texts(".side.left .spot"), ["P3A T3"]);
    assert_eq!(form.texts(".side.right .spot"), ["P1A T1"]);

    let saved = save(
        &client,
        &form,
        &[("hours", "1499:30"), ("cause", "worn"), ("serial_on", "t9")],
    );
    client.follow(&saved).says(&[
        "The unit reached 500 h since installation",
        "too few failures",
        "T9",
        "mechanic",
    ]);
    assert_eq!(
        (
            fitted(&site, "T9")["position"].as_str(),
            on_hand(&site).as_str()
        ),
        (Some("3"), "4")
    );
}

#[test]
fn an_error_keeps_what_was_typed_and_is_shown_on_top_and_at_its_field() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    let refused = save(
        &client,
        &open_form(&client, "N1", 1),
        &[("hours", "15oo"), ("cause", "deep <cut>")],
    );
    assert_eq!(refused.status, 422);
    assert_eq!(
        refused.texts(".problems li"),
        refused.texts(".field .error")
    );
    assert_eq!(
        refused.texts(".problems li"),
        ["Hours: \"15oo\" is not a number."]
    );
    client
        .follow(&save(&client, &refused, &[("hours", "1500")]))
        .says(&["deep <cut>", "P1A"]);
}

#[test]
fn a_double_tap_or_a_retry_records_once() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    let form = open_form(&client, "N1", 1);
    let tap = || save(&client, &form, &[("hours", "1500")]);
    let answers = std::thread::scope(|scope| {
        [scope.spawn(tap), scope.spawn(tap)].map(|it| it.join().unwrap())
    });
    assert_eq!(answers.map(|answer| answer.status), [303, 303]);
    client.follow(&tap()).says(&["has not been recorded twice"]);
    assert_eq!(
        (
            site.value("select count(*) from removals").as_str(),
            on_hand(&site).as_str()
        ),
        ("1", "4")
    );
}

#[test]
fn of_two_people_on_one_position_one_succeeds_and_the_other_is_told() {
    let site = small_fleet();
    site.add_user_named("second", "mechanic");
    let (server, first) = site.visit_as("mechanic");
    let people = [(first, "X1"), (server.sign_in("second"), "X2")];
    let forms = people
        .each_ref()
        .map(|(client, _)| open_form(client, "N1", 1));
    let mut answers = std::thread::scope(|scope| {
        let saving = people.iter().zip(&forms).map(|((client, serial), form)| {
            scope.spawn(move || save(client, form, &[("hours", "1500"), ("serial_on", serial)]))
        });
        Vec::from_iter(
            Vec::from_iter(saving)
                .into_iter()
                .map(|it| it.join().unwrap()),
        )
    });
    answers.sort_by_key(|answer| answer.status);
    assert_eq!([answers[0].status, answers[1].status], [303, 409]);
    let winner = site.value(
        "select actor || ' logged ' || serial_on from removals join changes c on c.id = change_id",
    );
    answers[1].says(&["changed while this form was open", &winner]);
}

#[test]
fn odd_readings_are_saved_only_once_their_warning_has_been_seen() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    let form = open_form(&client, "N1", 1);
    save(&client, &form, &[("hours", "1390")]).says(&["1,390 h is below the 1,400 h that N1 had"]);
    save(&client, &form, &[]).says(&["is the same as the 1,400 h"]);
    let warned = save(&client, &form, &[("hours", "15000")]);
    warned.says(&["unusually far above"]);
    save(&client, &warned, &[("hours", "16000")]).says(&["16,000 h is unusually far"]);
    assert_eq!(site.value("select count(*) from removals"), "0");
    client.follow(&save(&client, &warned, &[]));
}

#[test]
fn it_warns_of_a_wrong_serial_a_rogue_unit_and_a_unit_near_its_limit() {
    let site = small_fleet();
    let stays = (1..=3).map(|month| {
        format!(
            "N2,tire,2,ROGUE,{},{}\n",
            days_ago(30 * month + 20),
            days_ago(30 * month)
        )
    });
    let history = format!(
        "aircraft,component,position,serial,installed_on,removed_on\n{}",
        String::from_iter(stays)
    );
    site.import(&[&history, "component,age_from\ntire,overhaul"])
        .succeeded();
    let (_server, client) = site.visit_as("mechanic");
    let form = open_form(&client, "N1", 1);
    let with =
        |typed: &[(&str, &str)]| save(&client, &form, &[&[("hours", "1500")], typed].concat());
    with(&[("serial_off", "T7")]).says(&["the record has T1 in this position, not T7"]);
    with(&[("serial_on", "rogue")]).says(&["ROGUE may be a rogue unit", "3 times in 12 months"]);
    with(&[("serial_on", "OLD"), ("hours_since_overhaul_on", "1900")])
        .says(&["OLD is at 1,900 h, near its hard limit of 2,000 h"]);
}

#[test]
fn a_swap_keeps_both_ages_takes_no_spare_and_is_voided_whole() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    let typed = [("hours", "1500"), ("type", "other"), ("serial_on", "U3")];
    let warned = save(&client, &open_form(&client, "N1", 1), &typed);
    warned.says(&["U3 is fitted to N2 position 3"]);
    let saved = save(&client, &warned, &[("donor", "swapped")]);
    client.follow(&saved);
    for (serial, aircraft) in [("U3", "N1"), ("T1", "N2")] {
        assert_eq!(fitted(&site, serial)["aircraft"], aircraft);
        assert_near(&fitted(&site, serial)["age"], 500.0, 1e-6);
    }
    assert_eq!(on_hand(&site), "5");

    let mend = saved.header("location").replace("?done=saved", "/correct");
    client.follow(&client.post(&mend, &[("action", "void"), ("reason", "never happened")]));
    assert_eq!(
        [
            &fitted(&site, "T1")["aircraft"],
            &fitted(&site, "U3")["aircraft"]
        ],
        ["N1", "N2"]
    );
}

#[test]
fn a_robbed_position_is_empty_until_a_unit_is_fitted_there() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    let typed = [
        ("hours", "1500"),
        ("serial_on", "U3"),
        ("donor", "left empty"),
    ];
    client.follow(&save(&client, &open_form(&client, "N1", 1), &typed));
    assert_near(&fitted(&site, "U3")["age"], 500.0, 1e-6);
    assert_eq!(on_hand(&site), "5");

    let form = open_form(&client, "N2", 3);
    assert_eq!(form.texts(".side.left .spot"), ["P3B Empty"]);
    client.follow(&save(
        &client,
        &form,
        &[("hours", "5500"), ("serial_on", "NEW")],
    ));
    assert_eq!(
        (
            fitted(&site, "NEW")["age"].as_f64(),
            on_hand(&site).as_str()
        ),
        (Some(0.0), "4")
    );
}

#[test]
fn a_late_entry_a_correction_and_a_voiding_each_reach_ages_and_stock() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("planner");
    let date = days_ago(20).to_string();
    let saved = save(
        &client,
        &open_form(&client, "N1", 1),
        &[("date", &date), ("hours", "1300"), ("serial_on", "T9")],
    );
    assert_eq!(
        (fitted(&site, "T9")["age"].as_f64(), on_hand(&site).as_str()),
        (Some(200.0), "4")
    );

    let mend = saved.header("location").replace("?done=saved", "/correct");
    let form = client.page(&mend);
    client
        .submit(&mend, &form, "main form", &[("hours", "1320")])
        .says(&["Reason: is required"]);
    let corrected = client.submit(
        &mend,
        &form,
        "main form",
        &[("hours", "1320"), ("reason", "misread the log")],
    );
    client.follow(&corrected).says(&[
        "hours: 1300 → 1320",
        "misread the log",
        "The unit reached 320 h",
    ]);
    assert_eq!(fitted(&site, "T9")["age"], 180.0);

    client
        .follow(&client.post(&mend, &[("action", "void"), ("reason", "wrong aircraft")]))
        .says(&["Voided"]);
    assert_eq!(
        (fitted(&site, "T1")["age"].as_f64(), on_hand(&site).as_str()),
        (Some(500.0), "5")
    );
    client.page("/audit").says(&[
        "planner",
        "Voided the removal of tire on N1",
        "wrong aircraft",
    ]);
}

#[test]
fn importing_a_file_again_undoes_no_correction() {
    let site = small_fleet();
    let file = format!(
        "aircraft,component,position,date,hours\nN1,tire,1,{},1300",
        days_ago(20)
    );
    site.import(&[&file]).succeeded();
    let (_server, client) = site.visit_as("mechanic");
    let mend = format!(
        "/removals/{}/correct",
        site.value("select id from removals")
    );
    let date = days_ago(19).to_string();
    client.follow(&client.submit(
        &mend,
        &client.page(&mend),
        "main form",
        &[("date", &date), ("reason", "a day out")],
    ));
    site.import(&[&file]).succeeded();
    assert_eq!(site.value("select date from removals"), date);
}

#[test]
fn a_removal_is_recorded_with_no_stock_and_the_stock_is_flagged() {
    let site = small_fleet();
    site.import(&["component,on_hand\ntire,0"]).succeeded();
    let (_server, client) = site.visit_as("mechanic");
    site.finish_jobs();
    client
        .follow(&save(
            &client,
            &open_form(&client, "N1", 1),
            &[("hours", "1500")],
        ))
        .says(&["no spare of this type on hand"]);
    site.finish_jobs();
    client.page("/spares").says(&["Count the stock again"]);
}
