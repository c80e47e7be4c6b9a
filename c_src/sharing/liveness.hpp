#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "program/program.hpp"

namespace sto::sharing {

/// Where each variable of a clause is last used. A join is cheaper and sharper without the dead.
class Liveness {
 public:
  Liveness(const Clause& clause, const TermGraph& terms);

  /// Numbers the goals of the body in the order in which they end, from 1.
  [[nodiscard]] std::uint32_t end_of(const Goal& goal) const { return ends_.at(&goal); }
  [[nodiscard]] bool is_used_after(VariableId variable, std::uint32_t end) const {
    return last_uses_[variable] > end;
  }

 private:
  void number(const Goal& goal, const TermGraph& terms);

  std::vector<std::uint32_t> last_uses_;
  std::unordered_map<const Goal*, std::uint32_t> ends_;
};

}  // namespace sto::sharing
