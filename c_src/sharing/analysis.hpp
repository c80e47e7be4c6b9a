#pragma once

// The analysis as a whole: from a program and its entries to the graph of calls with their sites.

#include <cstdint>
#include <optional>
#include <vector>

#include "program/program.hpp"
#include "sharing/database.hpp"
#include "sharing/findings.hpp"
#include "term/pulse.hpp"

namespace sto::sharing {

enum class Purpose : std::uint8_t {
  Sites,     ///< The calls that lead to a site.
  AllCalls,  ///< The others too.
  Versions,  ///< As Sites, with one node for each version of a predicate's code.
};

struct Question {
  /// For each query of the program.
  std::vector<Modes> entries;
  /// By default it grows with the program.
  std::optional<std::uint64_t> budget;
  Purpose purpose = Purpose::Sites;
  /// What is known of the facts of open predicates, before any assert of the program.
  Database database;
};

/// A predicate under one call pattern.
struct CallNode {
  struct PlacedSite {
    std::uint32_t clause;
    Site site;
  };
  struct Edge {
    std::uint32_t clause;
    GoalId goal;
    std::uint32_t callee;
    bool leads_to_site;
  };

  PredicateId predicate = 0;
  Modes modes;
  std::vector<PlacedSite> sites;
  std::vector<Edge> edges;
};

struct Answer {
  /// The queries, then the others in breadth-first order.
  std::vector<CallNode> nodes;
  bool widened = false;
};

Answer analyse(const Program& program, const Question& question, Pulse& pulse);

}  // namespace sto::sharing
