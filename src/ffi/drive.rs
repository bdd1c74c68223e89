//! Setting values, moving the geometry onto them, and writing the result.

use super::call::{Array, Callback, Failure, Out, Status, Text, call, given, make, proceed};
use super::model::{change, check_occt};
use super::value::ValueTree;
use crate::base::progress::Progress;
use crate::geometry::Vec3;
use crate::{DriveOptions, Driven, Error, Model};
use nalgebra::{Isometry3, UnitQuaternion};
use serde_json::json;
use std::ffi::c_void;
use std::mem::MaybeUninit;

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
        Ok(given(model, "model")?.drive_with(&settings.pairs(count, "settings")?, options)?)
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
        let (model, face) = (given(model, "model")?, face.get("face")?);
        let pivot = Vec3::from_column_slice(point.get(3, "point")?);
        let axis = Vec3::from_column_slice(axis.get(3, "axis")?).normalize();
        let rotation = UnitQuaternion::from_scaled_axis(axis * degrees.to_radians());
        let motion = Isometry3::from_parts((pivot - rotation * pivot).into(), rotation);
        Ok(model.turn_face(face, &motion, Progress::new(Some(&proceed(progress))))?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_driven_model(driven: Option<&Driven>, model: Out<Model>, error: Out<Failure>) -> Status {
    make(model, error, || Ok(given(driven, "driven")?.model.clone()))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_driven_get(
    driven: Option<&Driven>,
    field: Text,
    value: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    make(value, error, || {
        let driven = given(driven, "driven")?;
        Ok(match field.get("field")? {
            "movements" => json!(driven.movements),
            "changes" => json!(driven.changes),
            "faces" => json!(driven.faces),
            "new_faces" => json!(driven.new_faces),
            "keeps_topology" => json!(driven.keeps_topology),
            "warnings" => json!(driven.warnings),
            other => return Err(Error::invalid(format!("a drive's result has no field `{other}`")).into()),
        })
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
