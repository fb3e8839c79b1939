#include "agent/reply/modeller.h"

#include <algorithm>

#include "agent/model/fencing.h"
#include "agent/numeric/noisy_search.h"
#include "agent/reply/bid.h"
#include "agent/seek/tally.h"

namespace nashd {
namespace {

// The others will move before the next sweep, so a model that is right to this
// part of the gain is right enough.
constexpr double kPartOfGain = 0.1;
// After this many cuts it pays to hear from the others, even if the model is
// still wrong. Each sweep costs about one stencil more.
constexpr int kCutsPerSweep = 8;
// A component whose sensitivity is a smaller part of its compliance is held.
constexpr double kHeld = 1e-13;
// Where the cost is straight, a bid could jump from end to end. So it is taken
// to curve by this part of the stiffness.
constexpr double kLeastBidCurvature = 0.01;

void Put(const Vector& values, google::protobuf::RepeatedField<double>* field) {
  PutTame(values, *field);
}

}  // namespace

class Modeller::ModelSweep : public Sweep {
 public:
  ModelSweep(Modeller& modeller, const Action& action,
             const v1::Directive& directive, Noise& noise)
      : Sweep(modeller.seat_.set, action, noise),
        modeller_(modeller),
        directive_(directive),
        prices_(ToVector(modeller.seat_.PricePerComponent(directive.prices()))),
        errors_(Vector::Zero(set().size())) {}

  Outlook Finish(v1::Report& report) override {
    const Knowledge& knowledge = modeller_.knowledge_;
    const Action action =
        reply_
            ? knowledge.learning->model.frame().ActionAt(reply_->minimum.point)
            : center();
    report.mutable_action()->Add(action.begin(), action.end());
    if (directive_.wants_surveys()) {
      v1::Survey& survey = *report.mutable_survey();
      modeller_.WriteSurvey(directive_, survey);
      Put(errors_, survey.mutable_action_errors());
      survey.set_provisional(reply_ && !reply_->is_right);
    } else if (reply_) {
      modeller_.WriteBids(*reply_, errors_, prices_, report);
    } else {
      for (const double value : action)
        *report.add_bids() = Bid{.aim = value, .is_stuck = true}.ToWire();
    }
    return {std::max(reply_ ? reply_->gain : 0,
                     RoundingError(*center_cost(), 0) / 4),
            MaxNorm(ToVector(action) - ToVector(center()))};
  }

 private:
  Task<> Run() override {
    const Seat& seat = modeller_.seat_;
    Random random(seat.game->seed, ~seat.self, directive_.round());
    // Where no model fits, it stays, and verifying searches for a gain.
    co_await WithinFences(*this, modeller_.knowledge_, random,
                          std::bind_front(&ModelSweep::Refine, this));
  }

  Task<> Refine() {
    const Seat& seat = modeller_.seat_;
    Bundle bundle(*this, modeller_.knowledge_,
                  {prices_, seat.game->stop.tolerance, Repeats(directive_)},
                  Random(seat.game->seed, seat.self, directive_.round()));
    const bool can_move = co_await bundle.Prepare();
    if (!can_move) co_return;
    const Bundle::Goal goal{.part_of_gain = kPartOfGain,
                            .most_cuts = kCutsPerSweep};
    reply_ = co_await bundle.Refine(goal);
    errors_ = bundle.ErrorsOf(*reply_);
  }

