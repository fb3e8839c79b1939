// NASHD_SEED=N replays one seed; NASHD_SEEDS=N runs that many.

#include <gmock/gmock.h>

#include <cstdlib>

#include "tests/simulation/street.h"
#include "tests/support/random_crowd.h"
#include "tests/support/random_game.h"
#include "tests/support/tied_game.h"

namespace nashd {
namespace {

constexpr int kPatience = 200'000;

std::vector<int> Seeds(int usual = 1000) {
  if (const char* one = std::getenv("NASHD_SEED")) return {std::atoi(one)};
  std::vector<int> seeds(SeedCount(usual));
  for (int k = 0; k < std::ssize(seeds); ++k) seeds[k] = k;
  return seeds;
}

RandomGame GameFor(int seed, bool is_consensus) {
  return RandomGame(
      seed,
      {.kinks = seed % 4 < 2,
       .vectors = seed % 3 == 0,
       .limits = !is_consensus && seed % 5 == 0,
       .most_players = seed % 3 == 0 ? 3 : 5,
       .settings =
           is_consensus ? "method: consensus\nstop: {max_rounds: 40}" : ""});
}

// How a disturbed run departs from the undisturbed one, or "".
std::string Departure(const std::shared_ptr<const WrittenGame>& game,
                      const CostFunction& cost,
                      const Cluster::Options& options) {
  Cluster calm(game, cost, {.constraints = options.constraints});
  Cluster stormy(game, cost, options);
  stormy.Disturb(50 << options.seed % 7);
  if (!calm.Heal(kPatience) || !stormy.Heal(kPatience))
    return "it never comes to rest";
  if (stormy.solution().players !=
      Solve(game, cost, {options.constraints}).players)
    return "the result differs";
  if (stormy.highest_epoch() > 0) return "it started over";
  if (stormy.has_contradiction()) return "a player contradicted itself";
  if (stormy.requests() > calm.requests() + stormy.crashes())
    return "requests were repeated";
  return "";
}

std::string Departure(int seed, Cluster::Bug bug) {
  const RandomGame random = GameFor(seed, seed % 2 == 1);
  return Departure(random.game, random.cost,
                   {.seed = static_cast<uint64_t>(seed), .bug = bug});
}

TEST(Faults, ThatHealChangeNoBitOfTheResult) {
  for (const int seed : Seeds())
    EXPECT_EQ(Departure(seed, Cluster::Bug::kNone), "") << "seed " << seed;
  std::cout << Seeds().size() << " seeds\n";
}

TEST(Faults, ThatHealChangeNoBitOfASchedule) {
  for (const int seed : Seeds(200)) {
    const TiedGame tied(seed, {.constraints = true,
                               .limits = seed % 3 == 0,
                               .bent_price = seed % 3 == 1,
                               .most_players = 3,
                               .most_components = 5});
    EXPECT_EQ(Departure(tied.game, tied.cost(),
                        {.seed = static_cast<uint64_t>(seed),
                         .constraints = tied.constraints}),
              "")
        << "seed " << seed;
  }
}

TEST(Faults, ThatHealChangeNoBitOfACrowd) {
  for (const int seed : Seeds(200)) {
    const RandomCrowd random(seed, 4);
    EXPECT_EQ(Departure(random.crowd, random.cost,
                        {.seed = static_cast<uint64_t>(seed),
                         .constraints = random.constraints}),
              "")
        << "seed " << seed;
  }
}

TEST(Faults, ThatLoseStateLeaveACrowdItsAnswer) {
  for (const int seed : Seeds(200)) {
    const RandomCrowd random(seed, 4);
    Cluster cluster(random.crowd, random.cost,
                    {.seed = static_cast<uint64_t>(seed),
                     .loses_state = true,
                     .constraints = random.constraints});
    cluster.Disturb(50 << seed % 7);
    ASSERT_TRUE(cluster.Heal(kPatience)) << "seed " << seed;
    EXPECT_EQ(cluster.solution().stage(), Stage::kConverged) << "seed " << seed;
    EXPECT_LT(
        cluster.solution().RelativeError(
            Solve(random.plain, random.cost, {random.constraints}).actions),
        1e-4)
        << "seed " << seed;
  }
}

TEST(Faults, NeverMakeNoisyPlayersDisagreeAboutWhatWasSent) {
  for (const int seed : Seeds()) {
    const RandomGame random = GameFor(seed, seed % 8 > 0);
    Random noise(seed);
    Cluster cluster(random.game,
                    [&](int i, const Profile& x) {
                      return random.cost(i, x) * (1 + 1e-5 * noise.Normal());
                    },
                    {.seed = static_cast<uint64_t>(seed)});
    cluster.Disturb(1000);
    ASSERT_TRUE(cluster.Heal(kPatience)) << "seed " << seed;
    EXPECT_FALSE(cluster.has_contradiction()) << "seed " << seed;
    EXPECT_EQ(cluster.highest_epoch(), 0) << "seed " << seed;
    for (const Progress& player : cluster.solution().players)
      EXPECT_TRUE(player.has_ended()) << "seed " << seed;
  }
}

TEST(Faults, ThatLoseStateCauseNoHangAndNoWrongAnswer) {
  int starts_over = 0;
  for (const int seed : Seeds()) {
    const bool is_consensus = seed % 4 == 3;
    const RandomGame random = GameFor(seed, is_consensus);
    Cluster cluster(random.game, random.cost,
                    {.seed = static_cast<uint64_t>(seed), .loses_state = true});
    cluster.Disturb(50 << seed % 7);
    ASSERT_TRUE(cluster.Heal(kPatience)) << "seed " << seed;
    const Solution solution = cluster.solution();
    for (const Progress& player : solution.players) {
      EXPECT_TRUE(is_consensus ? player.has_ended()
                               : player.stage == Stage::kConverged)
          << "seed " << seed;
      EXPECT_EQ(player.round, solution.players[0].round) << "seed " << seed;
    }
    EXPECT_TRUE(is_consensus || random.Error(solution.actions) < 1e-4)
        << "seed " << seed;
    starts_over += cluster.highest_epoch() > 0 ? 1 : 0;
  }
  EXPECT_GE(starts_over, std::ssize(Seeds()) / 4);
}

constexpr int kEventsOfLife = 40;

TEST(Faults, OfDailyLifeNeverOverloadACableUnderSafeHandover) {
  int absences = 0;
  for (const int seed : Seeds()) {
    Street street(seed);
    street.Live(kEventsOfLife);
    ASSERT_TRUE(street.Settle()) << "seed " << seed;
    EXPECT_LT(street.worst_excess(), 1e-9) << "seed " << seed;
    EXPECT_THAT(street.plants(), testing::Pointwise(testing::DoubleNear(1e-4),
                                                    street.UndisturbedAnswer()))
        << "seed " << seed;
    absences += street.absences();
  }
  EXPECT_GE(absences, std::ssize(Seeds()) / 2);
}

TEST(Faults, OfDailyLifeOverloadACableThatLacksASafeguard) {
  for (const Street::Lack lack :
       {Street::Lack::kSafeHandover, Street::Lack::kReceipts}) {
    int overloads = 0;
    for (int seed = 0; seed < 1000 && overloads < 3; ++seed) {
      Street street(seed, lack);
      street.Live(kEventsOfLife);
      overloads += street.worst_excess() > 0.01 ? 1 : 0;
    }
    EXPECT_EQ(overloads, 3);
  }
}

TEST(Faults, ExposePlantedRecoveryBugs) {
  for (const Cluster::Bug bug : {Cluster::Bug::kRecoverySkipsLastRecord,
                                 Cluster::Bug::kSendsBeforeStoring}) {
    int caught = 0;
    for (int seed = 0; seed < 60; ++seed)
      caught += Departure(seed, bug).empty() ? 0 : 1;
    EXPECT_GE(caught, 5);
  }
}

}  // namespace
}  // namespace nashd
