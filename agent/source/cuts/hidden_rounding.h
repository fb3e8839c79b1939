#ifndef AGENT_SOURCE_CUTS_HIDDEN_ROUNDING_H_
#define AGENT_SOURCE_CUTS_HIDDEN_ROUNDING_H_

#include "agent/source/cuts/surveyor.h"

namespace nashd {

// For a battery that ends as full as it began, the price that all steps share
// shows in neither the cost nor its slope, and yet its terms round. This gives
// the error to expect of such terms across the frame around `center`. It is 0,
// without a measurement, for a set in which they cannot cancel. `surveyor` must
// outlive the task, and see no noise.
Task<double> GaugeHiddenRounding(Surveyor& surveyor, Vector center);

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_HIDDEN_ROUNDING_H_
