"""The 3D view: where a part's points fall in it, and a shape that stands in for the part during a drag."""

from __future__ import annotations

from typing import Any, Iterable, Sequence

import FreeCAD
import FreeCADGui
from pivy import coin

from .qt import QtCore
from .selection import Instance, displayed

# The mesh of a preview may miss its faces by this share of the part's size.
_DEVIATION = 2e-3


def view_of(instance: Instance) -> Any:
    """None if the document has no 3D view."""
    document = FreeCADGui.getDocument(instance.document)
    views = [document.ActiveView, *document.mdiViewsOfType("Gui::View3DInventor")]
    return next((view for view in views if hasattr(view, "getCameraNode")), None)


def project(view: Any, instance: Instance, size: Any, points: Iterable[Sequence[float]]) -> list[Any]:
    """Pixels in a widget of this size. FreeCAD's own `getPointOnScreen` is off in an upright view before 0.21."""
    aspect, matrix = max(size.width(), 1) / max(size.height(), 1), instance.matrix()
    volume = view.getCameraNode().getViewVolume(aspect)
    if aspect < 1:
        volume.scale(1 / aspect)
    places = (volume.projectToScreen(coin.SbVec3f(*matrix.multVec(FreeCAD.Vector(*point)))) for point in points)
    return [QtCore.QPointF(place[0] * size.width(), (1 - place[1]) * size.height()) for place in places]


class Preview:
    """It lives in the scene graph alone, so the document is never left with a solid that has not been checked."""

    def __init__(self, target: Any, instance: Instance, shape: Any) -> None:
        source, rows = coin.SoInput(), instance.matrix().A
        source.setBuffer(_inventor_text(shape, getattr(target.ViewObject, "ShapeColor", (0.8, 0.8, 0.8))))
        transform, picking = coin.SoMatrixTransform(), coin.SoPickStyle()
        transform.matrix.setValue(*(rows[4 * row + column] for column in range(4) for row in range(4)))
        picking.style = coin.SoPickStyle.UNPICKABLE
        self._node = coin.SoSeparator()
        for child in (picking, transform, coin.SoDB.readAll(source)):
            self._node.addChild(child)
        self._root = view_of(instance).getSceneGraph()
        self._root.ref()
        self._root.addChild(self._node)

        # What is built on the part would hide the preview.
        later = [own for own in target.InListRecursive if own.isDerivedFrom("Part::Feature")]
        self._hidden = [own.ViewObject.RootNode for own in {displayed(target), instance.object, *later}]
        self._invisible = coin.SoDrawStyle()
        self._invisible.style = coin.SoDrawStyle.INVISIBLE
        self._invisible.setOverride(True)
        for root in self._hidden:
            root.ref()
            root.insertChild(self._invisible, 0)

    def remove(self) -> None:
        for root, node in ((self._root, self._node), *((root, self._invisible) for root in self._hidden)):
            root.removeChild(node)
            root.unref()


def _inventor_text(shape: Any, colour: Sequence[float]) -> str:
    """Faces and edges, in Open Inventor's format."""
    deviation = _DEVIATION * shape.BoundBox.DiagonalLength
    points, triangles = shape.tessellate(deviation)
    lines = [edge.discretize(Deflection=deviation / 4) for edge in shape.Edges if not edge.Degenerated]

    def listed(points: Iterable[Any]) -> str:
        return ",".join(f"{point.x} {point.y} {point.z}" for point in points)

    return f"""#Inventor V2.1 ascii
        ShapeHints {{ vertexOrdering COUNTERCLOCKWISE creaseAngle 0.6 }}
        Material {{ diffuseColor {colour[0]} {colour[1]} {colour[2]} }}
        Separator {{
            PolygonOffset {{ }}
            Coordinate3 {{ point [{listed(points)}] }}
            IndexedFaceSet {{ coordIndex [{",".join(f"{a},{b},{c},-1" for a, b, c in triangles)}] }}
        }}
        LightModel {{ model BASE_COLOR }} BaseColor {{ rgb 0.1 0.1 0.1 }} DrawStyle {{ lineWidth 2 }}
        Coordinate3 {{ point [{listed(point for line in lines for point in line)}] }}
        LineSet {{ numVertices [{",".join(str(len(line)) for line in lines)}] }}
    """
