#include "agent/source/cuts/bundle.h"

#include <gtest/gtest.h>

#include <functional>

#include "agent/seek/saved.h"

namespace nashd {
namespace {

using OwnCost = std::function<double(const Vector&)>;

// Refines a model for a proof.
class Refinement : public Study {
 public:
  Refinement(Knowledge& knowledge, Noise& noise)
      : Study(knowledge.set(), knowledge.set().Middle(), noise),
        knowledge_(knowledge) {}

  Bundle::Reply reply;

 private:
  Task<> Run() override {
    Bundle bundle(*this, knowledge_, {Vector::Zero(set().size()), 1e-6},
                  Random(1));
    const bool can_move = co_await bundle.Prepare();
    const Bundle::Goal goal{.most_cuts = 300, .is_for_proof = true};
    if (can_move) reply = co_await bundle.Refine(goal);
  }

  Knowledge& knowledge_;
};

class BundleTest : public testing::Test {
 protected:
  // The reply, which must be right, and found within the set.
  Vector Minimum(const OwnCost& cost) {
    if (!knowledge_) knowledge_.emplace(set_);
    Refinement study(*knowledge_, noise_);
    measurements_ = 0;
    for (auto probes = study.NextProbes(INT64_MAX); !probes.empty();
         probes = study.NextProbes(INT64_MAX)) {
      std::vector<double> costs;
      for (const Action& probe : probes) {
        EXPECT_TRUE(set_.Contains(probe));
        costs.push_back(cost(ToVector(probe)));
      }
      measurements_ += std::ssize(costs);
      study.Record(costs);
    }
    EXPECT_TRUE(study.reply.is_right);
    return ToVector(model().frame().ActionAt(study.reply.minimum.point));
  }
  const CostModel& model() const { return knowledge_->learning->model; }

  ActionSet set_{Action(6, -5), Action(6, 5)};
  std::optional<Knowledge> knowledge_;
  Noise noise_;
  int64_t measurements_ = 0;
  const Vector wish_ = Vector::LinSpaced(6, -1, 4);
};

// The least damping holds a reply back by its part of the move, which is 0.1.
// The next reply makes up for that.
constexpr double kHeldBack = 0.11 * kLeastDamping;

// A charge of 3 on the peak levels the wishes 3 and 4 at 2.75.
double Peaked(const Vector& x, const Vector& wish) {
  return (x - wish).squaredNorm() + 3 * x.maxCoeff();
}

TEST_F(BundleTest, LearnsAQuadraticFromOneCut) {
  const auto cost = [&](const Vector& x) {
    return (x - wish_).squaredNorm() + std::pow((x - wish_).sum(), 2);
  };
  EXPECT_LT(MaxNorm(Minimum(cost) - wish_), 1e-7);
  EXPECT_EQ(model().cuts.size(), 1);
  EXPECT_FALSE(model().focus);
  const Vector far = Vector::Constant(6, -4);
  EXPECT_NEAR(model().ValueAt(model().frame().PointOf(ToList(far))), cost(far),
              1e-4);
}

TEST_F(BundleTest, FindsAKinkThatTiesComponentsAndStaysBelowTheCost) {
  const auto cost = [&](const Vector& x) { return Peaked(x, wish_); };
  EXPECT_LT(MaxNorm(Minimum(cost) - wish_.cwiseMin(2.75)), 1e-7);
  Random random(2);
  for (int k = 0; k < 100; ++k) {
    Vector x(6);
    for (double& value : x) value = 10 * random.Uniform() - 5;
    EXPECT_LT(model().ValueAt(model().frame().PointOf(ToList(x))),
              cost(x) + 1e-5);
  }
}

TEST_F(BundleTest, KeepsItsCutsWhenTheCostIsOnlyTilted) {
  Minimum([&](const Vector& x) { return Peaked(x, wish_); });
  const int64_t cold = measurements_;
  const Vector moved = wish_.array() + 0.1;
  const auto cost = [&](const Vector& x) { return Peaked(x, moved); };
  EXPECT_LT(MaxNorm(Minimum(cost) - moved.cwiseMin(2.85)), kHeldBack);
  EXPECT_LT(measurements_, cold / 3);
  EXPECT_LT(MaxNorm(Minimum(cost) - moved.cwiseMin(2.85)), 1e-7);
}

TEST_F(BundleTest, DoesNotTrustItsCutsWhenTheKinksHaveChanged) {
  Minimum([&](const Vector& x) { return Peaked(x, wish_); });
  const auto cost = [&](const Vector& x) {
    return Peaked(x, wish_) - 0.2 * x.maxCoeff();
  };
  EXPECT_LT(MaxNorm(Minimum(cost) - wish_.cwiseMin(2.8)), kHeldBack);
  EXPECT_LT(MaxNorm(Minimum(cost) - wish_.cwiseMin(2.8)), 1e-7);
}

TEST_F(BundleTest, GetsAFocusWhereTheCurvatureVaries) {
  const Vector found = Minimum(
      [&](const Vector& x) { return (x - wish_).array().cosh().sum(); });
  EXPECT_LT(MaxNorm(found - wish_), 1e-5);
  EXPECT_TRUE(model().focus);
}

TEST_F(BundleTest, TellsAPenaltyThatSetsInSmoothlyFromAKink) {
  for (const double weight : {1e-2, 1.0, 1e3}) {
    SCOPED_TRACE(weight);
    knowledge_.reset();
    const Vector gains =
        weight * Vector::LinSpaced(6, 1, 2).cwiseMin(2 / weight);
    const Vector found = Minimum([&](const Vector& x) {
      return weight * (x.array() - 3).max(0).square().sum() - gains.dot(x);
    });
    EXPECT_LT(MaxNorm(found.array() - 3 - gains.array() / (2 * weight)), 1e-5);
    EXPECT_TRUE(model().focus);
  }
}

TEST_F(BundleTest, SolvesALinearProgramOnAPolytope) {
  set_.sum = 0;
  for (int k = 1; k < 6; ++k) {
    set_.constraints.push_back(
        {ToList(Vector::Unit(6, k - 1) - Vector::Unit(6, k)), 1});
  }
  const Vector found = Minimum([&](const Vector& x) { return x.dot(wish_); });
  EXPECT_LT(MaxNorm(found - Vector::LinSpaced(6, 2.5, -2.5)), 1e-9);
}

TEST_F(BundleTest, KnowledgeIsSavedToTheBitAndStaysBounded) {
  size_t most_cuts = 0;
  for (int day = 0; day < 150; ++day) {
    const Vector wish = wish_ * std::cos(day);
    Minimum([&](const Vector& x) { return (x - wish).array().cosh().sum(); });
    most_cuts = std::max(most_cuts, model().cuts.size());
  }
  EXPECT_EQ(most_cuts, 2 * 6 + 200);
  Knowledge restored(set_);
  ASSERT_TRUE(FromBytes(ToBytes(*knowledge_), restored));
  EXPECT_EQ(ToBytes(restored), ToBytes(*knowledge_));
  EXPECT_EQ(restored.learning->model.ValueAt(wish_ / 10),
            model().ValueAt(wish_ / 10));
}

}  // namespace
}  // namespace nashd
