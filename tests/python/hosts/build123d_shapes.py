"""Run by test_wheel.py, with the folder of example parts."""

import math
import os
import sys
from importlib import import_module

import flexion

# The hardest case: the host's OpenCASCADE is loaded first, and for all to see.
sys.setdlopenflags(os.RTLD_NOW | os.RTLD_GLOBAL)
b3d = import_module("build123d")

model = flexion.Model.from_file(f"{sys.argv[1]}/bracket.step")
model.add_constraint_file(f"{sys.argv[1]}/bracket.gcs")
assert model.analyze().state == "well-constrained"


def drilled(height):
    return b3d.Pos(5, 0, 0) * (b3d.Box(40, 30, height) - b3d.Cylinder(4, 99))


part = drilled(10)
bottom, top = part.faces().sort_by(b3d.Axis.Z)[0], part.faces().sort_by(b3d.Axis.Z)[-1]
model = flexion.Model.from_shape(part)
model.add_constraints(model.infer())
assert model.analyze().state == "well-constrained"
(thickness,) = [own for own in model.constraints if set(own.on) == {model.name_of(top), model.name_of(bottom)}]
assert thickness.value == 10

update = model.update(drilled(12))
assert [change.after.value for change in update.changes if change.kind == "revalue"] == [12]

model.remove(thickness.id)
(loose,) = model.analyze().parts[1].faces
assert isinstance(loose, b3d.Face) and loose in (top, bottom)
model.add("length", part.edges().filter_by(b3d.Axis.Z).sort_by(b3d.Axis.X)[0], value=10)
assert model.analyze().flexion == 2

part.label = "plate"
driven = flexion.Model.from_shape(part).drive({f"Distance({model.name_of(top)}, {model.name_of(bottom)})": 4})
assert type(driven.shape) is b3d.Part and driven.shape.label == "plate"
assert math.isclose(driven.shape.volume, 0.4 * part.volume)
assert math.isclose(driven.shape.center().X, 5) and b3d.fillet(driven.shape.edges().filter_by(b3d.Axis.Z)[0], 1).volume
assert driven.model.name_of(driven.shape.faces().sort_by(b3d.Axis.Z)[-1]) == model.name_of(top)
assert type(flexion.Model.from_shape(part.solid()).drive().shape) is b3d.Solid

# A cone's apex is a degenerate edge, which has a number although build123d does not list it.
with b3d.BuildPart() as builder:
    b3d.Cone(5, 0, 8)
model = flexion.Model.from_shape(builder)
rim = builder.part.edges().filter_by(b3d.GeomType.CIRCLE)[0]
base = builder.part.faces().filter_by(b3d.GeomType.PLANE)[0]
assert "perpendicular" in [own.type for own in model.fitting_constraints(rim, base)]
assert flexion.Model.from_shape(builder.part.wrapped).named("F1").IsSame(model.named("F1").wrapped)

# A builder selects faces where it works, and its part is on its plane. A prism's ends are one face in two places.
with b3d.BuildPart(b3d.Plane.XZ.offset(10)) as builder:
    b3d.extrude(b3d.Face.make_rect(40, 30), 5)
model = flexion.Model.from_shape(builder)
ends = builder.faces().filter_by(b3d.Axis.Z).sort_by(b3d.Axis.Z)
assert [round(model.named(model.name_of(end)).center().Y) for end in ends] == [-10, -15]
model.add("distance", ends, id="wall")
model.add_relations()
thicker = model.drive(wall=8).shape
assert type(thicker) is b3d.Part and math.isclose(thicker.volume, 9600) and thicker.center().Y < -10

# A compound's children are components, and come back with their labels.
base, pin = b3d.Box(40, 30, 10), b3d.Cylinder(2, 8)
left, right = b3d.Pos(-12, 0, 4) * pin, b3d.Pos(12, 0, 4) * pin
base.label, left.label, right.label, right.color = "base", "left", "right", b3d.Color("red")
pins = b3d.Compound(label="pins", children=[left, right]).move(b3d.Pos(0, 0, 5))
model = flexion.Model.from_shape(b3d.Compound(label="fixture", children=[base, pins]))
assert [(own.name, own.path) for own in model.analyze().components] == [
    ("base", []),
    ("left", ["pins"]),
    ("right", ["pins"]),
]
assert model.named(model.name_of(right.faces().sort_by(b3d.Axis.Z)[-1])).center() == b3d.Vector(12, 0, 13)
model.add_constraints(model.infer())
(thickness,) = [own.id for own in model.constraints if own.value == 10]
driven = model.drive({thickness: 14})
fixture = driven.shape
assert driven.model.name_of(fixture.faces()[10]) == "F11"
assert [own.label for own in fixture.descendants] == ["base", "pins", "left", "right"]
assert tuple(fixture.descendants[3].color) == (1, 0, 0, 1)
assert math.isclose(fixture.children[0].volume, 16800) and math.isclose(fixture.bounding_box().size.Z, 22, abs_tol=1e-4)

# A child counts where its joint has moved it to.
base, pin = b3d.Box(40, 30, 10), b3d.Cylinder(2, 8)
whole = b3d.Compound(children=[base, pin])
b3d.RigidJoint("seat", base, b3d.Pos(3, 0, 9)).connect_to(b3d.RigidJoint("foot", pin, b3d.Pos()))
model = flexion.Model.from_shape(whole)
model.add_relations()
assert [own.kind for own in model.analyze().joints] == ["planar"] and model.name_of(whole.faces()[0]) == "F1"

for work in (lambda: model.name_of(top), lambda: flexion.Model.from_shape(b3d.Part())):
    try:
        work()
        raise AssertionError("nothing was raised")
    except flexion.Error:
        pass
print("script done")
