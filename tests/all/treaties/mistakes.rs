//! What is refused, because it would give a wrong figure.

use super::{GROSS, on_claims, under};

#[test]
fn terms_that_do_not_suit_are_found_without_data() {
    for (terms, message) in [
        (
            r#"type: "per risk", share: 50%, excess: 1"#,
            "has no `share`",
        ),
        (r#"type: "quota share""#, "needs `share`"),
        (
            r#"type: "per risk", excess: 1, reinstatements: 1"#,
            "needs `limit`",
        ),
        (
            r#"type: "per risk", excess in 2020..: 1, excess in 2023: 2"#,
            "overlap",
        ),
        (r#"type: "per risk", excess in 2023Q1: 1"#, "only years"),
        (
            r#"type: "per risk", excess: 1, basis in 2023: "risks attaching""#,
            "cannot differ by year",
        ),
    ] {
        under(terms, "")
            .runoff(&["check", "s.runoff"])
            .exits(2)
            .says(message);
    }
}

#[test]
fn terms_that_are_wrong_or_unclear_are_refused() {
    for (terms, message) in [
        (r#"type: "quota share", share: 25"#, "Did you mean `25%`?"),
        (r#"type: "stop loss", excess: 80%"#, "must be an amount"),
        (
            r#"type: "quota share", share for "moter": 25%"#,
            "Did you mean \"motor\"?",
        ),
        (
            r#"type: "per risk", excess in 2024..: 1, excess for "fire": 2"#,
            "two lines of `t`",
        ),
        (
            r#"type: "per risk", excess: 1, limit in 2023: 5, reinstatements: 1"#,
            "in 2024, `reinstatements` has no `limit`",
        ),
        (
            r#"type: "per risk", segments: "fire", excess for "motor": 1"#,
            "not among the `segments`",
        ),
        (
            r#"type: "per risk", excess: 1, limit: 5, limit for "fire": 9, reinstatements: 1
               premium: 3, reinstatement_premium: 100%"#,
            "not those that share their premium",
        ),
    ] {
        under(terms, "").run().exits(2).says(message);
    }
}

#[test]
fn only_a_treaty_takes_years_after_a_word() {
    let lines = "select factors dev from paid { all: volume, tail in 2023: 1.1 }";
    on_claims(lines).run().exits(2).says("takes no years");
    let lines = r#"declare triangle fees cumulative from claims { value in 2023: "Fees" }"#;
    on_claims(lines).run().exits(2);
}

#[test]
fn a_series_of_terms_must_have_every_year() {
    let lines = r#"declare series kept { 2023: 100 }
        declare treaty t { type: "per risk", excess: kept }
        show recoveries(t, paid, case)"#;
    on_claims(lines)
        .run()
        .exits(2)
        .says("`excess` has no figure for 2024");
}

#[test]
fn a_triangle_must_be_the_sum_of_its_claims() {
    let lines = "show recoveries(t, paid * 2, case)";
    let folder = under(r#"type: "per risk", excess: 1"#, lines);
    folder
        .run()
        .exits(2)
        .says("does not know its single claims");
}

#[test]
fn a_claim_must_have_what_its_treaty_needs() {
    for (terms, old, new, message) in [
        (
            r#"type: "surplus", retention: 1, lines: 1"#,
            "2000,0",
            ",0",
            "sum insured of claim E",
        ),
        (
            r#"type: "per risk", excess: 1, basis: "risks attaching""#,
            ",2024-01-01,2000",
            ",,2000",
            "claim E when its policy began",
        ),
        (
            r#"type: "per event", excess: 1"#,
            "2023-06-01,,",
            "2023-06-01,X,",
            "",
        ),
        (
            r#"type: "per risk", excess: 1"#,
            "1000,500",
            "1001,500",
            "another sum insured",
        ),
    ] {
        let folder = under(terms, "");
        folder.edit("claims.csv", old, new);
        if message.is_empty() {
            folder.edit("claims.csv", "2024-12-01,,", "2024-12-01,X,");
            folder
                .run()
                .exits(2)
                .says("the losses of event \"X\" run from");
        } else {
            folder.run().exits(2).says(message);
        }
    }
}

#[test]
fn the_layers_of_a_tower_stand_side_by_side_and_do_not_overlap() {
    let tower = |order: &str| {
        let lines = format!(
            r#"declare treaty low {{ type: "per risk", excess: 100, limit: 100 }}
            declare treaty high {{ type: "per risk", excess: 200 }}
            declare treaty wide {{ type: "per risk", excess: 150 }}
            show recoveries(inuring({order}), paid, case)"#
        );
        on_claims(&lines).run()
    };
    tower("[low, high]").ok().never_says("double_retention");
    tower("low, high").says("write `[low, high]`");
    tower("[low, wide]").exits(2).says("recovered twice");
    tower("low, low").exits(2).says("twice");
}

#[test]
fn ceded_reserves_need_all_the_segments_and_the_same_claims() {
    for (arguments, message) in [
        (
            r#"gross["fire"], r["fire"], "proportional""#,
            "give all of them together",
        ),
        (
            r#"reserves(gross.ultimate, paid / 2), r, "proportional""#,
            "in the claims that were ceded",
        ),
        (r#"gross, r, "large claims""#, "needs `factors`"),
        (
            r#"gross, r, "proportional", seed: 1"#,
            "has no use for `seed`",
        ),
    ] {
        let lines = format!("{GROSS}show ceded_reserves({arguments})");
        under(r#"type: "per risk", excess: 1"#, &lines)
            .run()
            .exits(2)
            .says(message);
    }
}

#[test]
fn no_recovery_is_left_without_a_reinsurer() {
    let lines = format!("{GROSS}show by_reinsurer(ceded_reserves(gross, r, \"proportional\"))");
    let folder = under(
        r#"type: "per risk", excess: 1, reinsurers in 2023: "North""#,
        &lines,
    );
    folder.run().exits(2).says("names no reinsurers for 2024");
}

#[test]
fn an_indexed_layer_may_not_grow_into_the_one_above() {
    let tower = |upper: &str| {
        let lines = format!(
            r#"declare series wages by calendar {{ 2023: 100, 2024: 113 }}
            declare treaty low {{ type: "per risk", excess: 200, limit: 300, index: wages }}
            declare treaty high {{ type: "per risk", {upper} }}
            show recoveries(inuring([low, high]), paid, case)"#
        );
        on_claims(&lines).run()
    };
    tower("excess: 500")
        .exits(2)
        .says("at the index of December 2024");
    tower("excess: 500, index: wages, index_margin: 20%")
        .exits(2)
        .says("the same `index`");
    tower("excess: 500, index: wages").ok();
    tower("excess: 565").ok();
}

#[test]
fn an_index_is_not_a_series_of_rates() {
    let with = |index: &str| {
        let lines = format!(
            r#"declare series wages by calendar {{ {index} }}
            declare treaty t {{ type: "per risk", excess: 200, index: wages }}
            show recoveries(t, paid, case)"#
        );
        on_claims(&lines).run()
    };
    with("2023: 3%, 2024: 6%")
        .exits(2)
        .says("rates of inflation");
    with("2023: 0, 2024: 0.06")
        .exits(2)
        .says("rates of inflation");
    with("2023: 100%, 2024: 106%").ok();
}

#[test]
fn a_limit_for_some_years_or_segments_needs_a_word_on_the_others() {
    for (term, rest) in [
        ("limit", " in 2023: 300"),
        ("limit", r#" for "motor": 300"#),
        ("aggregate_limit", " in 2023: 300"),
        ("placed", " in 2023: 50%"),
    ] {
        let terms = format!(r#"type: "per risk", excess: 200, {term}{rest}"#);
        under(&terms, "")
            .run()
            .exits(2)
            .says(&format!("gives no `{term}`"));
        let lines = r#"assert r.ceded_incurred["fire"][2024] == [600]"#;
        under(&format!("{terms}, {term}: na"), lines).run().ok();
    }
}

#[test]
fn one_segment_does_not_quietly_get_the_whole_of_a_shared_cover() {
    let lines = r#"show recoveries(t, paid["fire"], case["fire"])"#;
    let run = |terms| under(terms, lines).run().ok();
    run(r#"type: "per event", excess: 100"#).says("the whole `excess` of `t`");
    run(r#"type: "per risk", excess: 100, aggregate_limit: 80"#)
        .says("the whole `aggregate_limit`");
    run(r#"type: "per risk", excess: 100, limit: 80"#).never_says("shared_aggregate");
}

#[test]
fn a_stop_loss_on_split_premium_is_warned_of() {
    let with = |excess: &str, ceded: &str| {
        let lines = format!(
            r#"declare series each {{ 2023: 500, 2024: 500 }}
            let premium = portfolio(["fire", "motor"], [each, each])
            declare treaty t {{ type: "stop loss", {excess} }}
            assert latest(combine(recoveries(t, paid, case).ceded_incurred)) == {ceded} within 1e-9"#
        );
        on_claims(&lines).run().ok()
    };
    with("excess: 80% * premium", "[350, 400]").says("a cover of its own");
    with("excess: 80% * combine(premium)", "[250, 50]").ok_without_warning();
    let each = r#"excess for "fire": 80% * premium, excess for "motor": 80% * premium"#;
    with(each, "[350, 400]").ok_without_warning();
}

#[test]
fn net_reserves_need_the_gross_that_was_ceded_and_need_it_first() {
    let net = |arguments: &str| {
        let lines = format!(
            r#"{GROSS}let ceded = ceded_reserves(gross, r, "proportional")
            show net_reserves({arguments})"#
        );
        under(r#"type: "per risk", excess: 200"#, &lines).run()
    };
    net("reserves(gross.ultimate * 2, paid, case: case), ceded")
        .exits(2)
        .says("the gross ultimate is 2,000");
    net("ceded, gross")
        .exits(2)
        .says("these are ceded reserves");
    net("reserves(gross.ultimate / 4, paid / 4, case: case / 4), gross")
        .says("more than the gross");
    net("combine(gross), combine(ceded)").ok_without_warning();
}

#[test]
fn advice_names_the_term_that_was_meant() {
    under(r#"type: "per risk", retention: 200"#, "")
        .run()
        .exits(2)
        .says("Write `excess`");
    let folder = under(r#"type: "surplus", retention: 500, lines: 3"#, "");
    folder.edit("claims.csv", "2023-05-01,400", "2023-05-01,");
    folder.run().exits(2).says("`segments:");
    folder.edit("s.runoff", "lines: 3", "lines: 3, segments: \"fire\"");
    folder.run().ok();
}

#[test]
fn filtered_segments_do_not_get_a_shared_limit_without_a_word() {
    let lines = "let is_large = total(latest(paid)) > 500
        show recoveries(t, filter(paid, is_large), filter(case, is_large))";
    let terms = r#"type: "per risk", excess: 200, aggregate_limit: 500"#;
    under(terms, lines).run().ok().says("only some segments");
}
