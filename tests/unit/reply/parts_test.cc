#include <gmock/gmock.h>

#include "absl/strings/str_replace.h"
#include "agent/cost/build_seat.h"
#include "agent/cost/meter.h"
#include "agent/file/game_file.h"
#include "agent/methods/methods.h"
#include "agent/seek/message_check.h"
#include "agent/seek/seeker.h"
#include "tests/support/games.h"

namespace nashd {
namespace {

using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;

// The cheap steps hold all that the fuse lets through, and each store covers
// its home's dear ones with that.
constexpr char kStores[] = R"yaml(
parameters: {price: [1, 1, 4, 4], load: [0, 0, 2, 2]}
players:
  - name: "home{i}"
    count: 2
    action:
      parts: {charge: {min: 0, max: 3, size: 4}, discharge: {min: 0, max: 3}}
      net: load + charge - discharge
      constraints: ["0 <= cumsum(0.8*charge - discharge) <= 9"]
    cost: {expression: "sum(max(price*x, 0.1*x) + SLOPE*total*x)", black_box: BOX}
limits: [{name: fuse, total_at_most: 3}]
coupling: COUPLING
)yaml";

std::string Stores(const char* coupling, bool is_black_box, const char* slope) {
  return absl::StrReplaceAll(kStores, {{"COUPLING", coupling},
                                       {"BOX", is_black_box ? "true" : "false"},
                                       {"SLOPE", slope}});
}

// With `is_restored`, each player is saved and loaded again whenever it can be.
Solution PlayFile(const std::string& yaml, bool is_restored = false) {
  const GameFile file =
      GameFile::Parse(yaml, "game.yaml", Secrets::OfAll()).value();
  const auto game = file.Build().value();
  const Cancellation never;
  std::vector<std::unique_ptr<Seeker>> seekers;
  std::vector<std::unique_ptr<Meter>> meters;
  for (int i = 0; i < game->size(); ++i) {
    seekers.push_back(std::make_unique<Seeker>(
        MakeMethod(BuildSeat(game, i, file.costs[i]).value()),
        Seeker::Start{game->players[i].start}));
    meters.push_back(
        Meter::Create(game, i, file.costs[i], never, nullptr).value());
  }
  for (bool is_busy = true; std::exchange(is_busy, false);) {
    for (std::unique_ptr<Seeker>& seeker : seekers) {
      while (const Request* request = seeker->request()) {
        const Meter::Reading reading =
            meters[seeker->self()]->Measure(*request);
        seeker->TakeCosts(reading.costs.value(), reading.measurements);
      }
      for (const auto& [to, message] : seeker->TakeOutgoing()) {
        is_busy = true;
        Insist(CheckMessage(*game, seeker->self(),
                            seekers[to]->progress().round, *message));
        seekers[to]->Deliver(seeker->self(), message);
      }
      if (is_restored)
        seeker = Seeker::Restore(MakeMethod(seeker->seat()), seeker->Save());
    }
  }
  Solution solution;
  for (const auto& seeker : seekers) solution.Add(seeker->progress());
  return solution;
}

TEST(Parts, GetTheFlattestCheapestPlanWhetherReadOrMeasured) {
  for (const char* coupling : {"any", "total"}) {
    for (const bool is_black_box : {false, true}) {
      const Solution solution = PlayFile(Stores(coupling, is_black_box, "0"));
      ASSERT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
      EXPECT_EQ(solution.MostMeasurements() > 3, is_black_box);
      for (const Progress& home : solution.players) {
        EXPECT_THAT(home.parts,
                    Pointwise(DoubleNear(is_black_box ? 0.02 : 1e-4),
                              {1.5, 1.5, 0.0, 0.0, 0.0, 0.0, 1.2, 1.2}));
        EXPECT_NEAR(home.cost.value(), 3 + 4 * 1.6, 1e-4);
      }
    }
  }
}

TEST(Parts, SavingAndLoadingChangeNoBit) {
  for (const char* coupling : {"any", "total"}) {
    for (const bool is_black_box : {false, true}) {
      const std::string game = Stores(coupling, is_black_box, "0.1");
      const Solution solution = PlayFile(game);
      EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
      EXPECT_TRUE(PlayFile(game, true).players == solution.players) << game;
    }
  }
}

TEST(Parts, ThatCannotMeetALimitStopTheRunAndSaySo) {
  for (const char* coupling : {"any", "total"}) {
    const Solution solution = PlayFile(
        absl::StrReplaceAll(Stores(coupling, false, "0"),
                            {{"total_at_most: 3", "total_at_most: 2"}}));
    EXPECT_EQ(solution.players[0].cause, Cause::kNoWay);
    EXPECT_THAT(solution.reason(), HasSubstr("'fuse'"));
  }
}

TEST(ReadCosts, APenaltyOrAConstantHidesNoCheaperStep) {
  for (const char* extra :
       {"1e9", "1e8*abs(sum(x) - 6)", "1e8*sum(max(0, x - 5))"}) {
    const Solution solution =
        PlayFile(absl::StrCat("parameters: {price: [0.3, 0.1, 0.1001, 0.3]}\n"
                              "players: [{name: car, action: {min: 0, max: 7, "
                              "size: 4, constraints: ['sum(x) >= 6']},\n"
                              "  cost: {expression: 'sum(price*x) + ",
                              extra, "'}}]"));
    ASSERT_EQ(solution.stage(), Stage::kConverged)
        << extra << solution.reason();
    const double most = std::string(extra).ends_with("5))") ? 5 : 6;
    EXPECT_THAT(solution.actions,
                Pointwise(DoubleNear(1e-5), {0.0, most, 6 - most, 0.0}))
        << extra;
  }
}

}  // namespace
}  // namespace nashd
