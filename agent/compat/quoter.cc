#include "agent/compat/quoter.h"

#include <algorithm>

#include "agent/bids/bid.h"
#include "agent/seek/tally.h"

namespace nashd {
namespace {

// A component whose sensitivity is a smaller part of its compliance is held.
constexpr double kHeld = 1e-13;
// Where the cost is straight, a bid could jump from end to end. So it is taken
// to curve by this part of the stiffness.
constexpr double kLeastBidCurvature = 0.01;

}  // namespace

// For a chair that takes only bids. It projects the aims onto the bounds and
// the total, which undoes the force of the bounds that is added here.
void Quoter::TurnIntoBids(
    const std::optional<QuadraticProgram::Solution>& minimum,
    const Vector& prices, v1::Report& report) const {
  const Vector errors = ToVector(report.survey().action_errors());
  report.clear_survey();
  if (!minimum || seat_.parts) {
    for (const double value :
         seat_.ActionOf({report.action().begin(), report.action().end()}))
      *report.add_bids() = Bid{.aim = value, .is_stuck = true}.ToWire();
    return;
  }
  const CostModel& model = learning().model;
  const Frame& frame = model.frame();
  const Matrix& axes = frame.axes();
  const Vector curvatures =
      (axes * model.curvature.hessian).cwiseProduct(axes).rowwise().sum();
  const double least = kLeastBidCurvature * learning().stiffness;
  Vector give = frame.Compliance(1), force = Vector::Zero(give.size());
  for (int j = 0; j < give.size(); ++j) {
    if (give[j] == 0) continue;
    give[j] /= std::max(curvatures[j] / axes.row(j).squaredNorm(), least);
  }
  for (int row = 0; row < frame.bound_rows(); ++row) {
    const int j = frame.ComponentOfRow(row);
    force[j] += minimum->multipliers[row] /
                (axes.row(j).dot(frame.normals().col(row)) * frame.units()[j]);
  }
  const std::vector<int> free = seat_.set.FreeComponents();
  double mean = 0;
  for (const int j : free) mean += (force[j] + prices[j]) / std::ssize(free);
  // A give is in the unit of the cost, so it leaves the player only if a shared
  // limit needs it. A fixed total needs just their ratios.
  const double give_unit = seat_.IsUnderLimits() ? 1 : give.maxCoeff();
  for (int j = 0; j < give.size(); ++j) {
    const Bid bid{.aim = report.action(j) +
                         give[j] * (force[j] - (seat_.set.sum ? mean : 0)),
                  .blur = errors[j] / 2,
                  .give = give[j] / give_unit,
                  .is_stuck = give[j] == 0};
    *report.add_bids() = bid.ToWire();
  }
}

Matrix Quoter::ReliefInFrame(const Vector& relief) const {
  const Matrix axes = seat_.parts ? Basis() : frame().axes();
  const Vector scaled =
      cost_unit_ *
      (seat_.parts ? relief : relief.cwiseProduct(frame().units().cwiseAbs2()));
  const Matrix whole = axes.transpose() * scaled.asDiagonal() * axes;
  Matrix room = learning().model.curvature.hessian;
  room.diagonal().array() += kLeastDamping / 2 * learning().stiffness;
  for (const double part : {1.0, 0.9, 0.5}) {
    if (IsPositiveDefinite(room - part * whole)) return part * whole;
  }
  return {};
}

Matrix Quoter::Basis() const {
  Matrix of_plan = frame().units().asDiagonal() * frame().axes();
  if (!seat_.parts) return of_plan;
  Matrix of_net(seat_.parts->size(), of_plan.cols());
  for (int k = 0; k < of_plan.cols(); ++k)
    of_net.col(k) = ToVector(seat_.parts->MoveOf(Vector(of_plan.col(k))));
  return of_net;
}

Vector Quoter::Compliance(double stiffness) const {
  Vector of_plan = frame().Compliance(stiffness);
  if (!seat_.parts) return of_plan;
  return ToVector(seat_.parts->ReachOf(Vector(of_plan.cwiseSqrt())))
      .cwiseAbs2();
}

void Quoter::HoldNet(const Action& plan, absl::Span<const double> center,
                     double stiffness, double damping,
                     CostModel::Proximal& proximal, Vector& price) const {
  const Vector compliance = Compliance(stiffness);
  const Vector weights =
      (compliance.array() > 0).select(damping * compliance.cwiseInverse(), 0);
  const Matrix basis = Basis();
  if (proximal.relief.size() == 0)
    proximal.relief.setZero(basis.cols(), basis.cols());
  proximal.relief -= basis.transpose() * weights.asDiagonal() * basis;
  const Vector off = ToVector(seat_.ActionOf(plan)) - ToVector(center) +
                     basis * (proximal.center - frame().PointOf(plan));
  price += basis.transpose() * weights.cwiseProduct(off);
}

Quoter::Response Quoter::Respond(const Action& plan, const Inquiry& inquiry) {
  if (!knowledge_.learning) knowledge_.Reset(plan);
  const CostModel& model = learning().model;
  const bool is_nearest =
      inquiry.is_nearest || cost_unit_ == 0 || model.cuts.empty();
  const double unit = is_nearest ? 1 : cost_unit_;
  const double stiffness = is_nearest ? 1 : learning().stiffness;
  Response response{.reply = plan, .compliance = Compliance(stiffness / unit)};
  response.free = response.compliance;
  if (frame().size() == 0) return response;

  // The chair's proximal term and the player's own make one.
  double own = is_nearest                           ? 1
               : learning().damping > kLeastDamping ? learning().damping
                                                    : 0;
  double chairs = std::max(inquiry.damping, kLeastDamping), on_net = 0;
  if (seat_.parts)
    on_net = std::exchange(chairs, kLeastDamping) +
             (is_nearest ? std::exchange(own, 0) : 0);
  const Vector center = frame().PointOf(seat_.parts ? plan : inquiry.center);
  const Vector held = is_nearest ? center : learning().incumbent;
  CostModel::Proximal proximal{center + own / (own + chairs) * (held - center),
                               (own + chairs) * stiffness};
  Vector slopes = inquiry.slopes;
  if (seat_.parts) {
    // The relief counts from the plan here, and not from the chair's center.
    if (inquiry.relief.size() > 0 && !is_nearest)
      slopes -= inquiry.relief.cwiseProduct(ToVector(seat_.ActionOf(plan)) -
                                            ToVector(inquiry.center));
    slopes = ToVector(seat_.parts->SlopesOf(slopes));
  }
  Vector price = unit * frame().SlopeOf(slopes);
  double curvature = proximal.weight + on_net * stiffness;
  if (!is_nearest) {
    if (MaxNorm(inquiry.relief) > 0)
      proximal.relief = ReliefInFrame(inquiry.relief);
    curvature += model.curvature.hessian.diagonal().mean();
  }
  if (proximal.relief.size() > 0) {
    price += proximal.relief * (center - proximal.center);
    curvature -= proximal.relief.diagonal().mean();
  }
  if (seat_.parts)
    HoldNet(plan, inquiry.center, stiffness, on_net, proximal, price);
  response.free *= stiffness / curvature;
  const QuadraticProgram::Solution minimum =
      is_nearest ? CostModel::Level(frame()).Minimize(price, proximal)
                 : model.Minimize(price, proximal);

  response.reply = frame().ActionAt(minimum.point);
  const Matrix basis = Basis();
  const Matrix moves = unit * basis * minimum.sensitivity;
  for (int j = 0; j < basis.rows(); ++j) {
    if (response.compliance[j] > 0 &&
        moves.row(j).dot(basis.row(j)) > kHeld * response.compliance[j])
      response.moving.push_back(j);
  }
  response.sensitivity = moves(response.moving, Eigen::all) *
                         basis(response.moving, Eigen::all).transpose();
  return response;
}

v1::Report Quoter::Quote(const Action& plan, const v1::Auction& auction) {
  const Player& player = seat_.player();
  const Response response = Respond(
      plan, {ToVector(player.In(auction.slopes())), player.In(auction.center()),
             auction.damping(), auction.nearest()});
  v1::Report report;
  report.mutable_action()->Add(response.reply.begin(), response.reply.end());
  v1::Quote& quote = *report.mutable_quote();
  PutTame(response.compliance, *quote.mutable_compliance());
  quote.mutable_moving()->Add(response.moving.begin(), response.moving.end());
  for (int row = 0; row < quote.moving_size(); ++row)
    PutTame(Vector(response.sensitivity.row(row).head(row + 1)),
            *quote.mutable_sensitivity());
  return report;
}

}  // namespace nashd
