#include "coordinator/roster/roster.h"

#include <gmock/gmock.h>

#include "tests/support/games.h"

namespace nashd {
namespace {

absl::Time At(double seconds) {
  return absl::UnixEpoch() + absl::Seconds(seconds);
}

TEST(Roster, HoldsNobodyAbsentForItsOwnPause) {
  const v1::Game game = HvacGame(2, "absent_after: 5s")->spec;
  Roster roster(true, At(0));
  for (const v1::Player& player : game.players()) {
    v1::Update first;
    v1::Registration& registration = *first.mutable_registration();
    *registration.mutable_player() = player;
    registration.mutable_player()->set_unreachable(player.name() == "p2");
    if (player.name() == "p1")
      registration.mutable_player()->set_address("127.0.0.1:7101");
    registration.set_answers_roll_calls(true);
    first.mutable_status()->add_action(player.action().min(0));
    ASSERT_EQ(roster.Admit(first, At(0)), absl::OkStatus());
  }
  ASSERT_EQ(roster.Apply(game, false).status(), absl::OkStatus());
  const auto absent_at = [&](double seconds) {
    roster.Review(At(seconds));
    return roster.revisions().current().absent_size();
  };
  roster.Lose("p2", At(1));
  roster.EndPause(At(60));
  EXPECT_EQ(absent_at(61), 0);
  EXPECT_EQ(absent_at(63), 1);
}

}  // namespace
}  // namespace nashd
