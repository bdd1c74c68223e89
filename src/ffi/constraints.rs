//! Adding, changing and removing a model's constraints.

use super::call::{Array, Callback, Failure, Fallible, Out, Status, Text, given, proceed};
use super::model::change;
use super::value::ValueTree;
use crate::{Constraint, Model, Options};
use serde_json::json;
use std::ffi::c_int;

pub(super) fn constraint(kind: Text, on: &Array<Text>, count: usize, value: Option<&f64>) -> Fallible<Constraint> {
    Ok(Constraint { value: value.copied(), ..Constraint::new(kind.get("type")?.parse()?, on.texts(count, "on")?) })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_add_constraint(
    model: Option<&mut Model>,
    id: Text,
    kind: Text,
    on: Array<Text>,
    count: usize,
    value: Option<&f64>,
    given_id: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    let given_id = given_id.cleared();
    change(model, error, |model| {
        let constraint = constraint(kind, &on, count, value)?.with_id(id.optional("id")?.unwrap_or_default());
        given_id.store(json!(model.add_constraint(constraint)?));
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_add_constraints(model: Option<&mut Model>, text: Text, error: Out<Failure>) -> Status {
    // A host may pass a file's bytes as they are, in whatever code page.
    change(model, error, |model| Ok(model.add_constraints(&crate::io::decode(given(text.bytes(), "text")?)?)?))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_add_constraint_file(model: Option<&mut Model>, path: Text, error: Out<Failure>) -> Status {
    change(model, error, |model| Ok(model.add_constraint_file(path.path()?)?))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_add_pmi(model: Option<&mut Model>, error: Out<Failure>) -> Status {
    flexion_model_add_pmi_with(model, None, error)
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_add_pmi_with(
    model: Option<&mut Model>,
    progress: Option<&Callback>,
    error: Out<Failure>,
) -> Status {
    change(model, error, |model| {
        Ok(model.add_pmi_with(Options::default().with_progress(&proceed(progress))).map(drop)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_add_relations(model: Option<&mut Model>, error: Out<Failure>) -> Status {
    flexion_model_add_relations_with(model, None, error)
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_add_relations_with(
    model: Option<&mut Model>,
    progress: Option<&Callback>,
    error: Out<Failure>,
) -> Status {
    change(model, error, |model| {
        Ok(model.add_relations_with(Options::default().with_progress(&proceed(progress))).map(drop)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_remove_constraint(model: Option<&mut Model>, id: Text, error: Out<Failure>) -> Status {
    change(model, error, |model| Ok(model.remove_constraint(id.get("id")?)?))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_set_value(
    model: Option<&mut Model>,
    id: Text,
    value: Option<&f64>,
    error: Out<Failure>,
) -> Status {
    change(model, error, |model| Ok(model.set_value(id.get("id")?, value.copied())?))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_set_locked(
    model: Option<&mut Model>,
    id: Text,
    is_locked: c_int,
    error: Out<Failure>,
) -> Status {
    change(model, error, |model| Ok(model.set_locked(id.get("id")?, is_locked != 0)?))
}
