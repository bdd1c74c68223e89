//! AP242 dimensions and tolerances, on a 60 × 50 × 10 plate with two Ø8 holes.

use super::{Folder, extended, fault_text, read, replaced};
use crate::command::flexion;
use crate::support::{assert_mentions, counts, fault, in_project, with};
use flexion::{ErrorKind, Model, Options};

/// The labels of the plate's faces F1 to F8 in its STEP text.
const FACES: [u32; 8] = [17, 57, 88, 134, 158, 197, 209, 226];

/// STEP text that gains annotations.
struct Drawing {
    text: String,
    /// The labels of its product's shape, its representation and its millimetre.
    context: [u32; 3],
    next_label: u32,
}

impl Drawing {
    /// Completely dimensioned, by PMI1 to PMI9.
    fn complete() -> Self {
        Self { text: fault_text("pmi/control.stp"), context: [4, 10, 244], next_label: 5000 }
    }

    fn blank() -> Self {
        let text = fault_text("pmi/control.stp");
        Self {
            text: format!("{}ENDSEC;\nEND-ISO-10303-21;", &text[..text.find("#1001 =").unwrap()]),
            ..Self::complete()
        }
    }

    fn add(&mut self, body: &str) -> u32 {
        self.next_label += 1;
        self.text = extended(&self.text, &format!("#{} = {body};", self.next_label));
        self.next_label
    }

    fn aspect_of(&mut self, kind: &str, items: &[u32]) -> u32 {
        let [shape, representation, _] = self.context;
        let whole = self.add(&format!("{kind}('','',#{shape},.T.)"));
        for item in items {
            let member = self.add(&format!("SHAPE_ASPECT('','',#{shape},.T.)"));
            self.add(&format!("GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#{member},#{representation},#{item})"));
            self.add(&format!("SHAPE_ASPECT_RELATIONSHIP('','',#{whole},#{member})"));
        }
        whole
    }

    /// A feature of the faces with these numbers.
    fn feature(&mut self, faces: &[usize]) -> u32 {
        self.aspect_of("COMPOSITE_SHAPE_ASPECT", &faces.iter().map(|face| FACES[face - 1]).collect::<Vec<_>>())
    }

    fn length(&mut self, name: &str, value: f64) -> u32 {
        self.add(&format!("MEASURE_REPRESENTATION_ITEM('{name}',LENGTH_MEASURE({value:?}),#{})", self.context[2]))
    }

    /// Gives a dimension its nominal and, if there are two more numbers, their deviations.
    fn value(&mut self, dimension: u32, numbers: &[f64]) {
        let lengths: Vec<u32> = numbers.iter().map(|&number| self.length("nominal value", number)).collect();
        if let Some(nominal) = lengths.first() {
            let values = self.add(&format!("SHAPE_DIMENSION_REPRESENTATION('',(#{nominal}),#243)"));
            self.add(&format!("DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#{dimension},#{values})"));
        }
        if let [_, lower, upper] = lengths[..] {
            let range = self.add(&format!("TOLERANCE_VALUE(#{lower},#{upper})"));
            self.add(&format!("PLUS_MINUS_TOLERANCE(#{range},#{dimension})"));
        }
    }

    fn diameter_of(mut self, feature: u32, numbers: &[f64]) -> Self {
        let dimension = self.add(&format!("DIMENSIONAL_SIZE(#{feature},'diameter')"));
        self.value(dimension, numbers);
        self
    }

    fn diameter(mut self, faces: &[usize], numbers: &[f64]) -> Self {
        let feature = self.feature(faces);
        self.diameter_of(feature, numbers)
    }

    fn distance(mut self, faces: [usize; 2], numbers: &[f64]) -> Self {
        let [from, to] = faces.map(|face| self.feature(&[face]));
        let dimension = self.add(&format!("DIMENSIONAL_LOCATION('linear distance','',#{from},#{to})"));
        self.value(dimension, numbers);
        self
    }

    fn tolerance(mut self, kind: &str, faces: &[usize], datums: &[&[usize]]) -> Self {
        let mut compartments = Vec::new();
        for (faces, letter) in datums.iter().zip('A'..) {
            let feature =
                self.aspect_of("DATUM_FEATURE", &faces.iter().map(|face| FACES[face - 1]).collect::<Vec<_>>());
            let datum = self.add(&format!("DATUM('','',#4,.F.,'{letter}')"));
            self.add(&format!("SHAPE_ASPECT_RELATIONSHIP('','',#{feature},#{datum})"));
            compartments
                .push(format!("#{}", self.add(&format!("DATUM_REFERENCE_COMPARTMENT('','',#4,.F.,#{datum},$)"))));
        }
        let system = self.add(&format!("DATUM_SYSTEM('','',#4,.F.,({}))", compartments.join(",")));
        let (feature, zone) = (self.feature(faces), self.length("", 0.1));
        self.add(&format!(
            "(GEOMETRIC_TOLERANCE('','',#{zone},#{feature}) GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#{system})) \
             {kind}_TOLERANCE())"
        ));
        self
    }

