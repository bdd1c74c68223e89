#include "size_limit.h"

#include <TopoDS_Iterator.hxx>

#include <stdexcept>
#include <string>
#include <unordered_map>

namespace flexion::bridge {
namespace {

// Well above the number of faces that a model may have.
constexpr int MOST_PIECES = 2'000'000;

// How many pieces a walk down to the faces would meet.
double piece_count(const TopoDS_Shape& shape, std::unordered_map<const void*, double>& counts) {
  if (shape.ShapeType() >= TopAbs_SHELL) {
    return 1 + (shape.ShapeType() == TopAbs_SHELL ? shape.NbChildren() : 0);
  }
  if (const auto known = counts.find(shape.TShape().get()); known != counts.end()) {
    return known->second;
  }
  double count = 1;
  for (TopoDS_Iterator child(shape, false, false); child.More(); child.Next()) {
    count += piece_count(child.Value(), counts);
  }
  return counts[shape.TShape().get()] = count;
}

} // namespace

void refuse_too_large(const TopoDS_Shape& shape) {
  std::unordered_map<const void*, double> counts;
  if (piece_count(shape, counts) > MOST_PIECES) {
    throw std::runtime_error("a shape may have at most " + std::to_string(MOST_PIECES) + " faces and bodies");
  }
}

} // namespace flexion::bridge
