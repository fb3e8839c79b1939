#include "agent/compat/crowd_quote.h"

#include <numeric>

#include "agent/seek/tally.h"

namespace nashd {
namespace {

// A generous range says nothing of how far a player will move.
constexpr double kUnitsPerAction = 10;

void AddDistances(const CrowdPlace& place, const Action& quote,
                  v1::Tally::Quotes& quotes) {
  const auto& [member, fit, action, center, rounding, scale] = place;
  const ActionSet& set = member.view().set;
  const double largest =
      std::max(MaxNorm(ToVector(action)), MaxNorm(ToVector(quote)));
  Vector units = Vector::Zero(set.size());
  double move = 0;
  for (const int j : set.FreeComponents()) {
    const double range = set.range(j);
    units[j] = std::min(range, kUnitsPerAction * scale.Of(largest, range));
    move = std::max(move, std::abs(quote[j] - center[j]) / units[j]);
    quotes.set_step(
        std::max(quotes.step(), (std::abs(quote[j] - action[j]) - rounding[j]) /
                                    scale.Of(action[j], range)));
  }
  quotes.set_squared_moves(std::min(move * move, kMaxMagnitude));
  quotes.set_step(std::min(quotes.step(), kMaxMagnitude));
  if (const auto& parts = member.view().parts)
    units = ToVector(parts->ReachOf(units));
  PutTame(member.Readings(units, 1), *quotes.mutable_units());
}

void AddSensitivities(const Member& member, const TotalFit& fit,
                      const Quoter::Response& response, bool is_coupled,
                      v1::Tally::Quotes& quotes) {
  // They are in the unit of the cost, so leave it only if a limit needs them.
  const bool is_priced = member.view().IsUnderLimits();
  PutTame(member.Readings(Vector(response.free * (is_priced ? 1 : 0)), 2),
          *quotes.mutable_free_per_price());
  Vector per_total = Vector::Zero(response.free.size());
  if (is_coupled)
    per_total = response.free.cwiseProduct(fit.diagonal().cwiseAbs());
  PutTame(per_total, *quotes.mutable_free_per_total());

  const std::vector<int>& moving = response.moving;
  const auto [readings, weights] = member.ReadingsOf(moving);
  const Matrix falls = readings.size() > moving.size()
                           ? weights * response.sensitivity
                           : response.sensitivity;
  if (is_priced) {
    *quotes.mutable_per_price() = ToBlock(
        readings, readings,
        readings.size() > moving.size() ? falls * weights.transpose() : falls);
  }
  if (!is_coupled) return;
  const Matrix by_diagonal = falls * fit.diagonal()(moving).asDiagonal();
  if (fit.basis().cols() == 0) {
    *quotes.mutable_per_total() = ToBlock(readings, moving, by_diagonal);
    return;
  }
  Matrix whole =
      falls * fit.response()(moving, Eigen::all) * fit.basis().transpose();
  whole(Eigen::all, moving) += by_diagonal;
  std::vector<int> all(whole.cols());
  std::iota(all.begin(), all.end(), 0);
  *quotes.mutable_per_total() = ToBlock(readings, all, whole);
}

}  // namespace

Action QuoteInCrowd(Quoter quoter, const v1::Crowd::Question& question,
                    const CrowdPlace& place, v1::Tally::Quotes& quotes) {
  const bool is_coupled =
      !question.nearest() && place.fit.diagonal().size() > 0;
  // The total includes the player's own move, which does not tilt its cost.
  const Action center = place.member.view().ActionOf(place.center);
  Quoter::Inquiry inquiry{place.member.Charges(question.prices()), center,
                          question.damping(), question.nearest()};
  if (is_coupled) {
    inquiry.slopes +=
        place.fit.TiltAt(ToVector(question.total()) - ToVector(center));
    inquiry.relief = place.fit.diagonal();
  }
  const Quoter::Response response = quoter.Respond(place.action, inquiry);
  AddDistances(place, response.reply, quotes);
  AddSensitivities(place.member, place.fit, response, is_coupled, quotes);
  return response.reply;
}

}  // namespace nashd
