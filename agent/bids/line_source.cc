#include "agent/bids/line_source.h"

#include <algorithm>

#include "agent/bids/line_reply.h"
#include "agent/numeric/noisy_search.h"
#include "agent/verify/verification.h"

namespace nashd {

void LineSource::CenterOn(const Action& action) {
  center_ = action;
  if (!center_.empty())
    frame_.emplace(set_, ToVector(center_), Frame::UnitsFor(set_, center_));
}

double LineSource::stiffness() const {
  return curvature_ > 0 ? curvature_ * std::pow(MaxNorm(frame_->units()), 2)
                        : 1;
}

Task<Source::Reply> LineSource::Refine(Study& study, Terms terms) {
  CenterOn(study.center());
  Reply reply{study.center(), Vector::Zero(set_.size())};
  const std::optional<Line> line = LineOf(study, Scale(study.center()));
  if (!line) co_return reply;
  const int j = line->direction[0].first;
  const ReplyTerms along{terms.prices[j], Resolution(terms.tolerance),
                         terms.repeats * NoisySearch::kLeastSamples};
  const Minimum minimum = co_await SearchReply(study, *line, memory_, along);
  bid_ = memory_.Learn(minimum, *line);
  bid_.aim += bid_.give * along.price;
  if (bid_.give > 0) curvature_ = 1 / bid_.give;
  reply.plan[j] = std::clamp(minimum.position, line->low, line->high);
  reply.errors[j] = 2 * bid_.blur;
  reply.gain = EstimateGain(*line, minimum);
  co_return reply;
}

ActionProgram LineSource::ProgramAt(const Action& action) const {
  if (!frame_ || frame_->size() == 0)
    return ActionProgram::Nearest(set_, action);
  const bool has_kink = bid_.hold > 0;
  ActionProgram own = ActionProgram::Over(*frame_, action, has_kink ? 1 : 0);
  ConvexProgram& program = own.program;
  const double here = action[own.components[0]], unit = own.units[0];
  own.stiffness = stiffness();
  program.hessian =
      ToSparse(program.size(), program.size(), {{0, 0, own.stiffness}});
  program.gradient[0] = own.stiffness * (here - bid_.aim) / unit;
  if (!has_kink) return own;
  // The further variable is the distance from the kink.
  program.gradient[1] = own.stiffness * bid_.hold / unit;
  const double to_kink = (bid_.kink - here) / unit;
  program.AddRows(Matrix{{1, -1}, {-1, -1}}, Vector{{to_kink, -to_kink}});
  return own;
}

Source::Tilt LineSource::TakeTilt() {
  const Bid earlier = std::exchange(earlier_bid_, bid_);
  // The pull moves with the center, which is no doing of the others.
  const Action earlier_center = std::exchange(earlier_center_, center_);
  const bool compares = !bid_.is_stuck && !earlier.is_stuck &&
                        bid_.piece == earlier.piece &&
                        bid_.generation == earlier.generation;
  Tilt tilt{Vector::Zero(set_.size()), Vector::Zero(set_.size())};
  for (const int j : frame_->MovingComponents()) {
    tilt.change[j] = compares
                         ? curvature_ * (earlier.aim - bid_.aim) +
                               memory_.pull() * (center_[j] - earlier_center[j])
                         : 0;
    tilt.errors[j] = curvature_ * bid_.blur;
  }
  return tilt;
}

}  // namespace nashd
