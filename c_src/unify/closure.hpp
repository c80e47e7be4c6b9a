#pragma once

#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "term/pulse.hpp"
#include "unify/system.hpp"

namespace sto::unify {

/// Unification with clashes ignored, in near-linear time: a class of nodes may hold several
/// function symbols, and structures with the same symbol have their arguments merged.
///
/// Each equation of each run lies within a class, so without a cycle of classes the system is NSTO.
/// That covers every unifiable system. It covers the NSTO Lemma too: read a class as a record with
/// a field for each argument of each symbol. Records never clash, so under the lemma they unify.
///
/// One object serves many computations, so that its memory is allocated once.
class Closure {
 public:
  explicit Closure(Pulse& pulse) : pulse_(pulse) {}

  /// The equations may have any form.
  void compute(const TermGraph& terms, std::span<const Equation> equations);

  [[nodiscard]] bool has_cycle() const { return has_cycle_; }
  /// A term that leads to no cycle can be treated as ground.
  bool leads_to_cycle(TermId node) { return class_of(node).leads_to_cycle; }
  /// The number of structures that the variable might ever be bound to.
  std::uint32_t candidate_count(TermId variable) { return class_of(variable).structure_count; }
  /// Some run might decompose an equation that has this structure as a side.
  [[nodiscard]] bool may_decompose(TermId structure) const { return nodes_[structure].has_met; }
  /// Grows as the cycles come to depend on fewer equations still to be derived. Guides the search.
  [[nodiscard]] double fragility() const { return fragility_; }

 private:
  enum class Visit : std::uint8_t { New, Open, Done };

  struct Node {
    // Fields of the class, valid at its root. The class lists one structure for each symbol.
    TermId first_structure = kNone;
    std::uint32_t symbol_count = 0;
    std::uint32_t structure_count = 0;
    std::uint32_t derived_count = 0;
    // Fields of a structure.
    TermId next_structure = kNone;
    std::uint32_t own_arguments = kNone;
    bool has_met = false;
    // More fields of the class.
    bool has_given_equation = false;
    bool leads_to_cycle = false;
    Visit visit = Visit::New;
  };

  Node& class_of(TermId node) { return nodes_[classes_.resolve(node)]; }
  [[nodiscard]] std::span<const TermId> arguments_of(TermId structure) const;
  void merge(TermId left, TermId right);
  [[nodiscard]] TermId find_structure(TermId root, SymbolId symbol) const;
  void add_structure(TermId root, TermId structure);
  void merge_arguments(TermId kept, TermId other);
  void find_cycles_from(TermId root);

  struct OpenClass {
    TermId root;
    TermId structure;
    std::uint32_t next_argument;
  };

  Pulse& pulse_;
  const TermGraph* terms_ = nullptr;
  Links classes_;
  std::vector<Node> nodes_;
  std::vector<TermId> own_arguments_;
  /// Maps a root and a symbol to the structure, for classes with many symbols.
  std::unordered_map<std::uint64_t, TermId> index_;
  std::vector<std::pair<TermId, TermId>> pending_;
  std::vector<OpenClass> open_;
  bool has_cycle_ = false;
  double fragility_ = 0;
};

}  // namespace sto::unify
