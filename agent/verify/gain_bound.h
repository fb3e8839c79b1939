#ifndef AGENT_VERIFY_GAIN_BOUND_H_
#define AGENT_VERIFY_GAIN_BOUND_H_

#include "agent/model/bundle.h"

namespace nashd {

// How much lower than at a model's minimum the cost plus price can be anywhere
// in the set. It is the Lagrangian bound of the cuts that the minimum rests on:
// their weighted mean is a plane below a convex cost, and all but level.
struct GainBound {
  // `reply` must be right, and rest on current cuts of `model`.
  GainBound(const CostModel& model, const Bundle::Reply& reply,
            const Vector& price);

  // Follows that plane, tilted by all of its errors, to the far side of the
  // set.
  double if_convex = HUGE_VAL;
  // On a generous range, even rounding adds up along that way. This stops where
  // a part of the measured curvature would have turned the cost upwards, which
  // is right beside the minimum.
  double if_curved = HUGE_VAL;
  // The cut whose errors add most to these.
  int weakest_cut = 0;
};

}  // namespace nashd

#endif  // AGENT_VERIFY_GAIN_BOUND_H_
