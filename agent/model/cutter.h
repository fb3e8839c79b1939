#ifndef AGENT_MODEL_CUTTER_H_
#define AGENT_MODEL_CUTTER_H_

#include <optional>

#include "agent/model/placer.h"

namespace nashd {

// Measures cuts, and makes sure that no kink runs through their stencils.
class Cutter {
 public:
  // Both must outlive this object. See Placer for `resolution`.
  Cutter(Surveyor& surveyor, Learning& learning, double resolution)
      : surveyor_(surveyor),
        learning_(learning),
        placer_(surveyor, learning, resolution) {}

  Placer& placer() { return placer_; }

  // A cut beside `point`, which a step of this length has led to. If the model
  // is too low there by a positive `shortfall`, the cut must show some of that,
  // and there is none if no place nearby does.
  Task<std::optional<Cut>> Beside(Vector point, double value, double step,
                                  double shortfall);
  // Nothing if the stencil is not flat.
  Task<std::optional<Cut>> On(Stencil stencil);
  // Makes an old cut current, for two measurements: it takes the value, and
  // checks the slope along a random direction. Returns whether both still held.
  // If the slope did not, its errors grow to cover that.
  Task<bool> Check(Cut& cut);

 private:
  struct Attempt {
    Cut cut;
    bool is_flat;
  };

  // Halves the long axes of an ellipsoid's stencil until no kink shows. False
  // if one still does after that many halvings.
  Task<bool> Trim(Stencil& stencil, double at_base, int halvings);
  Task<Attempt> Measure(Stencil stencil, double at_base);

  Surveyor& surveyor_;
  Learning& learning_;
  Placer placer_;
};

}  // namespace nashd

#endif  // AGENT_MODEL_CUTTER_H_
