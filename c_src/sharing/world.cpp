#include "sharing/world.hpp"

namespace sto::sharing {

World::World(const Program& program, Assumptions assumptions)
    : program_(&program), assumptions_(assumptions) {
  for (const Predicate& predicate : program.predicates) {
    is_opaque_ |= predicate.kind == Predicate::Kind::Opaque ||
                  (predicate.kind == Predicate::Kind::Open && assumptions.rules_are_added);
    for (const Clause& clause : predicate.clauses) scan(clause.body);
  }
}

World World::open(const Program& program, Assumptions assumptions) {
  World world;
  world.program_ = &program;
  world.assumptions_ = assumptions;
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

void World::allow(Mutation mutation) const {
  if (mutation > assumptions_.mutation) {
    throw AssumptionFailed{{mutation, assumptions_.rules_are_added}};
  }
}

void World::allow_added_rules() const {
  if (!assumptions_.rules_are_added) throw AssumptionFailed{{assumptions_.mutation, true}};
}

}  // namespace sto::sharing
