#ifndef AGENT_VERIFY_GAIN_BOUND_H_
#define AGENT_VERIFY_GAIN_BOUND_H_

#include "agent/source/cuts/bundle.h"

namespace nashd {

// How much lower than at a model's minimum the cost plus price can be anywhere
// in the set. It is the Lagrangian bound of the cuts that the minimum rests on:
// their weighted mean is a plane below a convex cost, and all but level.
struct GainBound {
  // `reply` must be right, and rest on current cuts of `model`. `reach` is the
  // action's size, in the frame's units, and `seen_spread` that along chords.
  GainBound(const CostModel& model, const Bundle::Reply& reply,
            const Vector& price, double reach, double seen_spread);

  // Follows that plane, tilted by all of its errors, to the far side of the
  // set.
  double if_convex = HUGE_VAL;
  // On a generous range, even rounding adds up along that way. This stops where
  // a part of the measured curvature would have turned the cost upwards, which
  // is right beside the minimum.
  double if_curved = HUGE_VAL;
  // The cut whose errors add most to these.
  int weakest_cut = 0;
  // The most that any of their pieces may be off at the minimum.
  double value_error = 0;
  // Of their mean, beyond its errors. The slopes of a penalty cancel in it.
  double slope = 0;
  // A penalty can make the cost steep along all chords, but not along the
  // valley that it leaves. This is the spread, lowered to suit the gentlest
  // direction in which the errors do not hide any rise.
  double spread = 0;
  // Whether they do in some, and the direction in which it rises least of all.
  bool is_level = false;
  Vector softest;
};

}  // namespace nashd

#endif  // AGENT_VERIFY_GAIN_BOUND_H_
