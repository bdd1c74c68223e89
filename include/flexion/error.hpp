// What flexion's C++ API throws. drive.hpp derives Refusal from it.
#pragma once

#include "flexion.h"

#include <stdexcept>
#include <string>

namespace flexion {

class Error : public std::runtime_error {
public:
  explicit Error(const std::string& message, flexion_status status = FLEXION_INVALID)
      : std::runtime_error(message), status_(status) {}

  // One of the FLEXION_ statuses in flexion.h.
  flexion_status status() const { return status_; }
  bool isCancelled() const { return status_ == FLEXION_CANCELLED; }

private:
  flexion_status status_;
};

} // namespace flexion
