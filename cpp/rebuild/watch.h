// The two ways in which a rebuild ends early: it is refused, or it is cancelled.
#pragma once

#include "rebuild.h"

#include <chrono>

namespace flexion::rebuild {

// Throws a Refusal. The `{}` in `cause` becomes the faces' names, such as "F1, F2 and F5".
[[noreturn]] void refuse(std::string cause, std::vector<int> faces);

// Reports progress, and stops work that is cancelled or has run too long.
class Watch {
public:
  explicit Watch(const Options& options) : options_(options) {}

  void reach(double share);
  // Throws if the work must stop.
  void check();
  // For callbacks from OpenCASCADE, which must not throw. Once it is true it stays so.
  bool must_stop();

private:
  using Clock = std::chrono::steady_clock;

  const Options& options_;
  Clock::time_point start_ = Clock::now(), asked_{};
  double share_ = 0;
  bool is_cancelled_ = false;
};

} // namespace flexion::rebuild
