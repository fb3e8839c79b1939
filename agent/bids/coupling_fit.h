#ifndef AGENT_BIDS_COUPLING_FIT_H_
#define AGENT_BIDS_COUPLING_FIT_H_

#include <deque>
#include <vector>

#include "agent/bids/bid.h"
#include "agent/game/market.h"

namespace nashd {

// One sweep, as the chair saw it. All lists have an entry per component.
struct Observation {
  template <typename Archive>
  void serialize(Archive& archive) {
    archive(profile, bids, prices);
  }

  Profile profile;
  std::vector<Bid> bids;
  // What the shared limits charged along each component's line.
  std::vector<double> prices;
};

// Twice what a linear coupling needs, up to what the fit can afford.
inline int SweepsToRemember(int profile_size) {
  return std::min(2 * profile_size + 4, 50);
}

// Learns how aims depend on the profile, from the differences between sweeps,
// newest first. For a quadratic game this is exact in every direction that has
// been travelled. Where differences contradict each other, the nearer ones win;
// where nothing is known, aims are taken not to move.
Coupling FitCoupling(const std::deque<Observation>& history,
                     const std::vector<Offer>& offers);

}  // namespace nashd

#endif  // AGENT_BIDS_COUPLING_FIT_H_
