//! `layer` and `programme` where they meet quota shares, several years, or a treaty in run-off.

use crate::support::run;

#[test]
fn a_quota_share_takes_its_share_of_what_a_layer_leaves() {
    let tower = "programme(layer(1000, excess: 500), layer(share: 50%))";
    run(&format!(
        "assert cede([100, 1000, 3000], {tower}).net == [50, 250, 1000]"
    ))
    .ok();
    let half_placed = "programme(layer(100, share: 50%), layer(share: 20%))";
    run(&format!(
        "assert cede([300], {half_placed}).by_layer == [50, 50]"
    ))
    .ok();
    run("show programme(layer(share: 50%), layer(1000))")
        .exits(2)
        .says("follows a quota share");
}

#[test]
fn the_years_of_a_series_do_not_share_a_limit() {
    let years = "declare series ult { 2021: 900, 2022: 1200, 2023: 1300 }\n";
    let limited = "layer(300, excess: 800, reinstatements: 0)";
    for call in [
        format!("cede(ult, {limited})"),
        format!("simulate_claims(seed: 1, claims: ult, programme: {limited})"),
    ] {
        run(&format!("{years}show {call}"))
            .exits(2)
            .says("from 2021 to 2023 would share");
    }
    run(&format!(
        "{years}assert cede(ult, layer(300, excess: 800)).ceded == [100, 300, 300]"
    ))
    .ok();
}

#[test]
fn a_layer_is_stated_for_the_last_origin_with_a_claim_or_for_the_one_named() {
    let listing = "declare table large {
          claim origin valuation incurred
          A     2014   2024      450
          B     2015   2024      480
        }
        let cover = layer(250, excess: 250)\n";
    let in_run_off = "assert latest(layer_triangle(large, cover, 7%))[2015] == 230";
    run(&format!("{listing}{in_run_off}"))
        .ok()
        .says("stated for 2015");
    let named = "assert latest(layer_triangle(large, cover, 25%, stated_for: 2016))[2015] == 200";
    run(&format!("{listing}{named}"))
        .ok()
        .never_says("stated for");
}

#[test]
fn a_quota_share_in_one_area_leaves_another_area_its_layer() {
    run(r#"let areas = ["USA", "other"]
        let cover = programme(layer(share: 50%, area: "USA"), layer(200, area: "other"), areas: areas)
        assert cede([900, 900], cover, areas: areas).ceded == [450, 200]"#)
    .ok();
}

#[test]
fn a_deductible_steps_up_as_well_as_down_and_after_whole_claims() {
    let ceded = |steps: &str| {
        let cover = format!("programme(layer(1000), deductible: 100, {steps})");
        run(&format!(
            "assert cede([320, 320, 320], {cover}).ceded == [220, 220, 120]"
        ))
    };
    ceded("steps: 200%, after_claims: 2").ok();
    ceded("steps: 200%, after_retained: 200").ok();
    ceded("steps: 50, after_claims: 2")
        .exits(2)
        .says("Did you mean `50%`?");
    ceded("steps: 50%, after_claims: 1.5")
        .exits(2)
        .says("whole number");
    ceded("steps: 50%, after_retained: 200%")
        .exits(2)
        .says("cannot be a percentage");
}

#[test]
fn an_index_of_rates_or_factors_gets_a_warning() {
    let declared = |[first, second, third]: [f64; 3], margin: &str| {
        run(&format!(
            "declare series wages by calendar {{ 2023: {first}, 2024: {second}, 2025: {third} }}
            declare treaty risk {{ type: \"per risk\", excess: 300, index: wages, index_margin: {margin} }}"
        ))
    };
    for levels in [[5.0, 10.0, 3.0], [1.05, 1.10, 1.04], [1.03, 1.04, 1.05]] {
        declared(levels, "10%").ok().says("doubtful_index");
    }
    for levels in [[100.0, 103.0, 109.0], [1.0, 1.03, 1.09]] {
        declared(levels, "10%").ok_without_warning();
    }
    declared([100.0, 103.0, 109.0], "110%")
        .exits(2)
        .says("it has 110%")
        .never_says("Did you mean");
}
