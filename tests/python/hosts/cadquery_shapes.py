"""Run by test_wheel.py."""

import math
from pathlib import Path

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


def fails(work, words):
    try:
        work()
    except flexion.Error as error:
        return words in str(error)
    return False


# A selection stands for what it holds.
model = flexion.Model.from_shape(plate)
model.add("distance", plate.faces(">Z"), plate.faces("<Z"), id="wall")
model.add("distance", plate.faces("|X"), id="length")
model.add_relations()
assert model.name_of(plate.faces(">Z")) == model.name_of(top) and model.analyze().is_rigid(plate.faces("|Z"))
assert math.isclose(model.drive(wall=5, length=50).shape.val().Volume(), 5 * (1500 - 16 * math.pi))
assert fails(lambda: model.name_of(plate.faces("|Z")), "only one")
assert fails(lambda: model.add("parallel", top, plate.faces("%CONE")), "empty")
model = flexion.Model.from_shape(plate)
model.add("diameter", bore)
assert fails(lambda: model.ignore(plate.faces()), "C1") and len(model.analyze().parts) == 7
model.ignore(plate.faces("%PLANE"))
assert len(model.analyze().parts) == 1

# A shell, with and without a solid earlier in the chain; an open one; and the solid that `shell` hollows.
skin = cq.Workplane().box(40, 30, 10).shells().val()
for holder in (cq.Workplane(obj=skin), plate.newObject([skin]), cq.Workplane(obj=skin).faces("<Z")):
    model = flexion.Model.from_shape(holder)
    model.add("distance", skin.faces("<X"), skin.faces(">X"), value=50)
    model.add_relations()
    longer = model.drive().shape.val()
    assert type(longer) is cq.Shell and math.isclose(longer.Area(), 2 * (1500 + 500 + 300))
tray = cq.Shell.makeShell(skin.faces("not >Z").Faces())
assert len(flexion.Model.from_shape(cq.Workplane(obj=tray)).entities) == 5
assert flexion.Model.from_shape(plate.shells()).drive().shape.solids().size() == 1
assert len(flexion.Model.from_shape(cq.Workplane().box(40, 30, 10).faces(">Z").shell(-2)).entities) == 11
assert fails(lambda: flexion.Model.from_shape(cq.Workplane().rect(2, 3)), "empty")

# Two pins stand on the plate, in an assembly of their own.
pin = cq.Workplane().circle(2).extrude(8)
pins = cq.Assembly(name="pins").add(pin, name="left", loc=cq.Location(-12, 0, 0))
pins.add(pin, name="right", loc=cq.Location(12, 0, 0), color=cq.Color("red"))
fixture = cq.Assembly(name="fixture", loc=cq.Location(0, 0, 100)).add(plate, name="plate")
fixture.add(pins, loc=cq.Location(0, 0, 5))
model = flexion.Model.from_shape(fixture)
assert model.name_of(top) == model.name_of("plate@faces@>Z") == "F3"
assert model.name_of(fixture.toCompound().Faces()[11]) == "F12"
assert model.named(model.name_of("pins/right@faces@>Z")).Center() == cq.Vector(12, 0, 113)
assert fails(lambda: model.name_of(pin.faces(">Z")), "placed 2 times")
assert fails(lambda: model.name_of("nut@faces@>Z"), "no part called nut")
assert fails(lambda: model.name_of("plate@faces@>>>"), "plate@faces@>>>")
driven = model.drive(
    {f"Diameter({model.name_of('pins/left@faces@%CYLINDER')})": 6, f"Diameter({model.name_of(bore)})": 10}
)
wider = driven.shape
assert type(wider) is cq.Assembly and list(wider.objects) == list(fixture.objects)
assert wider.objects["pins/right"].color.toTuple() == cq.Color("red").toTuple()
assert math.isclose(wider.objects["plate"].obj.val().Volume(), 10 * (1200 - 25 * math.pi))
assert math.isclose(wider.objects["pins/left"].obj.val().Volume(), 8 * 9 * math.pi)
assert driven.model.named(driven.model.name_of("pins/right@faces@>Z")).Center() == cq.Vector(12, 0, 113)
assert driven.model.name_of(wider.toCompound().Faces()[11]) == "F12"

# The assembly's names and colours reach the components, outlast a drive, and go into a STEP file.
model.add_relations()
report = model.analyze()
assert [(own.name, own.path) for own in report.components] == [
    ("plate", []),
    ("pins/left", ["pins"]),
    ("pins/right", ["pins"]),
]
assert [(*own.components, own.kind) for own in report.joints] == [
    ("plate", "pins/left", "planar"),
    ("plate", "pins/right", "planar"),
]
assert report.components[2].description.startswith("pins/right slides")
thicker = flexion.Model.from_shape(fixture).drive({"Distance(F3, F5)": 14})
assert [own.name for own in thicker.model.analyze().components] == ["plate", "pins/left", "pins/right"]
left, right = (thicker.shape.objects[f"pins/{side}"] for side in ("left", "right"))
assert left.obj is right.obj
assert math.isclose(thicker.shape.toCompound().BoundingBox().zlen, 14 + 8, abs_tol=1e-4)
thicker.model.write("fixture.step")
assert flexion.Model.from_file("fixture.step").analyze().components[2].name == "pins/right"
assert "COLOUR_RGB" in Path("fixture.step").read_text()

# A mate's value poses a component: its location changes, and its part does not.
model = flexion.Model.from_shape(fixture)
model.add("distance", "pins/right@faces@%CYLINDER", "plate@faces@>X", id="inset")
model.add_relations()
posed = model.drive(inset=5)
assert list(map(str, posed.movements)) == ["pins/right moved 3 mm"]
right = posed.shape.objects["pins/right"]
assert cq.Vector(right.loc.toTuple()[0]) == cq.Vector(15, 0, 0) and right.obj.val().Center() == pin.val().Center()

row = cq.Assembly().add(pin, name="pin_0").add(pin, name="pin_1", loc=cq.Location(9, 0, 0)).add(plate)
model = flexion.Model.from_shape(row)
model.write("row.step")
assert [own.name for own in flexion.Model.from_file("row.step").analyze().components][:2] == ["pin:1", "pin:2"]
components = model.analyze().components
assert [(own.name, own.part) for own in components] == [("pin_0", "pin"), ("pin_1", "pin"), ("solid1:1", "solid1")]

# A socket that was cut by its pin shares faces with it.
socket = cq.Assembly().add(cq.Workplane().box(9, 9, 9).cut(pin), name="socket").add(pin, name="pin")
model = flexion.Model.from_shape(socket)
model.add_relations()
assert [(*own.components, own.kind) for own in model.analyze().joints] == [("socket", "pin", "revolute")]
print("script done")
