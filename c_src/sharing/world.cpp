#include "sharing/world.hpp"

#include <utility>

#include "sharing/primitives.hpp"

namespace sto::sharing {

World::World(const Program& program, Assumptions assumptions)
    : program_(&program), assumptions_(std::move(assumptions)), database_(assumptions_.database) {
  for (const Predicate& predicate : program.predicates) {
    is_opaque_ |= predicate.kind == Predicate::Kind::Opaque ||
                  (predicate.kind == Predicate::Kind::Open && assumptions_.rules_are_added);
    for (const Clause& clause : predicate.clauses) scan(clause.body);
  }
}

World World::open(const Program& program, Assumptions assumptions) {
  World world;
  world.program_ = &program;
  world.assumptions_ = std::move(assumptions);
  world.assumptions_.rules_are_added = world.is_open_ = world.is_opaque_ = true;
  return world;
}

void World::scan(const Goal& goal) {
  is_opaque_ |= goal.kind == Goal::Kind::Unknown;
  delays_ |= goal.kind == Goal::Kind::Later;
  if (goal.kind == Goal::Kind::Effect) {
    stores_ |= goal.effect == Effect::Store || goal.effect == Effect::Attach;
    loads_ |= goal.effect == Effect::Load;
    reads_attributes_ |= goal.effect == Effect::ReadAttributes;
  }
  for (const Goal& inner : goal.goals) scan(inner);
}

Changes World::changes_by(const Goal& assignment) const {
  const auto found = assumptions_.assignments.find(&assignment);
  return found == assumptions_.assignments.end() ? 0 : found->second;
}

void World::allow(const Goal& assignment, Changes changes) const {
  if ((changes & ~changes_by(assignment)) != 0) exceeded_[&assignment] |= changes;
}

void World::allow_assert(const State& state, Value clause) const {
  database_.cover(state, clause);
  if (may_be_rule(state, clause)) allow_added_rules();
}

void World::allow_any_assert() const {
  database_.cover_any_clause();
  allow_added_rules();
}

void World::confirm_assumptions() const {
  if (!exceeded_.empty() || database_ != assumptions_.database) throw AssumptionFailed{weakened()};
}

void World::allow_added_rules() const {
  if (assumptions_.rules_are_added) return;
  Assumptions weaker = weakened();
  weaker.rules_are_added = true;
  throw AssumptionFailed{std::move(weaker)};
}

Assumptions World::weakened() const {
  Assumptions weaker = assumptions_;
  weaker.database = database_;
  for (const auto& [assignment, changes] : exceeded_) weaker.assignments[assignment] |= changes;
  return weaker;
}

}  // namespace sto::sharing
