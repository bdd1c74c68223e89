#include "watch.h"

#include <algorithm>

namespace flexion::rebuild {
namespace {

constexpr std::chrono::seconds TIME_LIMIT(45);
// The caller's callback may redraw a window, so it is not asked more often than this within a stage.
constexpr std::chrono::milliseconds BETWEEN_QUESTIONS(20);
constexpr std::size_t MOST_NAMES = 8;

std::string names_of(const std::vector<int>& faces) {
  const std::size_t named = std::min(faces.size(), MOST_NAMES);
  std::string names;
  for (std::size_t k = 0; k < named; ++k) {
    names += (k == 0 ? "F" : k + 1 == faces.size() ? " and F" : ", F") + std::to_string(faces[k] + 1);
  }
  return named == faces.size() ? names : names + " and " + std::to_string(faces.size() - named) + " more";
}

} // namespace

void refuse(std::string cause, std::vector<int> faces) {
  std::sort(faces.begin(), faces.end());
  faces.erase(std::unique(faces.begin(), faces.end()), faces.end());
  if (const std::size_t place = cause.find("{}"); place != std::string::npos) {
    cause.replace(place, 2, names_of(faces));
  }
  throw Refusal{std::move(cause), std::move(faces)};
}

void Watch::reach(double share) {
  share_ = std::max(share_, share);
  asked_ = {};
  check();
}

void Watch::check() {
  if (!must_stop()) {
    return;
  }
  if (is_cancelled_) {
    throw Cancelled{};
  }
  refuse("the solid was not rebuilt within " + std::to_string(TIME_LIMIT.count()) + " seconds", {});
}

bool Watch::must_stop() {
  const Clock::time_point now = Clock::now();
  if (options_.proceed && !is_cancelled_ && now - asked_ >= BETWEEN_QUESTIONS) {
    asked_ = now;
    is_cancelled_ = !options_.proceed(share_);
  }
  return is_cancelled_ || now - start_ > TIME_LIMIT;
}

} // namespace flexion::rebuild
