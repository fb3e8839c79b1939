#include "agent/game/lineup.h"

#include <gmock/gmock.h>

#include "agent/game/build_game.h"
#include "tests/support/games.h"

namespace nashd {
namespace {

using ::testing::ElementsAre;

Lineup WithoutSecond(const std::string& settings, double reserve) {
  v1::Assignment assignment;
  *assignment.mutable_game() =
      HvacGame(4, "absent_after: 1s\n" + settings)->spec;
  v1::Assignment::Absentee& absentee = *assignment.add_absent();
  absentee.set_player("p2");
  absentee.mutable_reserve()->add_min(reserve);
  return BuildLineup(assignment, StatedActions(assignment)).value();
}

TEST(Lineup, KeepsTheReserveInCostsAndLimits) {
  const Lineup lineup = WithoutSecond(
      "limits: [{name: a, terms: {p1: 1, p2: 2, p4: 3}, at_most: 20}]", 7);
  EXPECT_THAT(lineup.Widen({1, 3, 4}), ElementsAre(1, 7, 3, 4));
  EXPECT_EQ(lineup.present->limits[0].Slack({1, 3, 4}), 20 - 1 - 14 - 12);
  EXPECT_THAT(WithoutSecond("coupling: total", 7).Widen({1, 30}),
              ElementsAre(1, 37));
}

TEST(Lineup, KeepsTheGivenEdgesWhileTheyConnectTheRest) {
  const std::string ring =
      "topology: {edges: [[p1, p2], [p2, p3], [p3, p4], [p4, p1]";
  EXPECT_THAT(WithoutSecond(ring + ", [p1, p3]]}", 0).present->graph.out[0],
              ElementsAre(1));
  EXPECT_THAT(WithoutSecond(ring + "]}", 0).present->graph.out[0],
              ElementsAre(1, 2));
}

TEST(Lineup, SolvesWithConsensusToo) {
  const Lineup lineup =
      WithoutSecond("method: consensus\ntopology: ring", HvacEquilibrium(4)[1]);
  const Solution solution = Solve(lineup.present, [&](int i, const Profile& x) {
    return HvacCost(lineup.places[i], lineup.Widen(x));
  });
  EXPECT_THAT(
      lineup.Widen(solution.actions),
      testing::Pointwise(testing::DoubleNear(1e-4), HvacEquilibrium(4)));
}

TEST(Topology, ByDefaultNeverJoinsTwoWhoCannotBeDialled) {
  for (int hidden = 1; hidden < 127; ++hidden) {
    v1::Game spec = HvacGame(7, "")->spec;
    for (int i = 0; i < 7; ++i)
      spec.mutable_players(i)->set_unreachable((hidden >> i & 1) != 0);
    EXPECT_TRUE(BuildGame(spec).ok()) << hidden;
  }
}

}  // namespace
}  // namespace nashd
