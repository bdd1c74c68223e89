// Direct edits of a planar face that come with a complete history.
//
//   flexion::Edit edit = flexion::pushPull(model.shape(), top, 5.0);
//   flexion::Update update = model.update(edit.shape, edit.history);
//
// The shape that is passed in is not changed. An edit that cannot be made throws flexion::Error.
#pragma once

#include "flexion.hpp"

namespace flexion {

struct Edit {
  TopoDS_Shape shape;
  // Every face of the old shape is in the new one, or modified into faces of it, or removed.
  Handle(BRepTools_History) history;
};

// Moves a face along its outward normal; a negative distance pushes it into the solid. The face sweeps a
// prism, so neighbours that are square to it grow or shrink, and faces may split, merge or vanish.
inline Edit pushPull(const TopoDS_Shape& shape, const TopoDS_Face& face, double distance);

// Turns a face about a line in its plane, by the right-hand rule. Its fillets follow it. Its other neighbours
// are extended or trimmed, and may vanish.
inline Edit tilt(const TopoDS_Shape& shape, const TopoDS_Face& face, const gp_Ax1& axis, double degrees);

// The same about one of the face's straight edges. A positive angle lifts the face out of the solid.
inline Edit tilt(const TopoDS_Shape& shape, const TopoDS_Face& face, const TopoDS_Edge& edge, double degrees);

} // namespace flexion

#include "detail/pushpull.hpp"
