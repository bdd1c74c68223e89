// Owners for the C ABI's handles, and the numbering of a shape. Nothing in `detail` is a stable API.
#pragma once

#include "../error.hpp"

#include <NCollection_IndexedMap.hxx>
#include <NCollection_List.hxx>
#include <TopExp.hxx>
#include <TopTools_ShapeMapHasher.hxx>
#include <TopoDS_Shape.hxx>

#include <memory>
#include <mutex>

namespace flexion::detail {

// OpenCASCADE 8.0 deprecates its own names for these.
using ShapeList = NCollection_List<TopoDS_Shape>;
using ShapeMap = NCollection_IndexedMap<TopoDS_Shape, TopTools_ShapeMapHasher>;

struct Release {
  void operator()(flexion_driven* driven) const { flexion_driven_free(driven); }
  void operator()(flexion_error* error) const { flexion_error_free(error); }
  void operator()(flexion_model* model) const { flexion_model_free(model); }
  void operator()(flexion_report* report) const { flexion_report_free(report); }
  void operator()(flexion_value* value) const { flexion_value_free(value); }
};

template <typename Object> using Owned = std::unique_ptr<Object, Release>;

template <typename Function, typename... Arguments> void call(Function function, Arguments... arguments) {
  flexion_error* error = nullptr;
  if (const flexion_status status = function(arguments..., &error)) {
    throw Error(flexion_error_message(Owned<flexion_error>(error).get()), status);
  }
}

// For a function whose last output is a new object.
template <typename Object, typename Function, typename... Arguments>
Owned<Object> make(Function function, Arguments... arguments) {
  Object* object = nullptr;
  call(function, arguments..., &object);
  return Owned<Object>(object);
}

class ModelHandle {
public:
  ModelHandle(Owned<flexion_model> model = {}) : model_(std::move(model)) {}
  ModelHandle(const ModelHandle& other)
      : model_(other.get() ? make<flexion_model>(flexion_model_clone, other.get()) : nullptr) {}
  ModelHandle(ModelHandle&&) noexcept = default;
  ModelHandle& operator=(ModelHandle other) noexcept {
    model_.swap(other.model_);
    return *this;
  }

  flexion_model* get() const { return model_.get(); }

private:
  Owned<flexion_model> model_;
};

class Names {
public:
  TopoDS_Shape shape;
  ShapeMap faces;

  explicit Names(const TopoDS_Shape& numbered) : shape(numbered) { TopExp::MapShapes(shape, TopAbs_FACE, faces); }

  // Edges and vertices are many, and seldom asked for.
  const ShapeMap& map(char letter) const {
    if (letter == 'F') {
      return faces;
    }
    std::call_once(numbered_, [this] {
      TopExp::MapShapes(shape, TopAbs_EDGE, edges_);
      TopExp::MapShapes(shape, TopAbs_VERTEX, vertices_);
    });
    return letter == 'E' ? edges_ : vertices_;
  }

private:
  mutable std::once_flag numbered_;
  mutable ShapeMap edges_, vertices_;
};

} // namespace flexion::detail
