#ifndef AGENT_NODE_PLANT_H_
#define AGENT_NODE_PLANT_H_

#include <optional>
#include <vector>

#include "agent/numeric/action_set.h"
#include "nashd/local/journal.pb.h"

namespace nashd {

// What a player knows of the plant behind its `on_equilibrium`. An attempt that
// failed may still have taken effect, so until one succeeds the plant may hold
// anything that it was given. One that has never confirmed anything is unknown,
// and may hold anything at all.
class Plant {
 public:
  explicit Plant(local::PlantState state = {}) : state_(std::move(state)) {}

  // Names the program from now on, by a digest; 0 for none. A new one is due
  // the result, and the first has an unknown plant.
  void Connect(uint32_t program);
  // A run has converged. `directions` are those of ShareDirections.
  void Aim(const local::Announced& result, int64_t as_of,
           const std::vector<int>& directions);
  // A run has ended without a result.
  void Miss() { state_.set_lacks_result(true); }
  void NoteAttempt(const local::Announced& given);
  void NoteTaken(const local::Announced& taken);

  // Whether a program has confirmed what it holds.
  bool is_known() const { return state_.program() != 0 && state_.has_taken(); }
  // What it must take before any share may rise: in each component the old or
  // the new value, whichever uses less. The parts go along. Nothing if it holds
  // no more than its new share. For an unknown plant, and a part that is new,
  // the old is `rest`.
  std::optional<local::Announced> Interim(const local::Announced& rest) const;
  // Whether that could use more than an unknown plant holds now: than 0, or
  // than another action of `set`.
  bool MayRaise(const local::Announced& interim, const ActionSet& set) const;
  // The result, unless it is known to hold that.
  std::optional<local::Announced> Final() const;
  // Whether the result may use more than anything that it may hold.
  bool WouldRise() const;
  // What uses most of all that it may hold; empty if that is unknown.
  Action Ceiling(bool with_result) const;
  // What uses most of all actions of `set`. It needs a result.
  Action Most(const ActionSet& set) const;

  const local::PlantState& state() const { return state_; }

 private:
  local::PlantState state_;
};

}  // namespace nashd

#endif  // AGENT_NODE_PLANT_H_
