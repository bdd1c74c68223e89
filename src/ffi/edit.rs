//! Applying, inferring, repairing and updating.

use super::call::{Array, Callback, Failure, Out, Status, Text, given, make, proceed};
use super::model::change;
use super::value::ValueTree;
use crate::{Change, Constraint, Error, Model, Options};
use serde_json::json;

#[derive(serde::Deserialize)]
struct Suggested {
    before: Option<Constraint>,
    after: Option<Constraint>,
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_apply(
    model: Option<&mut Model>,
    suggestion: Text,
    id: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    let id = id.cleared();
    change(model, error, |model| {
        let read = serde_json::from_str(suggestion.get("suggestion")?).ok();
        let is_change = |read: &Suggested| read.before.is_some() || read.after.is_some();
        let Suggested { before, after } =
            read.filter(is_change).ok_or_else(|| Error::invalid("this is not a suggestion"))?;
        id.store(json!(model.apply(&Change::new(&model.0, before, after, ""))?));
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_infer(
    model: Option<&Model>,
    progress: Option<&Callback>,
    text: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    make(text, error, || {
        Ok(json!(given(model, "model")?.infer_with(Options::default().with_progress(&proceed(progress)))?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_repair(
    model: Option<&Model>,
    progress: Option<&Callback>,
    repaired: Out<Model>,
    changes: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    let changes = changes.cleared();
    make(repaired, error, || {
        let repair = given(model, "model")?.repair_with(Options::default().with_progress(&proceed(progress)))?;
        changes.store(json!(repair.changes));
        Ok(repair.model)
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_update(
    model: Option<&Model>,
    edited: Option<&Model>,
    pairs: Array<Text>,
    pair_count: usize,
    updated: Out<Model>,
    outcome: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    flexion_model_update_with(model, edited, pairs, pair_count, None, updated, outcome, error)
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_update_with(
    model: Option<&Model>,
    edited: Option<&Model>,
    pairs: Array<Text>,
    pair_count: usize,
    progress: Option<&Callback>,
    updated: Out<Model>,
    outcome: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    let (outcome, proceed) = (outcome.cleared(), proceed(progress));
    make(updated, error, || {
        let (model, edited) = (given(model, "model")?, given(edited, "edited")?);
        let options = Options::default().with_progress(&proceed);
        let update = if pairs.is_null() {
            model.update_with(edited, options)?
        } else {
            model.update_by_map_with(edited, &pairs.pairs(pair_count, "pairs")?, options)?
        };
        outcome.store(json!({
            "changes": update.changes,
            "parameters": update.parameters,
            "faces": update.faces,
            "new_faces": update.new_faces,
            "warnings": update.warnings,
        }));
        Ok(update.model)
    })
}
