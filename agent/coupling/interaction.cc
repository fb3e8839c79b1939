#include "agent/coupling/interaction.h"

#include <algorithm>
#include <map>

#include "agent/bids/coupling_fit.h"

namespace nashd {
namespace {

// The total must leave no more than this part of the tilts' squares
// unexplained, or it misleads more than it helps.
constexpr double kMostUnexplained = 0.2;
// One number fitted to fewer could do so by chance.
constexpr int kLeastEquations = 4;
// Each older sweep counts this much, in case the coupling is not linear.
constexpr double kFading = 0.3;
// A tilt is weighed as if at least this part of it were error.
constexpr double kLeastError = 0.01;

using SurveyField =
    const google::protobuf::RepeatedField<double>& (v1::Survey::*)() const;

Vector Joined(Reports reports, Eigen::Index size, SurveyField field) {
  Vector joined(size);
  Eigen::Index at = 0;
  for (const v1::Report* report : reports) {
    for (const double value : (report->survey().*field)()) joined[at++] = value;
  }
  return joined;
}

}  // namespace

Vector Interaction::TiltsOf(const Game& game, const Vector& move) const {
  if (per_total.size() == 0) return Vector::Zero(move.size());
  Vector tilts = response * (basis.transpose() * move);
  std::map<int, Vector> totals;
  for (const Player& player : game.players) {
    const int size = player.set.size();
    totals.try_emplace(size, Vector::Zero(size)).first->second +=
        move.segment(player.offset, size);
  }
  for (int i = 0; i < game.size(); ++i) {
    const int offset = game.players[i].offset,
              size = game.players[i].set.size();
    tilts.segment(offset, size) +=
        per_total[i] * (totals[size] - move.segment(offset, size));
  }
  return tilts;
}

void InteractionFit::Observe(const v1::Directive& sweep, Reports reports) {
  const Eigen::Index size = sweep.profile_size();
  history_.push_front({ToVector(sweep.profile()),
                       Joined(reports, size, &v1::Survey::tilt),
                       Joined(reports, size, &v1::Survey::tilt_errors),
                       Joined(reports, size, &v1::Survey::total_shift)});
  compliance_ = Joined(reports, size, &v1::Survey::compliance);
  if (std::ssize(history_) > SweepsToRemember(sweep.profile_size()))
    history_.pop_back();
}

double InteractionFit::FitPerTotal(const Player& player) const {
  const auto own = [&](const Vector& all) {
    return all.segment(player.offset, player.set.size());
  };
  double shifts = 0, products = 0, tilts = 0, fading = 1;
  int equations = 0;
  for (size_t age = 0; age + 1 < history_.size(); ++age) {
    const Vector tilt = own(history_[age].tilt),
                 shift = own(history_[age].total_shift);
    const double errors = own(history_[age].tilt_errors).norm() +
                          own(history_[age + 1].tilt_errors).norm();
    if (tilt.norm() <= errors) continue;
    const double weight =
        fading / std::pow(errors + kLeastError * tilt.norm(), 2);
    shifts += weight * shift.squaredNorm();
    products += weight * shift.dot(tilt);
    tilts += weight * tilt.squaredNorm();
    equations += player.set.Dimensions();
    fading *= kFading;
  }
  const bool explains =
      equations >= kLeastEquations &&
      products * products > (1 - kMostUnexplained) * shifts * tilts;
  return explains ? products / shifts : 0;
}

Interaction InteractionFit::Fit(const Game& game, const Vector& units) const {
  const int size = game.profile_size;
  Interaction interaction{.per_total = Vector(game.size())};
  Vector per_total(size);
  for (int i = 0; i < game.size(); ++i) {
    const Player& player = game.players[i];
    interaction.per_total[i] = FitPerTotal(player);
    per_total.segment(player.offset, player.set.size())
        .setConstant(interaction.per_total[i]);
  }

  // What the total leaves unexplained, as the aims that it would have moved.
  std::deque<Observation> observations;
  Vector aims = Vector::Zero(size);
  for (const Sweep& sweep : history_) {
    Observation& seen = observations.emplace_back(Observation{
        .profile = ToList(sweep.profile), .prices = std::vector(size, 0.0)});
    for (int j = 0; j < size; ++j) {
      seen.bids.push_back({.aim = aims[j],
                           .blur = compliance_[j] * sweep.tilt_errors[j] / 3,
                           .is_stuck = compliance_[j] == 0});
    }
    aims += compliance_.cwiseProduct(sweep.tilt -
                                     per_total.cwiseProduct(sweep.total_shift));
  }
  std::vector<Offer> offers;
  for (const double unit : units) offers.push_back({.unit = unit});
  const Coupling coupling = FitCoupling(observations, offers);
  const Vector per_aim =
      (compliance_.array() > 0).select(-units.cwiseQuotient(compliance_), 0);
  interaction.response =
      per_aim.asDiagonal() *
      Matrix::Map(coupling.response.data(), size, coupling.rank);
  interaction.basis = units.cwiseInverse().asDiagonal() *
                      Matrix::Map(coupling.basis.data(), size, coupling.rank);
  return interaction;
}

}  // namespace nashd
