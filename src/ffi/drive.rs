//! Setting values, moving the geometry onto them, and writing the result.

use super::call::{Array, Callback, Failure, Out, Outcome, Status, Text, call, given, make, proceed};
use super::model::{change, check_occt};
use super::value::Node;
use crate::{DriveOptions, Error, Model};
use serde_json::{Value, json};
use std::ffi::c_void;
use std::mem::MaybeUninit;

/// A `flexion_driven`.
struct Driven {
    model: Model,
    fields: Value,
    #[cfg(feature = "occt")]
    history: Option<crate::occt::rebuild::History>,
}

#[unsafe(no_mangle)]
extern "C" fn flexion_driven_free(_: Option<Box<Driven>>) {}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_set(
    model: Option<&mut Model>,
    settings: Array<Text>,
    count: usize,
    error: Out<Failure>,
) -> Status {
    change(model, error, |model| Ok(model.set_all(&settings.pairs(count, "settings")?)?))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_drive(
    model: Option<&Model>,
    settings: Array<Text>,
    count: usize,
    checks: i32,
    progress: Option<&Callback>,
    driven: Out<Driven>,
    error: Out<Failure>,
) -> Status {
    make(driven, error, || {
        let is_preview = match checks {
            0 => false,
            1 => true,
            _ => return Err(Error::invalid(format!("there is no level of checks {checks}")).into()),
        };
        let proceed = proceed(progress);
        let options = DriveOptions::default().with_preview(is_preview).with_progress(&proceed);
        let driven = given(model, "model")?.drive_with(&settings.pairs(count, "settings")?, options)?;
        Ok(Driven {
            fields: json!({
                "movements": driven.movements,
                "changes": driven.changes,
                "faces": driven.faces,
                "new_faces": driven.new_faces,
                "keeps_topology": driven.keeps_topology,
                "warnings": driven.warnings,
            }),
            model: driven.model,
            #[cfg(feature = "occt")]
            history: driven.history,
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_turn_face(
    model: Option<&Model>,
    face: Text,
    point: Array<f64>,
    axis: Array<f64>,
    degrees: f64,
    progress: Option<&Callback>,
    driven: Out<Driven>,
    error: Out<Failure>,
) -> Status {
    make(driven, error, || {
        let (point, axis) = (point.get(3, "point")?, axis.get(3, "axis")?);
        turn_face(given(model, "model")?, face.get("face")?, point, axis, degrees, &proceed(progress))
    })
}

#[cfg(feature = "occt")]
fn turn_face(
    model: &Model,
    name: &str,
    point: &[f64],
    axis: &[f64],
    degrees: f64,
    proceed: &dyn Fn(f64) -> bool,
) -> Outcome<Driven> {
    use crate::base::ids::{FaceId, Id};
    use crate::base::progress::Progress;
    use crate::geometry::{Element, Vec3};
    use crate::occt::rebuild::{FaceEdit, rebuild};
    use nalgebra::{Isometry3, UnitQuaternion};

    let found = model.0.shape_face(model.0.base_named(name)?);
    let (brep, face) = found.ok_or_else(|| Error::invalid(format!("{name} is not a face of a shape")))?;
    let rotation = UnitQuaternion::from_scaled_axis(Vec3::from_column_slice(axis).normalize() * degrees.to_radians());
    let pivot = Vec3::from_column_slice(point);
    let motion = Isometry3::from_parts((pivot - rotation * pivot).into(), rotation);
    let before = brep.faces[face].surface;
    let after =
        Element { point: pivot + rotation * (before.point - pivot), direction: rotation * before.direction, ..before };
    after.check().map_err(|error| error.about("the turn"))?;

    let name = |face: &FaceId| model.0.id(face.entity()).to_owned();
    let rebuilt = rebuild(brep, &[FaceEdit { face, before, after, motion }], false, Progress::new(Some(proceed)))?
        .map_err(|refusal| {
            Error::invalid(refusal.cause).refusing().blaming(refusal.faces.iter().map(name).collect(), Vec::new())
        })?;
    let fate = |old: FaceId| json!({"old": name(&old), "new": rebuilt.faces[old].iter().map(name).collect::<Vec<_>>()});
    let faces: Vec<Value> = FaceId::below(brep.faces.len()).map(fate).collect();
    Ok(Driven {
        fields: json!({"faces": faces, "keeps_topology": rebuilt.is_topology_kept}),
        model: crate::occt::model_of(rebuilt.brep)?,
        history: Some(rebuilt.history),
    })
}

#[cfg(not(feature = "occt"))]
fn turn_face(_: &Model, _: &str, _: &[f64], _: &[f64], _: f64, _: &dyn Fn(f64) -> bool) -> Outcome<Driven> {
    Err(Error::invalid("this build has no OpenCASCADE").into())
}

#[unsafe(no_mangle)]
extern "C" fn flexion_driven_model(driven: Option<&Driven>, model: Out<Model>, error: Out<Failure>) -> Status {
    make(model, error, || Ok(given(driven, "driven")?.model.clone()))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_driven_get(
    driven: Option<&Driven>,
    field: Text,
    value: Out<Node>,
    error: Out<Failure>,
) -> Status {
    make(value, error, || {
        let field = field.get("field")?;
        let found = given(driven, "driven")?.fields.get(field).cloned();
        Ok(found.ok_or_else(|| Error::invalid(format!("the result has no field `{field}`")))?)
    })
}

#[unsafe(no_mangle)]
#[cfg_attr(not(feature = "occt"), allow(unused_variables))]
extern "C" fn flexion_driven_history(
    driven: Option<&Driven>,
    occt_version: u32,
    history: Option<&mut MaybeUninit<*const c_void>>,
    error: Out<Failure>,
) -> Status {
    call(error, || {
        let (history, driven) = (given(history, "history")?.write(std::ptr::null()), given(driven, "driven")?);
        check_occt(occt_version)?;
        #[cfg(feature = "occt")]
        if let Some(own) = &driven.history {
            *history = own.address();
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_write(
    model: Option<&Model>,
    path: Text,
    progress: Option<&Callback>,
    error: Out<Failure>,
) -> Status {
    call(error, || Ok(given(model, "model")?.save_cad_with_progress(path.path()?, &proceed(progress))?))
}
