"""Assemblies from files. Hosts' assemblies are in test_wheel.py."""

import dataclasses
import json

import pytest

import flexion
from flexion._ocp import part_name
from support import ASSEMBLIES, PARTS


@pytest.fixture
def four_bar():
    model = flexion.Model.from_file(ASSEMBLIES / "four-bar.brep")
    model.add_relations()
    return model


def test_a_four_bar_has_four_links_and_four_revolute_joints(four_bar):
    report = four_bar.analyze()
    assert [(joint.kind, joint.freedoms) for joint in report.joints] == [("revolute", 1)] * 4
    ground, crank, *_ = report.components
    assert (ground.description, ground.moves, ground.rigid_part) == (None, [], 0)
    (turn,) = crank.moves
    assert turn.kind == "turn" and turn.point[:2] == pytest.approx([0, 0], abs=1e-6)
    assert report.parts[crank.rigid_part].entities == crank.faces
    assert [own.part for own in report.dimensioning] == [own.part for own in report.components]
    assert {feature.part for feature in report.features} == {own.part for own in report.components}


@pytest.mark.parametrize("field", ["components", "joints", "dimensioning"])
def test_the_results_have_all_of_the_json(four_bar, field):
    report = four_bar.analyze()
    assert [dataclasses.asdict(own) for own in getattr(report, field)] == json.loads(report.to_json())[field]


def test_what_holds_a_component_rigid_is_not_shown(four_bar):
    mates = {mate for joint in four_bar.analyze().joints for mate in joint.mates}
    assert {own.id for own in four_bar.constraints} == mates and four_bar.drawings == {}


def test_a_single_part_has_no_components():
    report = flexion.Model.from_file(PARTS / "bracket.step").analyze()
    assert report.components == report.joints == report.dimensioning == []


@pytest.mark.parametrize(
    ("instances", "part"),
    [
        (["pin_1", "pin_2"], "pin"),
        (["bolt10", "bolt11"], "bolt"),
        (["wheel_left", "wheel_right"], "wheel"),
        (["leg", "leg 2"], "leg"),
        (["left", "lever"], "left"),
        (["M6", "M6"], "M6"),
    ],
)
def test_a_part_is_named_after_its_instances(instances, part):
    assert part_name(instances) == part
