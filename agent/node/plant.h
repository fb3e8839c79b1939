#ifndef AGENT_NODE_PLANT_H_
#define AGENT_NODE_PLANT_H_

#include <optional>
#include <vector>

#include "agent/numeric/action_set.h"
#include "nashd/local/journal.pb.h"

namespace nashd {

// What a player knows of the plant behind its `on_equilibrium`. An attempt that
// failed may still have taken effect, so until one succeeds the plant may hold
// anything that it was given.
class Plant {
 public:
  explicit Plant(local::PlantState state = {}) : state_(std::move(state)) {}

  // A run has converged. `directions` are those of ShareDirections.
  void Aim(const Action& result, int64_t as_of,
           const std::vector<int>& directions);
  // A run has ended without a result.
  void Miss() { state_.set_lacks_result(true); }
  void NoteAttempt(const local::Announced& given);
  void NoteTaken(const local::Announced& taken);

  // What it must take before any share may rise: in each component the old or
  // the new value, whichever uses less. Nothing if it holds no more than its
  // new share. A plant that has taken nothing yet is switched off, where `set`
  // allows 0.
  std::optional<local::Announced> Interim(const ActionSet& set) const;
  // The result, unless it is known to hold that.
  std::optional<local::Announced> Final() const;
  // Whether the result uses more than anything that it has been given.
  bool WouldRise() const;
  // What uses most of all that it may hold; empty if that is unknown.
  Action Ceiling(bool with_result) const;

  const local::PlantState& state() const { return state_; }

 private:
  local::PlantState state_;
};

}  // namespace nashd

#endif  // AGENT_NODE_PLANT_H_
