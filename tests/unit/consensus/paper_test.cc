// Pang and Hu's claims about Algorithm 1, in the paper's order.

#include <gtest/gtest.h>

#include <deque>
#include <numbers>

#include "agent/consensus/consensus.h"
#include "tests/support/games.h"

namespace nashd {
namespace {

constexpr int kDraws = 200'000;

struct Moments {
  double mean = 0, mean_square = 0;
};

Moments OracleMoments(double (*cost)(double), double x, double mu) {
  Moments moments;
  for (int k = 0; k < kDraws; ++k) {
    const OracleDraw draw(ActionSet{{-100}, {100}}, {x}, mu, Random(1, 0, k));
    const double g = draw.Gradient(cost(x), cost(draw.probe[0]))[0];
    moments.mean += g / kDraws;
    moments.mean_square += g * g / kDraws;
  }
  return moments;
}

// Algorithm 1 alone, in lockstep and with no stopping.
class Rounds {
 public:
  Rounds(int players, const std::string& settings, CostFunction cost)
      : game_(HvacGame(players, "stop: {tolerance: 0}\n" + settings)),
        cost_(std::move(cost)) {
    v1::Directive start;
    start.mutable_profile()->Resize(players, 0);
    start.set_last_round(kMaxRounds);
    for (int i = 0; i < players; ++i)
      players_.emplace_back(Seat(game_, i)).Resume(start);
  }

  void Run(int rounds) {
    for (int k = 0; k < rounds; ++k) {
      std::vector<v1::Estimate> sent(players_.size());
      for (int i = 0; i < game_->size(); ++i) players_[i].Announce(sent[i]);
      for (int i = 0; i < game_->size(); ++i) {
        if (cost_)
          players_[i].TakeCosts(
              Answer(Seat(game_, i), players_[i].Probe(), cost_));
        std::vector<const v1::Estimate*> received;
        for (const int from : game_->graph.in[i])
          received.push_back(&sent[from]);
        players_[i].Finish(received);
      }
    }
  }

  // With no cost, the actions stand still.
  void Freeze() { cost_ = nullptr; }
  const Game& game() const { return *game_; }

  double EstimateError() const {
    double error = 0;
    for (const Consensus& holder : players_) {
      for (int j = 0; j < game_->size(); ++j) {
        error = std::max(
            error, std::abs(holder.estimates()[j] - players_[j].action()[0]));
      }
    }
    return error;
  }

  double SquaredDistance(const Profile& target) const {
    double squares = 0;
    for (int j = 0; j < game_->size(); ++j)
      squares += std::pow(players_[j].action()[0] - target[j], 2);
    return squares;
  }

 private:
  std::shared_ptr<const Game> game_;
  CostFunction cost_;
  std::deque<Consensus> players_;
};

// Each kink sits on the smooth game's equilibrium, and so does not move it.
double KinkedCost(int player, const Profile& profile) {
  static const Profile kEquilibrium = HvacEquilibrium(5);
  return HvacCost(player, profile) +
         2 * std::abs(profile[player] - kEquilibrium[player]);
}

TEST(Lemma1, TheOraclesMeanIsTheGradientOfTheSmoothedCost) {
  EXPECT_NEAR(OracleMoments([](double x) { return x * x; }, 3, 0.01).mean, 6,
              0.06);
  // Smoothing |x| with width mu gives the slope erf(x / (mu sqrt 2)).
  EXPECT_NEAR(
      OracleMoments([](double x) { return std::abs(x); }, 0.3, 0.5).mean,
      std::erf(0.3 / 0.5 / std::numbers::sqrt2), 0.01);
}

TEST(Lemma1, TheOracleIsBoundedByTheLipschitzConstant) {
  for (const double x : {-4.0, 0.0, 0.001}) {
    const Moments moments =
        OracleMoments([](double u) { return 3 * std::abs(u); }, x, 0.01);
    EXPECT_LE(moments.mean_square, (1 + 4) * 3 * 3);
    EXPECT_GT(moments.mean_square, 3 * 3);
  }
}

TEST(Lemma3, EstimatesContractAtTheRateOfTheModifiedMatrix) {
  for (const std::string topology : {"ring", "star",
                                     "{edges: [[p1, p2], [p2, p3], [p3, p4], "
                                     "[p4, p5], [p5, p1], [p3, p1]]}"}) {
    Rounds rounds(5, "method: consensus\ntopology: " + topology, HvacCost);
    const ConsensusSettings& settings = rounds.game().consensus;
    const double gamma = ContractionFactor(rounds.game().graph,
                                           settings.weights, settings.deltas);
    ASSERT_LT(gamma, 1);
    rounds.Run(5);
    rounds.Freeze();
    rounds.Run(100);
    const double before = rounds.EstimateError();
    rounds.Run(50);
    EXPECT_NEAR(std::pow(rounds.EstimateError() / before, 1.0 / 50), gamma,
                0.003)
        << topology;
  }
}

TEST(Theorem1, EstimatesReachConsensusUnderDiminishingSteps) {
  Rounds rounds(5,
                "method: {name: consensus, step: {decay: 0.6}}\ntopology: ring",
                KinkedCost);
  rounds.Run(100);
  const double early = rounds.EstimateError();
  rounds.Run(20'000);
  EXPECT_LT(rounds.EstimateError(), std::min(early / 10, 0.02));
}

TEST(Theorem2, ActionsConvergeToTheEquilibrium) {
  for (const std::string seed : {"1", "2", "3"}) {
    const std::string settings =
        "method: {name: consensus, step: {decay: 0.6}}\ntopology: "
        "ring\nseed: " +
        seed;
    Rounds smooth(5, settings, HvacCost), kinked(5, settings, KinkedCost);
    smooth.Run(20'000);
    kinked.Run(20'000);
    EXPECT_LT(smooth.SquaredDistance(HvacEquilibrium(5)), 1e-10);
    EXPECT_LT(kinked.SquaredDistance(HvacEquilibrium(5)), 1e-3);
  }
}

TEST(Theorems3And4, WithAConstantStepBothErrorsShrinkWithTheStep) {
  double last_estimate_error = 1e9, last_distance = 1e9;
  for (const std::string step : {"0.04", "0.01", "0.0025"}) {
    Rounds rounds(
        5,
        "topology: ring\nmethod: {name: consensus, step: {decay: 0, initial: " +
            step + "}}",
        KinkedCost);
    rounds.Run(4000);
    double estimate_error = 0, distance = 0;
    for (int k = 0; k < 4000; ++k) {
      rounds.Run(1);
      estimate_error += rounds.EstimateError();
      distance += rounds.SquaredDistance(HvacEquilibrium(5));
    }
    EXPECT_GT(distance, 0);
    EXPECT_LT(estimate_error, last_estimate_error / 2) << step;
    EXPECT_LT(distance, last_distance / 2) << step;
    last_estimate_error = estimate_error;
    last_distance = distance;
  }
}

}  // namespace
}  // namespace nashd
