// Turns STEP text into a shape, and remembers which shape each of its records became.
#pragma once

#include "../bridge.h"

#include <unordered_map>
#include <vector>

class STEPControl_Reader;

namespace flexion::bridge {

struct Fault;
struct Ticker;

// A record is named by its label: 12 for `#12`.
class StepReader {
public:
  explicit StepReader(rust::Str text);
  ~StepReader();

  // To be asked before the transfer, which such faults can crash.
  rust::Vec<Fault> faults() const;
  void transfer(const Ticker& ticker);

  // Null if the file gave none.
  std::unique_ptr<Shape> shape() const;
  Shape shape_for(std::uint64_t label) const;
  bool has_shape_for(std::uint64_t label) const { return shapes_.count(label) != 0; }
  std::uint32_t lost_face_count() const { return lost_face_count_; }

  // Whether a product is placed in the shape, but has neither geometry nor components.
  bool is_empty_product(std::uint64_t label) const;
  // Gives such a product its content, wherever it is placed.
  void fill_product(std::uint64_t label, const Shape& content);

private:
  std::unique_ptr<STEPControl_Reader> reader_;
  std::vector<Shape> roots_;
  std::unordered_map<std::uint64_t, Shape> shapes_;
  std::uint32_t lost_face_count_ = 0;
};

std::unique_ptr<StepReader> parse_step(rust::Str text);

} // namespace flexion::bridge
