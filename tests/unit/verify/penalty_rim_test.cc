#include "agent/verify/penalty_rim.h"

#include <gtest/gtest.h>

namespace nashd {
namespace {

constexpr double kWeight = 50, kRim = 3;

// A soft limit on the first component. Its minimum is `depth` inside that.
double SoftCost(const Action& x, double depth) {
  return 1 + kWeight * std::pow(std::max(x[0] - kRim, 0.0), 2) -
         2 * kWeight * depth * x[0] + std::pow(x[1] - 5, 2);
}

// Judges a model that has the Hessian from inside the limit.
class RimStudy : public Study {
 public:
  RimStudy(const ActionSet& set, double depth, Noise& noise)
      : Study(set, {kRim + depth, 5}, noise),
        model(CostModel::Level(
            Frame(set, ToVector(center()), Vector::Constant(2, 10)))),
        depth_(depth) {
    const Frame& frame = model.frame();
    reply_.minimum.point = frame.PointOf(center());
    reply_.value = SoftCost(center(), depth);
    reply_.error = RoundingError(reply_.value, 0);
    model.curvature.hessian.diagonal() =
        2 * Eigen::Vector2d(kWeight, 1).cwiseProduct(frame.units().cwiseAbs2());
    model.cuts[0].stencil = Stencil::Around(reply_.minimum.point, 1e-6, frame);
    model.cuts[0].slope_errors = Vector::Zero(2);
    model.cuts[0].value = reply_.value;
    chords_.spread = 1;
    for (const Action& end : {Action{0, 5}, Action{10, 5}, Action{kRim, 0}})
      chords_.samples.emplace_back(end, Sample{.value = SoftCost(end, depth)});
  }

  void Finish() {
    for (auto probes = NextProbes(INT64_MAX); !probes.empty();
         probes = NextProbes(INT64_MAX)) {
      std::vector<double> costs(probes.size());
      for (size_t k = 0; k < probes.size(); ++k)
        costs[k] = SoftCost(probes[k], depth_);
      Record(costs);
    }
  }

  CostModel model;
  std::optional<bool> is_at_rim;

 private:
  Task<> Run() override {
    Random random(1);
    Surveyor surveyor(*this, model.frame(), 1, random);
    is_at_rim = co_await FlattenAtRims(surveyor, chords_, reply_, model);
  }

  double depth_;
  Chords chords_;
  Bundle::Reply reply_;
};

TEST(PenaltyRim, IsToldFromAMinimumJustInside) {
  const ActionSet set{Action(2, 0), Action(2, 10)};
  for (const double depth : {0.0, 1e-8, 1e-4, 1e-2, 1.0}) {
    SCOPED_TRACE(depth);
    Noise noise;
    RimStudy study(set, depth, noise);
    const Vector before = study.model.curvature.hessian.diagonal();
    study.Finish();
    const bool is_at_rim = depth < 1e-6;
    EXPECT_EQ(study.is_at_rim, is_at_rim);
    const Vector after = study.model.curvature.hessian.diagonal();
    EXPECT_NEAR(after[0] / before[0], is_at_rim ? 0 : 1, 1e-12);
    // The second component's curvature holds on both sides.
    EXPECT_NEAR(after[1] / before[1], 1, 1e-9);
  }
}

TEST(PenaltyRim, DoesNotCountWhereAKinkHoldsTheMinimum) {
  const ActionSet set{Action(2, 0), Action(2, 10)};
  Noise noise;
  RimStudy study(set, 0, noise);
  Cut other_piece = study.model.cuts[0];
  other_piece.slope[0] = -10;
  study.model.cuts.push_back(other_piece);
  study.Finish();
  EXPECT_EQ(study.is_at_rim, false);
}

}  // namespace
}  // namespace nashd