  Modeller& modeller_;
  const v1::Directive& directive_;
  Vector prices_, errors_;
  // Absent if the player cannot move.
  std::optional<Bundle::Reply> reply_;
};

int Modeller::Repeats(const v1::Directive& directive) {
  return std::max(1, directive.samples() / NoisySearch::kLeastSamples);
}

std::unique_ptr<Sweep> Modeller::StartSweep(const Action& action,
                                            const v1::Directive& directive,
                                            Noise& noise) {
  return std::make_unique<ModelSweep>(*this, action, directive, noise);
}

Vector Modeller::OthersTotal(absl::Span<const double> profile) const {
  Vector total = Vector::Zero(seat_.set.size());
  for (const Player& other : seat_.game->players) {
    if (&other != &seat_.player() && other.set.size() == total.size())
      total += ToVector(other.In(profile));
  }
  return total;
}

Vector Modeller::Compliance(double stiffness) const {
  const auto moves = frame().axes().rowwise().squaredNorm().array() > kHeld;
  return moves.select(frame().units().array().square() / stiffness, 0);
}

void Modeller::WriteSurvey(const v1::Directive& directive, v1::Survey& survey) {
  const Frame& frame = learning().model.frame();
  const Vector total = OthersTotal(directive.profile());
  Vector tilt = std::exchange(knowledge_.tilt, Vector::Zero(total.size()));
  if (cost_unit_ == 0) {
    const bool hides_unit = !seat_.IsUnderLimits() && frame.size() > 0;
    cost_unit_ = hides_unit ? learning().stiffness : 1;
    others_total_ = total;
    tilt.setZero();
  }
  const Vector shift = total - std::exchange(others_total_, total);
  Put(tilt / cost_unit_, survey.mutable_tilt());
  const Vector compliance = Compliance(learning().stiffness / cost_unit_);
  Put((compliance.array() > 0)
          .select((learning().anchor ? learning().anchor->slope_error : 0) /
                      cost_unit_ / frame.units().array(),
                  0),
      survey.mutable_tilt_errors());
  Put(frame.PerComponent(frame.SlopeOf(shift)), survey.mutable_total_shift());
  Put(compliance, survey.mutable_compliance());
}

// For a chair that takes only bids. It projects the aims onto the bounds and
// the total, which undoes the force of the bounds that is added here.
void Modeller::WriteBids(const Bundle::Reply& reply, const Vector& errors,
                         const Vector& prices, v1::Report& report) const {
  const CostModel& model = learning().model;
  const Frame& frame = model.frame();
  const Matrix& axes = frame.axes();
  const Vector curvatures =
      (axes * model.curvature.hessian).cwiseProduct(axes).rowwise().sum();
  const double least = kLeastBidCurvature * learning().stiffness;
  Vector give = Compliance(1), force = Vector::Zero(give.size());
  for (int j = 0; j < give.size(); ++j) {
    if (give[j] == 0) continue;
    give[j] /= std::max(curvatures[j] / axes.row(j).squaredNorm(), least);
  }
  for (int row = 0; row < frame.bound_rows(); ++row) {
    const int j = frame.ComponentOfRow(row);
    force[j] += reply.minimum.multipliers[row] /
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

Matrix Modeller::ReliefInFrame(const Vector& relief) const {
  const Matrix& axes = frame().axes();
  const Vector scaled =
      cost_unit_ * relief.cwiseProduct(frame().units().cwiseAbs2());
  const Matrix whole = axes.transpose() * scaled.asDiagonal() * axes;
  Matrix room = learning().model.curvature.hessian;
  room.diagonal().array() += kLeastDamping / 2 * learning().stiffness;
  for (const double part : {1.0, 0.9, 0.5}) {
    if (IsPositiveDefinite(room - part * whole)) return part * whole;
  }
  return {};
}

Modeller::Response Modeller::Respond(const Action& action,
                                     const Inquiry& inquiry) {
  if (!knowledge_.learning) knowledge_.Reset(action);
  const CostModel& model = learning().model;
  const bool is_nearest =
      inquiry.is_nearest || cost_unit_ == 0 || model.cuts.empty();
  const double unit = is_nearest ? 1 : cost_unit_;
  const double stiffness = is_nearest ? 1 : learning().stiffness;
  Response response{.reply = action,
                    .compliance = Compliance(stiffness / unit)};
  response.free = response.compliance;
  if (frame().size() == 0) return response;

  // The chair's proximal term and the player's own make one.
  const double own = is_nearest                           ? 1
                     : learning().damping > kLeastDamping ? learning().damping
                                                          : 0;
  const double chairs = std::max(inquiry.damping, kLeastDamping);
  const Vector center = frame().PointOf(inquiry.center);
  const Vector held = is_nearest ? center : learning().incumbent;
  CostModel::Proximal proximal{center + own / (own + chairs) * (held - center),
                               (own + chairs) * stiffness};
  Vector price = unit * frame().SlopeOf(inquiry.slopes);
  double curvature = proximal.weight;
  if (!is_nearest) {
    if (MaxNorm(inquiry.relief) > 0)
      proximal.relief = ReliefInFrame(inquiry.relief);
    curvature += model.curvature.hessian.diagonal().mean();
  }
  if (proximal.relief.size() > 0) {
    price += proximal.relief * (center - proximal.center);
    curvature -= proximal.relief.diagonal().mean();
  }
  response.free *= stiffness / curvature;
  const QuadraticProgram::Solution minimum =
      is_nearest ? CostModel::Level(frame()).Minimize(price, proximal)
                 : model.Minimize(price, proximal);

  response.reply = frame().ActionAt(minimum.point);
  const Matrix basis = frame().units().asDiagonal() * frame().axes();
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

v1::Report Modeller::Quote(const Action& action, const v1::Auction& auction) {
  const Player& player = seat_.player();
  const Response response =
      Respond(action, {ToVector(player.In(auction.slopes())),
                       player.In(auction.center()), auction.damping(),
                       auction.nearest()});
  v1::Report report;
  report.mutable_action()->Add(response.reply.begin(), response.reply.end());
  v1::Quote& quote = *report.mutable_quote();
  Put(response.compliance, quote.mutable_compliance());
  quote.mutable_moving()->Add(response.moving.begin(), response.moving.end());
  for (int row = 0; row < quote.moving_size(); ++row)
    Put(response.sensitivity.row(row).head(row + 1),
        quote.mutable_sensitivity());
  return report;
}

}  // namespace nashd
