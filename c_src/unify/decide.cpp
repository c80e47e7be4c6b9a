#include "unify/decide.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <unordered_set>
#include <utility>

#include "unify/choices.hpp"
#include "unify/closure.hpp"
#include "unify/cycles.hpp"
#include "unify/rewrite.hpp"

namespace sto::unify {
namespace {

/// The memory of failed states starts afresh at this many words.
constexpr std::size_t kMemoryWords = std::size_t{1} << 24U;
/// Bounds the nodes and equations of the systems that wait, at about a gigabyte.
constexpr std::size_t kWaitingCells = std::size_t{1} << 25U;
/// Looking ahead costs a closure for each pivot, so a search earns it by meeting dead ends.
constexpr std::uint64_t kProbesPerDeadEnd = 8;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Equal for systems that differ only in the ids of their equations and in what is refuted.
std::u32string fingerprint(const System& system) {
  std::u32string words;
  for (TermId node = 0; node < system.terms.size(); ++node) {
    words.push_back(system.terms.is_variable(node) ? kNone : system.terms.symbol_of(node));
    for (const TermId argument : system.terms.arguments_of(node)) words.push_back(argument);
  }
  words.push_back(kNone - 1);
  for (const Equation& each : system.equations) words.append({each.left, each.right});
  return words;
}

std::size_t cells_of(const System& system) { return system.terms.size() + system.equations.size(); }

/// A depth-first search with an explicit stack. Each branch takes a pivot, or goes on with that
/// pivot refuted. A system is STO if any branch or part is, so a task that finds no cycle has
/// nothing to report to its parent.
class Search {
 public:
  Search(Pulse& pulse, std::uint64_t max_steps)
      : pulse_(pulse), max_steps_(max_steps), closure_(pulse) {}

  Decision run(const TermGraph& terms, const Equation& first) && {
    push(Rewrite(terms, &log_, pulse_).standard_system({&first, 1}), Task::Kind::New);
    Verdict verdict = Verdict::Nsto;
    while (verdict == Verdict::Nsto && !tasks_.empty()) verdict = explore(pop());
    return {verdict, std::move(log_), steps_};
  }

 private:
  struct Task {
    enum class Kind : std::uint8_t { New, Resumed };

    System system;
    Kind kind;
    std::size_t source_count;
    std::size_t pivot_count;
  };

  void push(System system, Task::Kind kind) {
    waiting_cells_ += cells_of(system);
    if (kind == Task::Kind::Resumed && waiting_cells_ > kWaitingCells) {
      throw std::length_error("search");
    }
    tasks_.push_back({std::move(system), kind, log_.sources.size(), log_.pivots.size()});
  }

  Task pop() {
    Task task = std::move(tasks_.back());
    tasks_.pop_back();
    waiting_cells_ -= cells_of(task.system);
    log_.sources.resize(task.source_count);
    log_.pivots.resize(task.pivot_count);
    return task;
  }

  /// Nsto means only that this task found no cycle. The task may have pushed further tasks.
  Verdict explore(Task task) {
    System& system = task.system;
    Choices choices;
    do {
      if (const auto pivots = direct_cycle(system.terms, system.equations, pulse_)) {
        log_.pivots.insert(log_.pivots.end(), pivots->begin(), pivots->end());
        return Verdict::Sto;
      }
      closure_.compute(system.terms, system.equations);
      if (!closure_.has_cycle()) return dead_end();
      choices = choices_in(system, closure_);
    } while (reduce(system, choices));
    if (choices.variables.empty()) return dead_end();

    std::vector<System> parts = independent_parts(system, pulse_);
    if (parts.empty()) {
      if (task.kind == Task::Kind::New && !remember(system)) return Verdict::Nsto;
      return branch(std::move(system), choices);
    }
    // A small part may settle the matter before a hard one is begun.
    std::ranges::stable_sort(parts, std::greater{}, cells_of);
    for (System& part : parts) push(std::move(part), Task::Kind::New);
    return Verdict::Nsto;
  }

  Verdict dead_end() {
    ++dead_ends_;
    return Verdict::Nsto;
  }

