// Clearings of given programs, with nothing measured.

#include <gmock/gmock.h>

#include <deque>

#include "agent/clearing/chair_side.h"
#include "agent/clearing/player_side.h"
#include "agent/seek/tally.h"
#include "tests/support/games.h"

namespace nashd {
namespace {

using ::testing::DoubleNear;
using ::testing::Pointwise;

struct Cleared {
  ChairSide::Outcome outcome;
  Profile actions;
  std::vector<double> prices;
};

// Each player's cost is `slopes` times its move from its start.
PlayerSide StraightPlayer(const Game& game, int self, const Vector& slopes,
                          const Readings& readings) {
  const Player& player = game.players[self];
  ActionProgram own = ActionProgram::Nearest(player.set, player.start);
  own.program.hessian.setZero();
  own.program.gradient = own.Moves().transpose() * slopes;
  own.flattest =
      -ToVector(player.start)(own.components).cwiseQuotient(own.units);
  return {own, readings.TiesOf(self, 1), !game.limits.empty()};
}

Cleared ClearStraight(const Game& game, const std::vector<Vector>& slopes,
                      const Interaction& interaction = {},
                      ChairSide::Goal goal = {},
                      const std::vector<int>& left_out_by_chair = {}) {
  const Readings readings(game, interaction);
  std::deque<PlayerSide> players;
  for (int i = 0; i < game.size(); ++i)
    players.push_back(StraightPlayer(game, i, slopes[i], readings));
  const auto add_up = [&](const auto& answer) {
    v1::Report all, one;
    *all.mutable_tally()->mutable_cleared() = answer(players[0]);
    for (int i = 1; i < game.size(); ++i) {
      *one.mutable_tally()->mutable_cleared() = answer(players[i]);
      MergeReports(game, one, all);
    }
    return all.tally().cleared();
  };
  Vector slacks(std::ssize(game.limits));
  for (int row = 0; row < slacks.size(); ++row)
    slacks[row] = game.limits[row].Slack(game.Start());
  ChairSide chair(game, Readings(game, interaction, left_out_by_chair), slacks,
                  add_up([](PlayerSide& player) { return player.Scales(); }),
                  goal);
  while (true) {
    const v1::Tally::Cleared sums = add_up([&](PlayerSide& player) {
      return player.Take(chair.question()).value();
    });
    if (chair.question().step() == v1::Clearing::STEP_FINISH) break;
    chair.Take(sums);
  }
  Cleared cleared{chair.outcome(), {}, chair.prices()};
  for (int i = 0; i < game.size(); ++i)
    std::ranges::copy(players[i].Result(game.players[i].set),
                      std::back_inserter(cleared.actions));
  return cleared;
}

constexpr char kTwoCars[] =
    "players:\n- {name: a, action: {min: 0, max: 7, size: 3, sum: 9, start: "
    "[7, 1, 1]}}\n"
    "- {name: b, action: {min: 0, max: 11, size: 3, sum: 5}}\n";
const std::vector<Vector> kTariff(2, Vector{{0.3, 0.1, 0.1}});

TEST(Clearing, SharesCheapRoomSoThatPlansAreFlattest) {
  for (const std::string coupling : {"any", "total"}) {
    const Cleared cleared = ClearStraight(
        *GameFrom(kTwoCars +
                  ("limits: [{name: feeder, total_at_most: 5}]\ncoupling: " +
                   coupling)),
        kTariff);
    EXPECT_EQ(cleared.outcome, ChairSide::Outcome::kCleared);
    EXPECT_THAT(cleared.actions,
                Pointwise(DoubleNear(1e-6), {8. / 3, 19. / 6, 19. / 6, 4. / 3,
                                             11. / 6, 11. / 6}));
    EXPECT_THAT(cleared.prices, Pointwise(DoubleNear(1e-12), {0., 0.2, 0.2}));
  }
}

TEST(Clearing, GivesAnEqualityAPriceOfEitherSign) {
  const Cleared cleared = ClearStraight(
      *GameFrom(kTwoCars +
                std::string(
                    "limits: [{name: first, constraint: 'a_1 + 2*b_1 == 4'}]")),
      kTariff);
  EXPECT_THAT(cleared.actions,
              Pointwise(DoubleNear(1e-6), {0., 4.5, 4.5, 2., 1.5, 1.5}));
  EXPECT_THAT(cleared.prices, Pointwise(DoubleNear(1e-12), {-0.1}));
}

TEST(Clearing, IgnoresWhatPlayersSayOfARowThatIsLeftOut) {
  const Cleared cleared = ClearStraight(
      *GameFrom(kTwoCars +
                std::string("limits: [{name: out, constraint: 'a_2 <= 1'}, "
                            "{name: in, constraint: 'b_2 <= 2'}]")),
      kTariff, {}, {}, {0});
  EXPECT_EQ(cleared.outcome, ChairSide::Outcome::kCleared);
  EXPECT_THAT(cleared.actions,
              Pointwise(DoubleNear(1e-6), {0., 4.5, 4.5, 0., 2., 3.}));
}

TEST(Clearing, SolvesAZeroSumGameWithoutDamping) {
  const auto game = GameFrom(
      "players: [{name: 'p{i}', count: 2, action: {min: -1, max: 1, start: "
      "0}}]");
  // The costs are x*(y - 0.5) and -y*(x + 0.25).
  const Interaction rotation{Vector::Zero(2), Matrix{{0, 1}, {-1, 0}},
                             Matrix::Identity(2, 2)};
  const Cleared cleared =
      ClearStraight(*game, {Vector{{-0.5}}, Vector{{-0.25}}}, rotation);
  EXPECT_EQ(cleared.outcome, ChairSide::Outcome::kCleared);
  EXPECT_THAT(cleared.actions, Pointwise(DoubleNear(1e-12), {-0.25, 0.5}));
}

TEST(Clearing, TakesADampedStepOnceHoweverManyStagesTheLimitsNeed) {
  const auto step_under = [](const std::string& limit) {
    return ClearStraight(
        *GameFrom("players: [{name: a, action: {min: 0, max: 7, size: 2, "
                  "start: 4}}]\nlimits: [{name: first, constraint: '" +
                  limit + "'}]"),
        {Vector{{0.1, 0.1}}}, {}, {.damping = 3});
  };
  const Cleared free = step_under("a_1 >= 1"), held = step_under("a_1 >= 3.9");
  EXPECT_EQ(held.outcome, ChairSide::Outcome::kApproached);
  EXPECT_LT(free.actions[0], 3.9);
  EXPECT_THAT(held.actions,
              Pointwise(DoubleNear(1e-12), {3.9, free.actions[1]}));
}

TEST(Clearing, ReadsLimitsOnTheTotalThroughIt) {
  const auto game = GameFrom(
      kTwoCars + std::string("limits: [{name: feeder, constraint: '1 <= total "
                             "<= 9'}, {name: own, constraint: 'a_1 <= 3'}]"));
  const Interaction none;
  const Readings readings(*game, none);
  EXPECT_EQ(readings.count(), 3 + 1);
  const Profile profile = {1, 2, 6, 0.5, 4, 0.5};
  Vector sums = Vector::Zero(readings.count());
  for (int i = 0; i < 2; ++i)
    sums +=
        readings.TiesOf(i, 1).readings * ToVector(game->players[i].In(profile));
  const Vector uses = readings.Limits() * sums;
  for (int row = 0; row < uses.size(); ++row)
    EXPECT_DOUBLE_EQ(uses[row], game->limits[row].at_most -
                                    game->limits[row].Slack(profile));
}

TEST(Clearing, APlayerRefusesStepsOutOfTurnOrOfAnotherSize) {
  const auto game = GameFrom(
      kTwoCars + std::string("limits: [{name: feeder, total_at_most: 5}]"));
  const Interaction none;
  PlayerSide player =
      StraightPlayer(*game, 0, kTariff[0], Readings(*game, none));
  v1::Clearing question;
  for (const auto step :
       {v1::Clearing::STEP_START, v1::Clearing::STEP_ADVANCE,
        v1::Clearing::STEP_UNPIN, v1::Clearing::STEP_STAY,
        v1::Clearing::STEP_PREDICT, v1::Clearing::STEP_COMPARE}) {
    question.set_step(step);
    EXPECT_FALSE(player.Take(question)) << step;
  }
}

TEST(Clearing, NothingInTheUnitOfACostLeavesAPlayerWithoutLimits) {
  const auto game = GameFrom(kTwoCars + std::string("coupling: total"));
  const Interaction none;
  const PlayerSide::Answer scales =
      StraightPlayer(*game, 0, kTariff[0], Readings(*game, none)).Scales();
  EXPECT_THAT(scales.stakes(), testing::ElementsAre(0, 0, 0));
  EXPECT_EQ(scales.pull(), 0);
}

}  // namespace
}  // namespace nashd
