#include "agent/verify/inquiry.h"

namespace nashd {
namespace {

// Stands in for the size of a limit whose terms are all near zero.
constexpr double kLeastMagnitude = 1e-3;

}  // namespace

Inquiry::PricedSlack Inquiry::FindPricedSlack() const {
  PricedSlack all;
  for (size_t row = 0; row < options_.prices.size(); ++row) {
    const Limit& limit = seat_.game->limits[row];
    const double price = options_.prices[row];
    if (price == 0 || limit.TermsOf(seat_.player()).empty()) continue;
    const double slack =
        std::max(std::copysign(1, price) * limit.Slack(options_.profile), 0.0);
    all.worth += std::abs(price) * slack;
    all.part = std::max(
        all.part,
        slack / std::max(limit.Magnitude(options_.profile), kLeastMagnitude));
  }
  return all;
}

}  // namespace nashd
