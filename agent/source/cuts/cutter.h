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
  // Whether a stencil has shown curvature that the model cannot account for.
  bool has_met_curves() const { return has_met_curves_; }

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
  // Moves `cut` to the base of `stencil`, for two measurements. It keeps its
  // slope, whose errors then have less of a way to add up. Nothing unless its
  // piece reaches there, and is the parabola of an exact cost.
  Task<std::optional<Cut>> Slide(Cut cut, Stencil stencil);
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
  // From the base along all axes, each with a random sign, and as far as the
  // set has room both ways.
  Vector LineAcross(const Stencil& stencil);
  // The second difference along `way`, less the Hessian's.
  Task<double> Bend(Vector base, double at_base, Vector way);
  // The size of the bend along a line across the stencil, or 0 unless it is a
  // parabola's. That tells a penalty that sets in smoothly from a kink.
  Task<double> SmoothBend(Stencil stencil, double at_base);
  Task<Attempt> Measure(Stencil stencil, double at_base, double slope_error);

  Surveyor& surveyor_;
  Learning& learning_;
  Placer placer_;
  bool has_met_curves_ = false;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_CUTTER_H_
