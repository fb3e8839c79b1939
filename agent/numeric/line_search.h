#ifndef AGENT_NUMERIC_LINE_SEARCH_H_
#define AGENT_NUMERIC_LINE_SEARCH_H_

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
// fourth point disagrees, it intersects the pieces on either side of a kink.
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
  };

  // `known` saves measuring again. Its values must include price and pull.
  explicit LineSearch(const Options& options, Samples known = {})
      : options_(options), samples_(std::move(known)) {}

  std::vector<double> Next() override;
  void Add(double position, double cost) override;

  // Valid once Next has returned nothing.
  const Minimum& minimum() const { return *minimum_; }

 private:
  using Positions = std::vector<double>;

  Positions Propose();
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
  std::vector<double> bracket_widths_;
  std::optional<Minimum> minimum_;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_LINE_SEARCH_H_
