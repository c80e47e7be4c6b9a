#pragma once

// What holds of a program as a whole: whether its terms can be overwritten, and what can reach a
// variable from outside the clause that has it.

#include <cstdint>

#include "program/program.hpp"

namespace sto::sharing {

enum class Mutation : std::uint8_t {
  None,
  GroundOnly,  ///< Ground terms are assigned to the arguments of ground terms.
  Any,
  Lasting,  ///< Backtracking may leave a variable in a term that did not hold it before.
};

/// An analysis starts with the least of these, and starts again when it finds one untrue.
struct Assumptions {
  Mutation mutation = Mutation::None;
  /// Open predicates may gain clauses with bodies.
  bool rules_are_added = false;
};

/// Thrown to start again.
struct AssumptionFailed {
  Assumptions weaker;
};

class World {
 public:
  World(const Program& program, Assumptions assumptions);
  /// The world of a program that may grow, so that nothing follows from what it lacks.
  static World open(const Program& program, Assumptions assumptions);

  [[nodiscard]] bool is_open() const { return is_open_; }
  [[nodiscard]] const Program& program() const { return *program_; }
  [[nodiscard]] const Assumptions& assumptions() const { return assumptions_; }
  /// Binding a variable may run a goal.
  [[nodiscard]] bool has_delays() const { return delays_ || is_opaque_; }
  [[nodiscard]] bool has_escapes() const { return stores_ || has_delays(); }
  [[nodiscard]] bool reads_globals() const { return loads_ || is_opaque_; }
  [[nodiscard]] bool reads_attributes() const { return reads_attributes_ || is_opaque_; }

  /// Each throws AssumptionFailed unless it is assumed already.
  void allow(Mutation mutation) const;
  void allow_added_rules() const;

 private:
  World() = default;
  void scan(const Goal& goal);

  const Program* program_ = nullptr;
  Assumptions assumptions_;
  bool is_open_ = false;
  /// Some code cannot be seen.
  bool is_opaque_ = false;
  bool delays_ = false;
  bool stores_ = false;
  bool loads_ = false;
  bool reads_attributes_ = false;
};

}  // namespace sto::sharing
