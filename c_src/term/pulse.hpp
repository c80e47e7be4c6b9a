#pragma once

#include <cstdint>
#include <functional>
#include <utility>

namespace sto {

/// Lets a long computation be interrupted without knowing by whom. The computation calls beat() as
/// it works; now and then that calls `poll`, which stops the computation by throwing.
class Pulse {
 public:
  Pulse() = default;
  explicit Pulse(std::function<void()> poll) : poll_(std::move(poll)) {}

  void beat(std::uint64_t work = 1) {
    work_ += work;
    if (work_ < next_poll_) return;
    next_poll_ = work_ + kWorkBetweenPolls;
    if (poll_) poll_();
  }
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  static constexpr std::uint64_t kWorkBetweenPolls = 4096;

  std::function<void()> poll_;
  std::uint64_t work_ = 0;
  std::uint64_t next_poll_ = kWorkBetweenPolls;
};

}  // namespace sto
