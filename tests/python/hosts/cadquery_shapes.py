"""Run by test_wheel.py."""

import math

import cadquery as cq

import flexion

plate = cq.Workplane().box(40, 30, 10).faces(">Z").workplane().hole(8)
top, bottom, bore = (plate.faces(selector).val() for selector in (">Z", "<Z", "%CYLINDER"))
model = flexion.Model.from_shape(plate)
model.add_constraints(f"wall = 10\nDistance({model.name_of(top)}, {model.name_of(bottom)}) = wall")
model.add_relations()

driven = model.drive(wall=4)
assert isinstance(driven.shape, cq.Workplane)
assert math.isclose(driven.shape.val().Volume(), 4 * (1200 - 16 * math.pi))
assert driven.shape.edges("|Z").fillet(2).val().isValid()
assert driven.model.name_of(driven.shape.faces(">Z").val()) == model.name_of(top)
assert math.isclose(plate.val().Volume(), 10 * (1200 - 16 * math.pi))

model = flexion.Model.from_shape(plate.solids().val())
wider = model.drive({f"Diameter({model.name_of(bore)})": 10}).shape
assert type(wider) is cq.Solid and math.isclose(wider.Volume(), 10 * (1200 - 25 * math.pi))
print("script done")
