#pragma once

// What holds of a program as a whole: what its assignments do, and what can reach a variable from
// outside the clause that has it.

#include <unordered_map>

#include "program/program.hpp"
#include "sharing/changes.hpp"
#include "sharing/database.hpp"

namespace sto::sharing {

/// An analysis starts with the least of these, and starts again when it finds one untrue.
struct Assumptions {
  /// What each assignment does beyond replacing a part of a ground term by another ground term.
  std::unordered_map<const Goal*, Changes> assignments;
  Database database;
  /// The other open predicates may gain clauses with bodies.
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

  [[nodiscard]] Changes changes_by(const Goal& assignment) const;

  /// An assignment was found to make these changes. One run finds many, so this only takes note.
  void allow(const Goal& assignment, Changes changes) const;
  /// Likewise for an assert of `clause`, or of any clause. Each may also throw, as below.
  void allow_assert(const State& state, Value clause) const;
  void allow_any_assert() const;
  /// Each throws AssumptionFailed unless it is assumed already.
  void confirm_assumptions() const;
  void allow_added_rules() const;

 private:
  World() = default;
  void scan(const Goal& goal);
  [[nodiscard]] Assumptions weakened() const;

  const Program* program_ = nullptr;
  Assumptions assumptions_;
  /// The assignments that do more than is assumed.
  mutable std::unordered_map<const Goal*, Changes> exceeded_;
  /// What the asserts were found to add.
  mutable Database database_;
  bool is_open_ = false;
  /// Some code cannot be seen.
  bool is_opaque_ = false;
  bool delays_ = false;
  bool stores_ = false;
  bool loads_ = false;
  bool reads_attributes_ = false;
};

}  // namespace sto::sharing
