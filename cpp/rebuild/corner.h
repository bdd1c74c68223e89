// Finds where one vertex goes: the point that its new surfaces share, on the same branch as the old one.
//
// Curved surfaces meet in several points. The right one keeps the handedness of every three normals, and of those
// that do, it turns the normals least.
#pragma once

#include "change.h"
#include "meeting.h"

namespace flexion::rebuild {

// An edge at a vertex, as one of its faces sees it.
struct EdgeEnd {
  UseId use = 0;
  // 0 at the edge's start, and 1 at its end.
  int end = 0;
};

class Corner {
public:
  // The corner of `faces`, which are some or all of those at `vertex`.
  Corner(const Change& change, VertexId vertex, std::vector<FaceId> faces);

  // Holds the corner on a seam, which has shifted by `shift` in its face's parameters.
  void pin_to(const EdgeEnd& seam, const Uv& shift);
  // Nothing if the surfaces no longer meet.
  std::optional<Vec> place() const;

private:
  std::optional<Vec> apex() const;
  std::optional<Vec> carried() const;
  std::optional<Spot> solved(const Meeting& meeting, const Spot& old) const;
  std::optional<Spot> solved_with_creases() const;
  bool keeps_branch(const Spot& old, const Spot& spot) const;
  double turning(const Spot& old, const Spot& spot) const;
  int place_of(FaceId face) const;

  const Change& change_;
  VertexId vertex_;
  std::vector<FaceId> faces_;
  Meeting old_meeting_, meeting_;
  Spot old_;
  double allowed_miss_ = 0;
};

} // namespace flexion::rebuild
