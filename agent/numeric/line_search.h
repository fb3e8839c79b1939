#ifndef AGENT_NUMERIC_LINE_SEARCH_H_
#define AGENT_NUMERIC_LINE_SEARCH_H_

#include <cmath>
#include <optional>
#include <vector>

#include "agent/numeric/explorer.h"
#include "agent/numeric/samples.h"

namespace nashd {

// A local minimum along a line.
struct Minimum {
  enum class Shape {
    // The vertex of a parabola, which may lie beyond the line's ends.
    kSmooth,
    kKink,
    // The last position before the cost is undefined.
    kEdge,
    // Flat, or at an end with no convex piece to extend.
    kStuck,
  };

  Shape shape = Shape::kStuck;
  double position = 0;
  // The uncertainty of `position` that rounding or noise leaves.
  double blur = 0;
  // Of the smooth piece at or beside it; 0 if none was seen.
  double curvature = 0;
  // At a kink; equal if stuck at an end.
  double left_slope = 0, right_slope = 0;
  // The slope of a straight piece beside it, if there is one.
  double straight_slope = 0;
  // Whether the samples showed a smooth cost that is no parabola.
  bool is_curved = false;
};

// Minimizes cost + price * (u - origin) + pull/2 * (u - origin)^2 from exact
// measurements. A parabola settles it in four where the cost is smooth. Where a
// fourth point disagrees, it intersects the pieces on either side of a kink. It
// stays between the undefined positions, or *holes*, around its best sample.
class LineSearch : public Explorer {
 public:
  struct Options {
    double origin = 0, low = 0, high = 0;
    // The spacing of the first three positions.
    double step = 0;
    // Positions need not be known better than this.
    double resolution = 0;
    // Nor better than this part of their distance from the origin.
    double part_of_step = 0;
    // The least rounding error in a cost.
    double error_floor = 0;
    double price = 0, pull = 0;
    // Where a kink was last time; three measurements confirm it.
    std::optional<double> kink;
    // On and beside a plateau, gaps of this many times its width may stay
    // unexplored.
    double plateau_gap = 20;
  };

  // `known` saves measuring again. Its values must include price and pull.
  explicit LineSearch(const Options& options, Samples known = {},
                      std::vector<double> holes = {})
      : options_(options),
        samples_(std::move(known)),
        holes_(std::move(holes)) {}

  std::vector<double> Next() override;
  void Add(double position, double cost) override;

  // Valid once Next has returned nothing.
  const Minimum& minimum() const { return *minimum_; }

 private:
  using Positions = std::vector<double>;

  // Finds the holes around the best sample, and drops all samples beyond.
  void Confine();
  // A position before the hole below all samples, or above them.
  double TowardHole(bool is_below) const;
  Positions Propose();
  std::optional<Positions> BesideHole();
  std::optional<Positions> OnPlateau(size_t best);
  Positions CheckKnownKink();
  Positions Stencil() const;
  Positions FourthPoint(const Parabola& local) const;
  std::optional<Positions> TrustParabola(size_t first);
  Positions BeyondLastSample(size_t best, const Parabola& local);
  Positions WithinBracket(size_t best, const Parabola& local);
  Positions FinishAtKink(size_t best);
  Positions Finish(Minimum minimum);
  size_t Best() const;
  double SlopeIntoEnd() const;

  Options options_;
  Samples samples_;
  std::vector<double> holes_;
  double hole_below_ = -HUGE_VAL, hole_above_ = HUGE_VAL;
  // The hole that it has been closing in on, and for how many steps.
  double approached_ = 0;
  int approaches_ = 0;
  size_t measured_ = 0;
  std::vector<double> bracket_widths_;
  std::optional<Minimum> minimum_;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_LINE_SEARCH_H_
