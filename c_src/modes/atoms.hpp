#pragma once

#include <span>

#include "modes/flow.hpp"
#include "modes/mode.hpp"

namespace sto::modes {

/// The papers' conditions on one atom, a head or a call, given the flow that leads up to it.
/// Violations are appended without a goal or a call mode.
class AtomRules {
 public:
  using Arguments = std::span<const TermId>;

  AtomRules(const Rules& rules, const TermGraph& terms, TypeSystem& types)
      : rules_(rules), terms_(terms), types_(types) {}

  /// The mode that serves the rules best, so that no other need be tried: the most inputs where
  /// they must be ground, and the fewest where outputs must be fresh. Its outputs have no type yet.
  [[nodiscard]] Mode best_mode(Arguments arguments, const Flow& flow) const;

  void check_call(Arguments arguments, const Mode& mode, const Flow& flow, Violations& found) const;
  /// The inputs are ground or typed: the part of check_call() that a built-in's table asks for.
  void check_inputs(Arguments arguments, const Mode& mode, const Flow& flow,
                    Violations& found) const;
  /// What a call in `mode` leaves behind. Inputs count as they should have been, so that one fault
  /// is reported once.
  void apply_call(Arguments arguments, const Mode& mode, Flow& flow) const;
  /// Judges and applies =/2: as the head unification that it stands for if it builds a term before
  /// the parts are known, and else as a call to the fact X = X. Returns its mode.
  Mode apply_unification(Arguments sides, Flow& flow, Violations& found) const;

  void check_head(Arguments head, const Mode& mode, Violations& found) const;
  [[nodiscard]] Flow enter_head(Arguments head, const Mode& mode) const;
  /// The outputs of the head are ground, at the end of the body.
  void check_ground_exit(Arguments head, const Mode& mode, const Flow& flow,
                         Violations& found) const;

 private:
  void check_outputs(Arguments arguments, const Mode& mode, const Flow& flow,
                     Violations& found) const;
  void check_input_safety(Arguments head, const Mode& mode, Violations& found) const;
  /// The side that is a variable to be bound to the other, which is not known yet.
  [[nodiscard]] std::optional<std::size_t> built_side(Arguments sides, const Flow& flow) const;
  [[nodiscard]] bool has_new_side(Arguments sides, const Flow& flow) const;
  [[nodiscard]] bool is_match(Arguments sides, const Flow& flow) const;

  const Rules& rules_;
  const TermGraph& terms_;
  TypeSystem& types_;
};

}  // namespace sto::modes
