#include "term/bit_set.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <iterator>
#include <random>
#include <set>

namespace sto {
namespace {

using Members = std::set<std::uint32_t>;

Members members_of(const BitSet& set) {
  Members result;
  set.for_each([&](std::uint32_t member) { result.insert(member); });
  return result;
}

/// Erasing leaves some sets with further words that are all zero.
std::pair<BitSet, Members> random_set(std::mt19937& random) {
  std::pair<BitSet, Members> result;
  const auto bound = static_cast<std::uint32_t>(2 + random() % 4 * 63);
  for (auto count = random() % 6; count > 0; --count) {
    const auto member = static_cast<std::uint32_t>(random() % bound);
    result.first.insert(member);
    result.second.insert(member);
    if (random() % 3 != 0) continue;
    result.first.erase(member);
    result.second.erase(member);
  }
  return result;
}

TEST(BitSet, AgreesWithAnOrderedSet) {
  for (unsigned seed = 0; seed < 5000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const auto [left, left_members] = random_set(random);
    const auto [right, right_members] = random_set(random);
    Members either = left_members;
    either.insert(right_members.begin(), right_members.end());
    Members both;
    std::ranges::set_intersection(left_members, right_members, std::inserter(both, both.end()));
    Members rest;
    std::ranges::set_difference(left_members, right_members, std::inserter(rest, rest.end()));
    const auto by = static_cast<std::uint32_t>(random() % 70);
    Members moved;
    for (const std::uint32_t each : left_members) moved.insert(each + by);
    BitSet assigned = right;
    assigned = left;

    EXPECT_EQ(members_of(assigned), left_members);
    EXPECT_EQ(members_of(left | right), either);
    EXPECT_EQ(members_of(left & right), both);
    EXPECT_EQ(members_of(left - right), rest);
    EXPECT_EQ(members_of(left.shifted(by)), moved);
    EXPECT_EQ(left.size(), left_members.size());
    EXPECT_EQ(left.empty(), left_members.empty());
    EXPECT_EQ(left.intersects(right), !both.empty());
    EXPECT_EQ(left.is_subset_of(right), rest.empty());
    EXPECT_EQ(left == right, left_members == right_members);
  }
}

}  // namespace
}  // namespace sto
