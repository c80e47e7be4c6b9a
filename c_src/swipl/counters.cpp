// Timers and counters that generated code reads at each call, so they take no lock.
// prolog/sto/sound/patience.pl and stale.pl describe their use.

#include <array>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "swipl/foreign.hpp"

namespace sto::swipl {
namespace {

double seconds_now() {
  const auto elapsed = std::chrono::steady_clock::now().time_since_epoch();
  return std::chrono::duration<double>(elapsed).count();
}

/// The time at which each timer is due. Blocks never move, so reading needs no lock.
class Timers {
 public:
  [[nodiscard]] bool is_due(std::size_t timer) const {
    const Block* block = blocks_.at(timer / kBlockSize).load(std::memory_order_acquire);
    if (block == nullptr) return true;
    const double due = block->at(timer % kBlockSize).load(std::memory_order_relaxed);
    return due == 0 || due <= seconds_now();
  }

  void set(std::size_t timer, double seconds) {
    const std::scoped_lock lock(mutex_);
    cell(timer) = seconds > 0 ? seconds_now() + seconds : 0;
  }

  /// Uses the timer as a counter.
  double count_up(std::size_t timer) {
    const std::scoped_lock lock(mutex_);
    return cell(timer) = cell(timer) + 1;
  }

 private:
  static constexpr std::size_t kBlockSize = 4096;
  using Block = std::array<std::atomic<double>, kBlockSize>;

  std::atomic<double>& cell(std::size_t timer) {
    std::atomic<Block*>& block = blocks_.at(timer / kBlockSize);
    if (block.load() == nullptr) block = owned_.emplace_back(std::make_unique<Block>()).get();
    return block.load()->at(timer % kBlockSize);
  }

  std::array<std::atomic<Block*>, 16384> blocks_{};
  std::vector<std::unique_ptr<Block>> owned_;
  std::mutex mutex_;
};

/// It is never destroyed, since other threads may still run Prolog while the process exits.
Timers& timers() {
  static auto* const all = new Timers;  // NOLINT(cppcoreguidelines-owning-memory)
  return *all;
}

bool is_due(term_t timer) { return timers().is_due(to_index(timer)); }

bool set_timer(term_t timer, term_t seconds_term) {
  double seconds = 0;
  checked(PL_get_float_ex(seconds_term, &seconds));
  timers().set(to_index(timer), seconds);
  return true;
}

bool count_up(term_t timer, term_t count) {
  return PL_unify_int64(count, static_cast<std::int64_t>(timers().count_up(to_index(timer))));
}

std::atomic<std::int64_t>& stale_call_count() {
  static std::atomic<std::int64_t> count{0};
  return count;
}

/// How many parties, such as a run of coverage, need the clauses to run as they were written.
std::atomic<std::int64_t>& suspensions() {
  static std::atomic<std::int64_t> count{0};
  return count;
}

bool stale_calls(term_t count) { return PL_unify_int64(count, stale_call_count()); }
bool count_stale_call(term_t count) { return PL_unify_int64(count, ++stale_call_count()); }
bool entry_mark(term_t count) { return suspensions() <= 0 && stale_calls(count); }

bool add_suspensions(term_t change_term) {
  std::int64_t change = 0;
  checked(PL_get_int64_ex(change_term, &change));
  if (change > 0 || suspensions() > 0) suspensions() += change;
  return true;
}

const auto kIsDue = define<is_due>("is_due");
const auto kSetTimer = define<set_timer>("set_timer");
const auto kCountUp = define<count_up>("count_up");
const auto kStaleCalls = define<stale_calls>("stale_calls");
const auto kCountStaleCall = define<count_stale_call>("count_stale_call");
const auto kEntryMark = define<entry_mark>("entry_mark");
const auto kAddSuspensions = define<add_suspensions>("add_suspensions");

}  // namespace
}  // namespace sto::swipl
