#ifndef AGENT_SOURCE_CUTS_CUTTER_H_
#define AGENT_SOURCE_CUTS_CUTTER_H_

#include <optional>

#include "agent/source/cuts/placer.h"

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
  // and there is none if no place nearby does. Among planes it may be too rough
  // for more than telling its piece.
  Task<std::optional<Cut>> Beside(Vector point, double value, double step,
                                  double shortfall);
  // Nothing if the stencil is not flat. Its slope may have `slope_error` beyond
  // the errors of the stencil itself, which allows sensing it from a coarser
  // cut.
  Task<std::optional<Cut>> On(Stencil stencil, double slope_error = 0);
  // Whether no kink shows along one random line across all axes of `stencil`,
  // which must outlive the task. That takes two measurements.
  Task<bool> IsClearAlongLine(const Stencil& stencil, double at_base);
  // Makes an old cut current, for two measurements: it takes the value, and
  // checks the slope along a random direction. Returns whether both still held.
  // If the slope did not, its errors grow to cover that.
  Task<bool> Check(Cut& cut);

 private:
  struct Attempt {
    // If it is not flat, that may have shown before there was a cut.
    std::optional<Cut> cut;
    bool is_flat;
  };

  // Whether the piece at `base` is at least so high at `point`.
  Task<bool> ReachesBack(Vector point, Vector base, double at_base,
                         double least);
  // Halves the long axes of an ellipsoid's stencil until no kink shows. False
  // if one still does after that many halvings.
  Task<bool> Trim(Stencil& stencil, double at_base, int halvings);
  // Among planes, a slight misfit is put down to curvature only on a retry: a
  // cut that a kink has grazed would bar plans that tie.
  Task<Attempt> Measure(Stencil stencil, double at_base, double slope_error,
                        bool is_retry);

  Surveyor& surveyor_;
  Learning& learning_;
  Placer placer_;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_CUTTER_H_
