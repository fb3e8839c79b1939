#include "agent/bids/line_sweep.h"

#include <algorithm>

#include "agent/bids/line_reply.h"
#include "agent/verify/verification.h"

namespace nashd {

LineSweep::LineSweep(const Seat& seat, Action action,
                     const v1::Directive& directive, LineMemory& memory,
                     Noise& noise)
    : Sweep(seat.set, std::move(action), noise),
      seat_(seat),
      directive_(directive),
      memory_(memory) {}

Task<> LineSweep::Run() {
  line_ = LineOf(*this, Scale(center(), TypicalSize(directive_.profile())));
  if (!line_) co_return;
  const ReplyTerms terms{.price = seat_.PricePerComponent(
                             directive_.prices())[line_->direction[0].first],
                         .resolution = Resolution(seat_.game->stop.tolerance),
                         .samples = directive_.samples()};
  minimum_ = co_await SearchReply(*this, *line_, memory_, terms);
}

Sweep::Outlook LineSweep::Finish(v1::Report& report) {
  std::vector<Bid> bids;
  for (const double value : center())
    bids.push_back({.aim = value, .is_stuck = true});
  // A smaller gain could not be measured.
  Outlook outlook{.gap = RoundingError(*center_cost(), 0) / 4};
  if (line_) {
    const int j = line_->direction[0].first;
    bids[j] = memory_.Learn(minimum_, *line_);
    // A give is in the unit of the cost, so it leaves the player only if a
    // shared limit needs it.
    if (!seat_.IsUnderLimits()) bids[j].give = 0;
    outlook.gap = std::max(outlook.gap, EstimateGain(*line_, minimum_));
    outlook.distance = std::abs(
        std::clamp(minimum_.position, line_->low, line_->high) - line_->origin);
  }
  for (const Bid& bid : bids) *report.add_bids() = bid.ToWire();
  return outlook;
}

}  // namespace nashd
