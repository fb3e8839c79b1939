#include "agent/source/cuts/cut_source.h"

#include <gmock/gmock.h>

#include "agent/numeric/random.h"

namespace nashd {
namespace {

using OwnCost = std::function<double(const Vector&)>;

class SourceStudy : public Study {
 public:
  SourceStudy(const ActionSet& set, const Action& plan, Source& source,
              Noise& noise, int round)
      : Study(set, plan, noise), source_(source), round_(round) {}

  // Gives the measurements that it took.
  int64_t Measure(const OwnCost& cost) {
    int64_t count = 0;
    for (std::vector<Action> probes; !(probes = NextProbes(INT64_MAX)).empty();
         count += std::ssize(probes)) {
      std::vector<double> costs(probes.size());
      std::ranges::transform(probes, costs.begin(), [&](const Action& probe) {
        return cost(ToVector(probe));
      });
      Record(costs);
    }
    return count;
  }

  Source::Reply reply;

 private:
  Task<> Run() override {
    const Source::Terms terms{.prices = Vector::Zero(set().size()),
                              .tolerance = 1e-6,
                              .round = round_};
    reply = co_await source_.Refine(*this, terms);
  }

  Source& source_;
  int round_;
};

struct Learnt {
  Learnt(ActionSet actions, const OwnCost& cost)
      : set(std::move(actions)), source(set), plan(set.Middle()) {
    while (rounds < 100 && !is_right) measurements += Refine(cost);
  }

  // Gives the measurements that it took.
  int64_t Refine(const OwnCost& cost) {
    SourceStudy study(set, plan, source, noise, rounds++);
    const int64_t count = study.Measure(cost);
    plan = study.reply.plan;
    is_right = study.reply.is_right;
    return count;
  }

  ActionSet set;
  Noise noise;
  int rounds = 0;
  CutSource source;
  Action plan;
  int64_t measurements = 0;
  bool is_right = false;
};

TEST(CutSource, AStraightCostTakesOneStencilAndHasAllItsDigits) {
  const ActionSet set{Action(24, 0), Action(24, 7)};
  const Vector prices = Vector::LinSpaced(24, -0.1, 0.4);
  const Learnt learnt(set, [&](const Vector& x) { return 3 + prices.dot(x); });
  EXPECT_LT(learnt.measurements, 24 + 20);
  const ActionProgram own = learnt.source.ProgramAt(set.Middle());
  EXPECT_EQ(own.program.hessian.nonZeros(), 0);
  EXPECT_LT(MaxNorm(own.program.gradient - 7 * prices), 1e-12);
  EXPECT_EQ(own.PlanAt(own.flattest.value(), set), set.min);
}

// As for one car among thousands, which hardly moves the price. The chair waits
// for the last of them, so rare misses count.
TEST(CutSource, ASlightCurvatureIsWithinItsErrorAndPlacesTheMinimum) {
  constexpr int kSteps = 48;
  constexpr double kBend = 1e-5;
  const ActionSet set{Action(kSteps, 0), Action(kSteps, 7), 3.5 * kSteps};
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Vector best = Vector::NullaryExpr(kSteps, [&] { return random.Uniform(); });
    // The first step is dear, and gives the cost its slope.
    best[0] = 0;
    best *= 0.5 * kSteps / best.sum();
    best.tail(kSteps - 1).array() += 3.0 * kSteps / (kSteps - 1);
    const auto bill = [&](const Vector& x) {
      return 0.1 * (x.sum() + x[0]) + kBend * (x - best).squaredNorm();
    };
    Learnt learnt(set, bill);
    const CostModel& model = learnt.source.knowledge().learning->model;
    EXPECT_NEAR(model.curvature.hessian(0, 0),
                2 * kBend * std::pow(model.frame().units()[0], 2),
                model.curvature.error);
    // Each reply is held back a little towards the last.
    for (int sweep = 0; sweep < 5; ++sweep) learnt.Refine(bill);
    EXPECT_LT(MaxNorm(ToVector(learnt.plan) - best), 1e-6 * best.mean());
  }
}

TEST(CutSource, OnlyACostThatHasChangedIsMeasuredAgain) {
  const ActionSet set{Action(48, 0), Action(48, 7)};
  Vector prices = Vector::LinSpaced(48, 0.1, 0.4);
  const auto bill = [&](const Vector& x) { return prices.dot(x); };
  Learnt learnt(set, bill);
  learnt.Refine(bill);
  EXPECT_LT(learnt.Refine(bill), 12);
  // The plan draws nothing, so its cost does not show this.
  prices[17] = -1e-3;
  learnt.Refine(bill);
  EXPECT_EQ(learnt.plan[17], 7);
}

// The plan lies a little off a kink in each component, as after a drift.
TEST(CutSource, PiecesFoundBetweenNearKinksHavePreciseSlopes) {
  const ActionSet set{Action(12, -4), Action(12, 4)};
  const auto bill = [](const Vector& x) {
    return (x.array() - 1).max(0).sum();
  };
  Learnt learnt(set, bill);
  for (int j = 0; j < set.size(); ++j)
    learnt.plan[j] = j % 3 == 0 ? 1 + 1e-5 : 1 - 1e-5;
  learnt.Refine(bill);
  EXPECT_LT(bill(ToVector(learnt.plan)), 1e-7);
  const std::vector<Cut>& cuts = learnt.source.knowledge().learning->model.cuts;
  EXPECT_GT(cuts.size(), 1);
  for (const Cut& cut : cuts) EXPECT_LT(MaxNorm(cut.slope_errors), 1e-7);
}

TEST(CutSource, OnlyStraightDirectionsAreLevelled) {
  const ActionSet set{Action(3, -9), Action(3, 9)};
  const Learnt valley(set, [](const Vector& x) {
    return std::pow(x[0] + x[1] - 4, 2) + std::pow(x[2] - 1, 2);
  });
  const ActionProgram own = valley.source.ProgramAt({4, 0, 1});
  EXPECT_THAT(own.PlanAt(own.flattest.value(), set),
              testing::Pointwise(testing::DoubleNear(1e-6), {2, 2, 1}));
  const Learnt bowl(set,
                    [](const Vector& x) { return x.squaredNorm() + x[0]; });
  EXPECT_FALSE(bowl.source.ProgramAt({4, 0, 1}).flattest);
}

TEST(CutSource, TheCutsOfAPeakChargeTakeFarLessThanAStencilEach) {
  constexpr int kSteps = 96;
  const ActionSet set{Action(kSteps, 0), Action(kSteps, 7), 2.5 * kSteps};
  Random random(1);
  const Vector prices =
      Vector::NullaryExpr(kSteps, [&] { return 0.1 + 0.1 * random.Uniform(); });
  // The charge outweighs any difference of prices, so the best plan is level.
  const Learnt learnt(set, [&](const Vector& x) {
    return x.dot(prices + 0.01 * x) + 10 * x.maxCoeff();
  });
  EXPECT_THAT(learnt.plan, testing::Each(testing::DoubleNear(2.5, 1e-5)));
  EXPECT_LT(learnt.measurements, kSteps * kSteps / 2);
}

}  // namespace
}  // namespace nashd
