// Numbers shapes as TopTools_IndexedMapOfShape does, but by a number for each location. Copying and hashing
// locations would be most of the cost of reading an assembly.
#pragma once

#include <TopoDS_Shape.hxx>

#include <cstdint>
#include <deque>
#include <memory_resource>
#include <unordered_map>
#include <utility>

namespace flexion::bridge {

class Numbering {
public:
  // From 1, and whether the shape is new.
  std::pair<std::uint32_t, bool> add(const TopoDS_Shape& shape, int location) {
    Table& table = table_of(location);
    if (table.source != 0) {
      for (const auto& [key, number] : tables_[std::exchange(table.source, 0)].numbers) {
        if (number <= table.last) {
          table.numbers.emplace(key, number + table.shift);
        }
      }
    }
    const auto [place, is_new] = table.numbers.try_emplace(shape.TShape().get(), count_ + 1);
    count_ += is_new;
    return {place->second, is_new};
  }

  // Numbers again, at a new location, the shapes after `skipped` and up to `last`.
  // They are the first at `source`, which is an earlier location.
  void repeat(int location, int source, std::uint32_t skipped, std::uint32_t last) {
    Table& table = table_of(location);
    table.source = source;
    table.last = last;
    table.shift = count_ - skipped;
    count_ += last - skipped;
  }

private:
  // One for each location, so that the one in use stays in the cache.
  struct Table {
    std::pmr::unordered_map<const void*, std::uint32_t> numbers;
    // A repeat is filled in from its source only if it is asked about, which is rare.
    int source = 0;
    std::uint32_t last = 0, shift = 0;
  };

  Table& table_of(int location) {
    while (tables_.size() <= std::size_t(location)) {
      tables_.push_back({decltype(Table::numbers)(&memory_)});
    }
    return tables_[location];
  }

  std::uint32_t count_ = 0;
  std::pmr::monotonic_buffer_resource memory_;
  std::deque<Table> tables_;
};

} // namespace flexion::bridge
