#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "sharing/analysis.hpp"
#include "sharing/fixpoint.hpp"

namespace sto::sharing {

/// An analysis that stays open while its program grows, for code that is compiled when it is first
/// called. A new entry costs only the calls that no earlier entry has led to.
///
/// The result is versions: nodes of the call graph that lead to a site, merged where their code
/// would be the same. They are numbered from 0 across all entries, and never change.
class Session {
 public:
  struct Extension {
    /// The version for the entry. There is none if the entry leads to no site.
    std::optional<std::uint32_t> entry;
    /// The new versions, in the order of their numbers.
    std::vector<CallNode> versions;
  };

  /// Predicates may be appended to the program between entries. Those that it has must not change.
  [[nodiscard]] Program& program() { return program_; }
  [[nodiscard]] Pulse& pulse() { return pulse_; }

  /// `budget` is the work that this entry may take before precision is given up.
  Extension add_entry(PredicateId predicate, const Modes& modes, std::uint64_t budget);

 private:
  /// What an earlier entry found of a variant, or this one is finding.
  struct Verdict {
    bool is_known = false;
    bool leads_to_site = false;
    std::uint32_t version = 0;
  };

  /// All that an interrupted or restarted analysis must forget.
  struct Progress {
    Progress(const Program& program, const Assumptions& assumptions, Pulse& pulse)
        : world(World::open(program, assumptions)), fixpoint(world, pulse, 0) {}

    World world;
    Fixpoint fixpoint;
    std::vector<Verdict> verdicts;
  };

  Extension extend(PredicateId predicate, const Modes& modes, std::uint64_t budget);
  std::vector<VariantId> claim_new_variants(VariantId entry);
  void find_paths_to_sites(const std::vector<VariantId>& variants);
  std::vector<CallNode> make_versions(std::vector<VariantId> variants);

  Program program_;
  Pulse pulse_;
  Assumptions assumptions_;
  std::unique_ptr<Progress> progress_;
  std::uint32_t version_count_ = 0;
};

}  // namespace sto::sharing