    fn model(&self) -> Model {
        annotated(read("a.stp", &self.text).unwrap())
    }
}

fn annotated(mut model: Model) -> Model {
    model.set_free_sizes(true);
    model.add_pmi().unwrap();
    model
}

/// An annotation's constraints, or the reason why it has none.
fn outcome(model: &Model, number: usize) -> String {
    let annotation = &model.annotations()[number - 1];
    let call = |id: &String| {
        let own = model.constraint(id).unwrap();
        let bare = flexion::Constraint::new(own.kind(), own.on());
        own.value().map_or(bare.clone(), |value| bare.with_value(value)).to_string()
    };
    annotation.reason.clone().unwrap_or_else(|| annotation.constraints.iter().map(call).collect::<Vec<_>>().join("; "))
}

fn violated(model: &Model) -> Vec<String> {
    model.analyze().unwrap().violated().iter().map(|own| own.constraint.to_string()).collect()
}

#[test]
fn each_way_of_dimensioning_the_plate_is_complete() {
    let last = [
        ("control", "Diameter(F8) = 8"),
        ("oriented", "DistanceAlong(F7, F8, F2) = 30"),
        ("reference-dimension", "it is a reference dimension, given only for information"),
        ("size-with-datum-feature", "Diameter(F7) = 8"),
        ("metres-qualified", "Diameter(F8) = 8"),
        ("mid-tolerance", "Distance(F1, F6) = 59.9"),
    ];
    for (name, expected) in last {
        let run = flexion(&["analyze", &format!("tests/faults/pmi/{name}.stp"), "--check"]);
        assert_eq!(run.status, 0, "{name}: {}", run.out);
        let model = annotated(fault(&format!("pmi/{name}.stp")));
        assert_eq!((model.constraints().len(), outcome(&model, model.annotations().len())), (9, expected.to_owned()));
    }
}

#[test]
fn a_value_is_met_within_its_limits_and_violated_outside() {
    let values: [(&[f64], bool); 6] = [
        (&[59.8, 0.0, 0.3], true),
        (&[60.2, 0.3, -0.3], true),
        (&[60.0, 0.05, 0.1], true),
        (&[59.7, 0.0, 0.2], false),
        (&[60.04, -0.01, 0.01], false),
        (&[61.0], false),
    ];
    for (numbers, is_met) in values {
        let model = Drawing::blank().distance([1, 6], numbers).model();
        assert_eq!(outcome(&model, 1), format!("Distance(F1, F6) = {}", numbers[0]));
        assert_eq!(violated(&model).is_empty(), is_met, "{numbers:?}");
    }
    // Between the holes' near sides, so the limits move with the value.
    assert_eq!(outcome(&Drawing::blank().distance([7, 8], &[41.9, 0.0, 0.2]).model(), 1), "Distance(F7, F8) = 49.9");
}

#[test]
fn a_distance_runs_along_the_direction_that_it_states_or_that_its_value_shows() {
    let swapped = replaced(&fault_text("pmi/oriented.stp"), "(1.0,0.0,0.0)", "(0.0,-2.0,0.0)");
    let model = annotated(read("a.stp", swapped).unwrap());
    assert_eq!((outcome(&model, 8), violated(&model)), ("DistanceAlong(F7, F8, F2) = 40".into(), vec!["PMI8".into()]));
    assert_eq!(outcome(&Drawing::blank().distance([7, 8], &[40.0]).model(), 1), "DistanceAlong(F7, F8, F1) = 40");
}

#[test]
fn a_size_restated_without_its_tolerance_is_one_dimension() {
    let toleranced = [8.0, -0.1, 0.1];
    let model = Drawing::blank().diameter(&[7], &[8.0]).diameter(&[7], &toleranced).diameter(&[7], &[]).model();
    assert_eq!([1, 3].map(|number| outcome(&model, number)), ["it restates PMI2 without its tolerance"; 2]);
    for numbers in [&toleranced[..], &[8.0]] {
        let twice = Drawing::blank().diameter(&[7], numbers).diameter(&[7], numbers).model();
        assert_eq!(twice.analyze().unwrap().removable(), ["PMI1", "PMI2"]);
    }
    assert_eq!(violated(&Drawing::blank().diameter(&[7], &toleranced).diameter(&[7], &[9.0]).model()), ["PMI2"]);
}