  /// Does all that needs no choice. False if there was nothing to do.
  bool reduce(System& system, const Choices& choices) {
    Rewrite rewrite(system.terms, &log_, pulse_);
    bool has_erased = false;
    for (TermId node = 0; node < system.terms.size(); ++node) {
      if (system.terms.is_ground(node) || closure_.leads_to_cycle(node)) continue;
      rewrite.erase(node);
      has_erased = true;
    }
    std::vector<Equation> kept;
    for (std::size_t index = 0; index < system.equations.size(); ++index) {
      if (!choices.is_idle[index]) kept.push_back(system.equations[index]);
    }
    if (!has_erased && kept.size() == system.equations.size() && choices.safe_pivots.empty()) {
      return false;
    }
    for (const std::uint32_t index : choices.safe_pivots) {
      rewrite.take_pivot(system.equations[index]);
    }
    system = rewrite.standard_system(kept);
    return true;
  }

  /// Returns false if the system was met before. Its search has then ended without a cycle, since
  /// every search that is still under way began with more variables.
  bool remember(const System& system) {
    std::u32string key = fingerprint(system);
    remembered_words_ += key.size();
    if (remembered_words_ > kMemoryWords) {
      remembered_.clear();
      remembered_words_ = key.size();
    }
    return remembered_.insert(std::move(key)).second;
  }

  Verdict branch(System system, const Choices& choices) {
    const std::optional<std::uint32_t> pivot = look_ahead(system, choices);
    if (steps_ == max_steps_) return Verdict::OutOfSteps;
    if (!pivot) {
      push(std::move(system), Task::Kind::Resumed);
      return Verdict::Nsto;
    }
    ++steps_;
    System otherwise = system;
    otherwise.equations[*pivot].is_refuted = true;
    push(std::move(otherwise), Task::Kind::Resumed);
    Rewrite rewrite(system.terms, &log_, pulse_);
    rewrite.take_pivot(system.equations[*pivot]);
    push(rewrite.standard_system(system.equations), Task::Kind::New);
    return Verdict::Nsto;
  }

  /// Tries pivots against the closure. Refutes those that leave no cycle; if there are none, gives
  /// the most promising pivot of the variable whose pivots all leave the cycles most fragile.
  std::optional<std::uint32_t> look_ahead(System& system, const Choices& choices) {
    const std::uint64_t last_step = std::min(max_steps_, steps_ + kProbesPerDeadEnd * dead_ends_);
    const double before = closure_.fragility();
    std::uint32_t best = choices.variables.front().pivots.front();
    double best_score = -kInfinity;
    bool has_refuted = false;
    for (const Choices::Variable& variable : choices.variables) {
      if (variable.is_settled != choices.variables.front().is_settled) break;
      if (variable.pivots.size() > last_step - steps_) break;
      std::pair<double, std::uint32_t> safest{kInfinity, kNone};
      double sum = 0;
      for (const std::uint32_t pivot : variable.pivots) {
        ++steps_;
        if (!leaves_cycle(system, system.equations[pivot])) {
          has_refuted = system.equations[pivot].is_refuted = true;
        }
        safest = std::min(safest, {closure_.fragility() - before, pivot});
        sum += closure_.fragility() - before;
      }
      const double score = safest.first + sum / static_cast<double>(variable.pivots.size());
      if (score > best_score) {
        best_score = score;
        best = safest.second;
      }
    }
    return has_refuted ? std::nullopt : std::optional(best);
  }

  bool leaves_cycle(const System& system, const Equation& pivot) {
    Rewrite rewrite(system.terms, nullptr, pulse_);
    rewrite.take_pivot(pivot);
    std::vector<Equation> equations = rewrite.standard_form(system.equations);
    equations.push_back(pivot);
    closure_.compute(system.terms, equations);
    return closure_.has_cycle();
  }

  Pulse& pulse_;
  std::uint64_t max_steps_;
  std::uint64_t steps_ = 0;
  std::uint64_t dead_ends_ = 0;
  Closure closure_;
  Derivation log_;
  std::vector<Task> tasks_;
  std::size_t waiting_cells_ = 0;
  std::unordered_set<std::u32string> remembered_;
  std::size_t remembered_words_ = 0;
};

bool may_close_cycle(const TermGraph& terms, const Equation& equation, Pulse& pulse) {
  Closure closure(pulse);
  closure.compute(terms, {&equation, 1});
  return closure.has_cycle();
}

}  // namespace

Decision decide_sto(const TermGraph& terms, TermId left, TermId right, Pulse& pulse,
                    std::uint64_t max_steps) {
  const Equation first{left, right};
  if (!may_close_cycle(terms, first, pulse)) return {};
  if (auto run = greedy_cycle(terms, left, right, pulse)) return {Verdict::Sto, std::move(*run)};
  return Search(pulse, max_steps).run(terms, first);
}

}  // namespace sto::unify
