#ifndef AGENT_SOURCE_CUTS_SENSING_H_
#define AGENT_SOURCE_CUTS_SENSING_H_

#include <optional>

#include "agent/source/cuts/cost_model.h"
#include "agent/source/cuts/surveyor.h"

namespace nashd {

// Across most kinks only a few components' slopes jump: two, under a charge on
// the peak. A few random differences then show which and by how much, where a
// stencil takes one measurement for every coordinate. This is compressed
// sensing, by orthogonal matching pursuit (Tropp and Gilbert, 2007).

// The cut to compare with: the highest at the stencil of those whose slope
// there is off by little more than `slope_error`. Null if there is none, or the
// model is too small for sensing to pay.
const Cut* ReferenceFor(const Stencil& stencil, double slope_error,
                        const CostModel& model);

struct Sensed {
  std::optional<Cut> cut;
  // There is none because a kink runs through the stencil.
  bool straddles = false;
};

// The cut on `stencil`, if its slope differs from that of `reference` in few
// components. The differences left over confirm that, and that no kink runs
// through the stencil.
Task<Sensed> SenseCut(Surveyor& surveyor, const CostModel& model,
                      const Cut& reference, Stencil stencil, double at_base);

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_SENSING_H_
