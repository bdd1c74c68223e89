//! Analysing a model, and asking its report.

use super::call::{Array, Callback, Failure, Out, Status, Text, call, given, make, proceed};
use super::constraints::constraint;
use super::value::ValueTree;
use crate::io::entities_json;
use crate::{Error, Method, Model, Options, Report, TextOptions};
use serde_json::{Value, json};
use std::ffi::c_int;
use std::mem::MaybeUninit;

#[unsafe(no_mangle)]
extern "C" fn flexion_model_analyze(
    model: Option<&Model>,
    method: i32,
    progress: Option<&Callback>,
    report: Out<Report>,
    error: Out<Failure>,
) -> Status {
    make(report, error, || {
        let known =
            usize::try_from(method).ok().and_then(|method| [Method::Sparse, Method::Dense].get(method).copied());
        let method = known.ok_or_else(|| Error::invalid(format!("there is no method {method}")))?;
        Ok(given(model, "model")?
            .analyze_with(Options::default().with_method(method).with_progress(&proceed(progress)))?)
    })
}

fn statuses(report: &Report) -> Value {
    let (model, statuses) = (&report.model.0, &report.checklist().statuses);
    model.entities().filter_map(|entity| Some((model.id(entity), json!(statuses[entity]?)))).collect()
}

#[unsafe(no_mangle)]
extern "C" fn flexion_report_get(
    report: Option<&Report>,
    field: Text,
    value: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    make(value, error, || {
        let report = given(report, "report")?;
        Ok(match field.get("field")? {
            "solved" => entities_json(report.solved()),
            "statuses" => statuses(report),
            "summary" => json!(report.summary()),
            "text" => json!(report.to_text(TextOptions::default())),
            "json" => json!(report.to_json()),
            "html" => json!(report.to_html("Model")?),
            other => report
                .field(other)
                .ok_or_else(|| Error::invalid(format!("a report has no field `{other}`")))?
                .into_value(),
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_report_is_rigid(
    report: Option<&Report>,
    entities: Array<Text>,
    count: usize,
    is_rigid: Option<&mut MaybeUninit<c_int>>,
    error: Out<Failure>,
) -> Status {
    call(error, || {
        let is_rigid = given(is_rigid, "is_rigid")?.write(0);
        *is_rigid = given(report, "report")?.is_rigid(&entities.texts(count, "entities")?)?.into();
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_report_is_redundant(
    report: Option<&Report>,
    kind: Text,
    on: Array<Text>,
    count: usize,
    value: Option<&f64>,
    is_redundant: Option<&mut MaybeUninit<c_int>>,
    error: Out<Failure>,
) -> Status {
    call(error, || {
        let is_redundant = given(is_redundant, "is_redundant")?.write(0);
        *is_redundant = given(report, "report")?.is_redundant(&constraint(kind, &on, count, value)?)?.into();
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_report_probe(
    report: Option<&Report>,
    kind: Text,
    on: Array<Text>,
    count: usize,
    value: Option<&f64>,
    probe: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    make(probe, error, || Ok(json!(given(report, "report")?.probe(&constraint(kind, &on, count, value)?)?)))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_report_suggest(
    report: Option<&Report>,
    limit: usize,
    suggestions: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    flexion_report_suggest_with(report, limit, None, suggestions, error)
}

#[unsafe(no_mangle)]
extern "C" fn flexion_report_suggest_with(
    report: Option<&Report>,
    limit: usize,
    progress: Option<&Callback>,
    suggestions: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    make(suggestions, error, || {
        Ok(json!(
            given(report, "report")?.suggestions_with(limit, Options::default().with_progress(&proceed(progress)))?
        ))
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_report_features(
    report: Option<&Report>,
    progress: Option<&Callback>,
    features: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    make(features, error, || {
        Ok(json!(given(report, "report")?.features_with(Options::default().with_progress(&proceed(progress)))?))
    })
}
