// What the readers and writers need to take Rust's bytes and to report their progress.
#pragma once

#include "flexion/src/occt/files/bridge.rs.h"

#include <Message_ProgressIndicator.hxx>
#include <Message_ProgressScope.hxx>

#include <streambuf>

namespace flexion::bridge {

class Indicator : public Message_ProgressIndicator {
public:
  explicit Indicator(const Ticker& ticker) : ticker_(ticker) {}

protected:
  void Show(const Message_ProgressScope&, const bool) override { is_cancelled_ = !ticker_.proceed(GetPosition()); }
  bool UserBreak() override { return is_cancelled_; }

private:
  const Ticker& ticker_;
  bool is_cancelled_ = false;
};

// Lends bytes to an input stream without copying them.
class LentBytes : public std::streambuf {
public:
  LentBytes(const void* data, std::size_t size) {
    char* start = static_cast<char*>(const_cast<void*>(data));
    setg(start, start, start + size);
  }

protected:
  pos_type seekoff(off_type offset, std::ios::seekdir from, std::ios::openmode mode) override {
    const char* origin = from == std::ios::beg ? eback() : from == std::ios::cur ? gptr() : egptr();
    return seekpos(origin - eback() + offset, mode);
  }

  pos_type seekpos(pos_type position, std::ios::openmode) override {
    if (position < 0 || position > egptr() - eback()) {
      return off_type(-1);
    }
    setg(eback(), eback() + off_type(position), egptr());
    return position;
  }
};

} // namespace flexion::bridge
