#pragma once

#include <cstdint>
#include <limits>

#include "term/pulse.hpp"
#include "unify/system.hpp"

namespace sto::unify {

enum class Verdict : std::uint8_t { Nsto, Sto, OutOfSteps };

struct Decision {
  Verdict verdict = Verdict::Nsto;
  /// For Sto, pivots that form a cycle.
  Derivation derivation;
  /// The pivots that the search tried. The cheap tests and the reductions take none.
  std::uint64_t steps = 0;
};

/// Whether some run of the Martelli-Montanari algorithm on `left = right` ends in the occurs check.
/// The problem is NP-hard (Apt, van Emde Boas and Welling, "The STO-problem is NP-hard").
Decision decide_sto(const TermGraph& terms, TermId left, TermId right, Pulse& pulse,
                    std::uint64_t max_steps = std::numeric_limits<std::uint64_t>::max());

}  // namespace sto::unify
