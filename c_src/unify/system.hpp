#pragma once

// The STO test sees a run of the Martelli-Montanari algorithm as its *pivots*: the equations
// X = T that it uses to eliminate a variable. Decomposing, swapping and deleting lose nothing, and
// a clash can be left lying (Apt, van Emde Boas and Welling, lemma 3.1). A system is STO exactly
// when some pivots, each derived with the help of earlier ones, form a cycle. Three facts follow:
//
//  - A pivot that can be taken now may as well be taken now as later.
//  - Taking a pivot costs nothing but the other choices for its variable.
//  - An equation with a ground side leads to no cycle, and can be ignored.

#include <cstdint>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "term/term_graph.hpp"

namespace sto::unify {

inline constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

using EquationId = std::uint32_t;
inline constexpr EquationId kFirstEquation = 0;

struct Equation {
  TermId left = 0;
  TermId right = 0;
  EquationId id = kFirstEquation;
  /// It is proved that no run that takes this pivot meets the occurs check.
  bool is_refuted = false;
};

/// Equations with a variable on the left, over a graph of their own.
struct System {
  TermGraph terms;
  std::vector<Equation> equations;
};

/// A run in brief. It names no term, so it can be replayed on the terms first given.
struct Derivation {
  /// The equation between the arguments at `argument`, from 0, of the two sides of `parent`.
  struct Source {
    EquationId parent;
    std::uint32_t argument;
  };

  EquationId derive(EquationId parent, std::size_t argument) {
    if (sources.size() >= kNone) throw std::length_error("equations");
    sources.push_back({parent, static_cast<std::uint32_t>(argument)});
    return static_cast<EquationId>(sources.size() - 1);
  }

  std::vector<Source> sources{{kNone, 0}};
  std::vector<EquationId> pivots;
};

/// A union-find over the nodes of a graph. As a substitution, it links each variable to its value.
class Links {
 public:
  explicit Links(std::size_t size = 0) { reset(size); }

  void reset(std::size_t size) {
    targets_.resize(size);
    std::iota(targets_.begin(), targets_.end(), TermId{0});
  }
  /// `from` and `to` must be results of resolve().
  void link(TermId from, TermId to) { targets_[from] = to; }
  TermId resolve(TermId node) {
    while (targets_[node] != node) {
      targets_[node] = targets_[targets_[node]];
      node = targets_[node];
    }
    return node;
  }

 private:
  std::vector<TermId> targets_;
};

}  // namespace sto::unify