#[test]
fn a_dimension_with_no_value_is_measured() {
    let model = Drawing::blank().distance([1, 6], &[]).diameter(&[7, 8], &[]).model();
    assert_eq!([1, 2].map(|own| outcome(&model, own)), ["Distance(F1, F6) = 60", "Diameter(F7) = 8; Diameter(F8) = 8"]);
    assert_mentions(outcome(&Drawing::complete().distance([6, 8], &[]).model(), 10), &["already give it one"]);
}

#[test]
fn a_position_holds_its_features_against_their_datums() {
    let frames: [&[&[usize]]; 4] = [&[&[5], &[1], &[2]], &[&[5], &[7], &[1]], &[&[3, 5], &[1, 6], &[2]], &[&[7]]];
    for datums in frames {
        let drawing = Drawing::blank().tolerance("PERPENDICULARITY", &[8], &datums[..1]);
        let model = drawing.distance([1, 8], &[50.0]).tolerance("POSITION", &[8], datums).model();
        let names: Vec<String> = datums.concat().iter().map(|face| format!("F{face}")).collect();
        let tied = with(&model, &format!("Rigid(F8, {})", names.join(", ")));
        assert_eq!(counts(&tied).0, counts(&model).0, "{datums:?}");
        assert!(model.analyze().unwrap().groups().all(|group| group.harmless), "{datums:?}");
        assert_eq!(outcome(&model, 2), "other constraints already hold what it could");
    }
}

#[test]
fn a_diameter_on_a_countersink_holds_its_rim() {
    let block = Model::from_file(in_project("tests/suite/exchange/samples/countersink.brep")).unwrap();
    let text = String::from_utf8(block.to_cad_bytes("a.step").unwrap()).unwrap();
    let record = |piece: &str| text.split(';').find(|record| record.replace("\n  ", "").contains(piece)).unwrap();
    let label = |piece: &str| record(piece).trim().split(['#', ' ']).nth(1).unwrap().parse::<u32>().unwrap();
    let cone = label(&format!("),#{},.", label("CONICAL_SURFACE")));
    let circle = text.split(';').find(|own| own.contains("= CIRCLE") && own.ends_with(",5.)")).unwrap();
    let rim = label(&format!(",#{},.", label(&format!("SURFACE_CURVE('',#{},", label(circle)))));
    for item in [cone, rim] {
        let context = ["PRODUCT_DEFINITION_SHAPE", "BREP_SHAPE_REPRESENTATION", "LENGTH_UNIT"].map(label);
        let mut drawing = Drawing { text: text.clone(), context, next_label: 5000 };
        let feature = drawing.aspect_of("COMPOSITE_SHAPE_ASPECT", &[item]);
        let model = drawing.diameter_of(feature, &[10.0]).model();
        assert_eq!(outcome(&model, 1), "Distance(F3, Center(F7)) = 5");
    }
}

#[test]
fn what_cannot_be_used_is_listed_with_its_true_reason() {
    let drawing = Drawing::blank().diameter(&[1], &[8.0]).diameter(&[7], &[600.0]).distance([1, 1], &[5.0]);
    let drawing = drawing.tolerance("POSITION", &[7], &[&[]]).tolerance("PARALLELISM", &[5], &[&[5]]);
    let model = drawing.tolerance("FLATNESS", &[5], &[]).diameter(&[], &[8.0]).model();
    let reasons = [
        "what it names has no diameter that a constraint could hold",
        "it states 600 mm, but what it names measures 8 mm",
        "both of its ends name the same thing",
        "its datums name no face",
        "it is on its own datum",
        "a tolerance of form says nothing of where a face is",
        "it names no face or edge",
    ];
    assert_eq!((1..=7).map(|number| outcome(&model, number)).collect::<Vec<_>>(), reasons);
}

#[test]
fn an_annotation_belongs_to_its_part_and_the_instances_follow() {
    let folder = Folder::new();
    let drawing = Drawing::blank().distance([1, 6], &[60.0]).tolerance("POSITION", &[7], &[&[5], &[1], &[2]]);
    folder.save("part_a.stp", &drawing.text);
    let twice = replaced(&fault_text("files/external/top.stp"), "part_b.stp", "part_a.stp");
    let model = annotated(folder.read("top.stp", twice).unwrap());
    assert_eq!(outcome(&model, 1), "Distance(F1, F6) = 60");
    assert_eq!(counts(&model).0, counts(&drawing.model()).0 + 6);
}

#[test]
fn adding_can_be_cancelled() {
    let mut model = fault("pmi/control.stp");
    let error = model.add_pmi_with(Options::default().with_progress(&|done| done < 0.9)).unwrap_err();
    assert_eq!((error.kind(), model.constraints().len()), (ErrorKind::Cancelled, 0));
}
