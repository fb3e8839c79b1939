#ifndef AGENT_COUPLING_TOTAL_FIT_H_
#define AGENT_COUPLING_TOTAL_FIT_H_

#include <deque>

#include "agent/numeric/sparse.h"
#include "agent/source/source.h"

namespace nashd {

// How a move of the others' total tilts one player's cost, as that player has
// measured it: by `diagonal` per component, plus `response * basis' * move`.
//
// One number mostly explains it, and is then known after one move. A price that
// bends gives each component its own, and any other linear coupling is known in
// the directions that were last travelled.
class TotalFit {
 public:
  // Of a sweep: the others' total, and how the slope has changed since the
  // last.
  void Observe(const Vector& total, const Vector& tilt, double error,
               const Source& source);
  void Forget() { *this = {}; }

  // Since the last sweep.
  Vector TiltAt(const Vector& total) const;
  // The same as a matrix, for actions of this size.
  Sparse Rates(int size) const;
  // Empty until two sweeps are known.
  const Vector& diagonal() const { return diagonal_; }
  const Matrix& response() const { return response_; }
  const Matrix& basis() const { return basis_; }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(total_, error_, moves_, diagonal_, response_, basis_);
  }

 private:
  struct Move {
    template <typename Archive>
    void serialize(Archive& archive) {
      archive(shift, tilt, error);
    }

    Vector shift, tilt;
    double error = 0;
  };

  // What the diagonal leaves of the tilt, where the player can move.
  Vector Unexplained(const Move& move, const Source& source) const;
  std::vector<double> Weights() const;
  void FitNumber(const Source& source);
  void FitDiagonal(const Source& source);
  void FitRest(const Source& source);

  Vector total_;
  double error_ = 0;
  // Newest first.
  std::deque<Move> moves_;
  Vector diagonal_;
  Matrix response_, basis_;
};

}  // namespace nashd

#endif  // AGENT_COUPLING_TOTAL_FIT_H_
