// With H = LL' and z = L'u, the program is a projection of (z, t / w), where t
// is the height above a reference plane and w a typical slope. Every plane and
// row is then one column, and the active ones are kept as a QR factorization.

#include "agent/numeric/quadratic_program.h"

#include <Eigen/Cholesky>
#include <Eigen/Jacobi>
#include <algorithm>

namespace nashd {
namespace {

// A unit column that leaves the span of the others by less depends on them.
// Smaller would let rounding pass for a new direction.
constexpr double kIndependent = 1e-10;
// The method ends by itself; this only guards against cycling by rounding.
constexpr int kMostStepsPerColumn = 30;

class ActiveSetSolver {
 public:
  explicit ActiveSetSolver(const QuadraticProgram& program)
      : program_(program),
        size_(program.gradient.size()),
        planes_(program.heights.size()),
        cholesky_(program.hessian),
        q_(size_ + 1, size_ + 1),
        r_(size_ + 1, size_ + 1),
        targets_(size_ + 1),
        weights_(size_ + 1),
        is_passed_over_(planes_ + program.bounds.size(), false) {
    program.heights.maxCoeff(&reference_);
    slopes_ = program.slopes.colwise() - program.slopes.col(reference_);
    heights_ = program.heights.array() - program.heights[reference_];
    Eigen::Index steepest = 0;
    steepest_slope_ = slopes_.colwise().norm().maxCoeff(&steepest);
    if (steepest_slope_ > 0) width_ = Whiten(slopes_.col(steepest)).norm();
    gradient_ = Whiten(program.gradient + program.slopes.col(reference_));
  }

  QuadraticProgram::Solution Solve(bool wants_sensitivity) {
    bool is_feasible = Activate(reference_);
    for (size_t step = 0;
         is_feasible && step < kMostStepsPerColumn * is_passed_over_.size();
         ++step) {
      MoveToMinimum();
      const Eigen::Index violated = MostViolated();
      if (violated < 0) break;
      is_feasible = Activate(violated);
    }
    Vector all = Vector::Zero(std::ssize(is_passed_over_));
    for (Eigen::Index k = 0; k < count(); ++k)
      all[active_[k].index] = weights_[k] / active_[k].length;
    if (!is_feasible) all = conflict_;
    return {is_feasible, point_, all.head(planes_),
            all.tail(program_.bounds.size()),
            wants_sensitivity ? Sensitivity() : Matrix()};
  }

 private:
  struct Column {
    Eigen::Index index;
    // Before it was normalized.
    double length;
  };

  Eigen::Index count() const { return std::ssize(active_); }
  Vector Whiten(const Vector& slope) const {
    return cholesky_.matrixL().solve(slope);
  }
  auto Triangle() const {
    return r_.topLeftCorner(count(), count()).triangularView<Eigen::Upper>();
  }
  Vector SolveTransposed(const Vector& right) const {
    return r_.topLeftCorner(count(), count())
        .transpose()
        .triangularView<Eigen::Lower>()
        .solve(right);
  }

  // What rounding can account for in a plane's or a row's excess.
  double Tolerance(Eigen::Index index) const {
    const double distance =
        QuadraticProgram::kRowTolerance * (1 + MaxNorm(point_));
    return index < planes_ ? distance * steepest_slope_ : distance;
  }

  // -1 if all planes and rows hold.
  Eigen::Index MostViolated() const {
    Vector excess(std::ssize(is_passed_over_));
    excess << heights_ + slopes_.transpose() * point_,
        program_.normals.transpose() * point_ - program_.bounds;
    double top = -HUGE_VAL;
    for (const Column& column : active_) {
      if (column.index < planes_) top = std::max(top, excess[column.index]);
    }
    excess.head(planes_).array() -= top;
    for (const Column& column : active_) excess[column.index] = 0;
    const double of_plane = Tolerance(0), of_row = Tolerance(planes_);
    Eigen::Index worst = -1;
    double most = 1;
    for (Eigen::Index k = 0; k < excess.size(); ++k) {
      const double ratio = excess[k] / (k < planes_ ? of_plane : of_row);
      if (ratio > most && !is_passed_over_[k])
        std::tie(worst, most) = std::pair(k, ratio);
    }
    return worst;
  }

  // False if the column contradicts the active ones.
  bool Activate(Eigen::Index index) {
    const bool is_plane = index < planes_;
    Vector column(size_ + 1);
    column << Whiten(is_plane ? Vector(slopes_.col(index))
                              : Vector(program_.normals.col(index - planes_))),
        is_plane ? -width_ : 0;
    const Column entering{index, column.norm()};
    column /= entering.length;
    const double target =
        (is_plane ? -heights_[index] : program_.bounds[index - planes_]) /
        entering.length;
    for (double weight = 0;;) {
      const auto basis = q_.leftCols(count());
      Vector rest = column, along = Vector::Zero(count());
      for (int pass = 0; pass < 2; ++pass) {  // Once is not orthogonal enough.
        const Vector part = basis.transpose() * rest;
        rest -= basis * part;
        along += part;
      }
      // What a full basis leaves is rounding, however large.
      if (count() < q_.cols() &&
          rest.norm() > (weight > 0 ? 0 : kIndependent)) {
        q_.col(count()) = rest.normalized();
        r_.col(count()).head(count() + 1) << along, rest.norm();
        targets_[count()] = target;
        weights_[count()] = weight;
        active_.push_back(entering);
        return true;
      }
      const Vector shares = Triangle().solve(along);
      if (IsImplied(shares, entering, target)) {
        is_passed_over_[index] = true;
        return true;
      }
      const Eigen::Index leaving = FirstToVanish(shares);
      if (leaving < 0) {
        NoteConflict(shares, entering);
        return false;
      }
      const double step = weights_[leaving] / shares[leaving];
      weights_.head(count()) -= step * shares;
      weight += std::max(step, std::numeric_limits<double>::min());
      Deactivate(leaving);
    }
  }

  // Whether a combination of the active columns holds whenever they bind. The
  // point's own rounding has no part in this.
  bool IsImplied(const Vector& shares, const Column& column,
                 double target) const {
    double tolerance = Tolerance(column.index) / column.length;
    for (Eigen::Index k = 0; k < count(); ++k) {
      tolerance +=
          std::abs(shares[k]) * Tolerance(active_[k].index) / active_[k].length;
    }
    return shares.dot(targets_.head(count())) - target <= tolerance;
  }

  // The weight that first reaches 0 when they fall at these rates; -1 if none.
  Eigen::Index FirstToVanish(const Vector& rates) const {
    const double least = kIndependent * MaxNorm(rates);
    Eigen::Index first = -1;
    for (Eigen::Index k = 0; k < count(); ++k) {
      if (rates[k] > least && (first < 0 || weights_[k] * rates[first] <
                                                weights_[first] * rates[k])) {
        first = k;
      }
    }
    return first;
  }

  void NoteConflict(const Vector& shares, const Column& entering) {
    conflict_ = Vector::Zero(std::ssize(is_passed_over_));
    conflict_[entering.index] = 1 / entering.length;
    for (Eigen::Index k = 0; k < count(); ++k) {
      if (-shares[k] > kIndependent * MaxNorm(shares))
        conflict_[active_[k].index] = -shares[k] / active_[k].length;
    }
  }

  void Deactivate(Eigen::Index leaving) {
    const Eigen::Index last = count() - 1;
    for (Eigen::Index k = leaving; k < last; ++k) {
      r_.col(k).head(k + 2) = r_.col(k + 1).head(k + 2);
      targets_[k] = targets_[k + 1];
      weights_[k] = weights_[k + 1];
    }
    for (Eigen::Index k = leaving; k < last; ++k) {
      Eigen::JacobiRotation<double> rotation;
      rotation.makeGivens(r_(k, k), r_(k + 1, k));
      r_.middleCols(k, last - k).applyOnTheLeft(k, k + 1, rotation.adjoint());
      q_.applyOnTheRight(k, k + 1, rotation);
    }
    active_.erase(active_.begin() + leaving);
    std::fill(is_passed_over_.begin(), is_passed_over_.end(), false);
  }

  // Drops columns until the minimum with all the rest binding has no negative
  // weight, and goes there.
  void MoveToMinimum() {
    while (true) {
      const auto basis = q_.leftCols(count());
      const Vector last_row = basis.row(size_);
      const Vector reach = SolveTransposed(targets_.head(count()));
      Vector along = reach + basis.topRows(size_).transpose() * gradient_;
      // The slope in t that makes the planes' weights add up to 1.
      along +=
          (width_ - last_row.dot(along)) / last_row.squaredNorm() * last_row;
      const Vector wanted = -Triangle().solve(along);
      Eigen::Index leaving = -1;
      double part = 1;
      for (Eigen::Index k = 0; k < count(); ++k) {
        if (wanted[k] >= 0) continue;
        const double room = std::max(weights_[k], 0.0);
        if (room / (room - wanted[k]) < part)
          std::tie(leaving, part) = std::pair(k, room / (room - wanted[k]));
      }
      weights_.head(count()) += part * (wanted - weights_.head(count()));
      if (leaving < 0) return Place(basis.topRows(size_) * along - gradient_);
      // Only rounding can turn away the column that has just come in.
      const Column gone = active_[leaving];
      const bool is_bounced = part == 0 && leaving == count() - 1;
      Deactivate(leaving);
      is_passed_over_[gone.index] = is_bounced;
    }
  }

  // A gradient far larger than the set leaves `z` short of digits, so it is
  // moved back onto the active columns.
  void Place(const Vector& z) {
    const auto basis = q_.leftCols(count());
    const Vector last_row = basis.row(size_);
    Vector miss = SolveTransposed(targets_.head(count())) -
                  basis.topRows(size_).transpose() * z;
    miss -= last_row.dot(miss) / last_row.squaredNorm() * last_row;
    point_ = cholesky_.matrixU().solve(z + basis.topRows(size_) * miss);
  }

  Matrix Sensitivity() const {
    const Matrix basis = q_.topLeftCorner(size_, count());
    const Vector last_row = q_.row(size_).head(count()).normalized();
    const Vector released = basis * last_row;
    const Matrix free = Matrix::Identity(size_, size_) -
                        basis * basis.transpose() +
                        released * released.transpose();
    const Matrix half = cholesky_.matrixU().solve(free);
    return half * half.transpose();
  }

  const QuadraticProgram& program_;
  Eigen::Index size_, planes_, reference_ = 0;
  Eigen::LLT<Matrix> cholesky_;
  // Relative to the reference plane.
  Matrix slopes_;
  Vector heights_, gradient_;
  double steepest_slope_ = 0, width_ = 1;

  std::vector<Column> active_;
  Matrix q_, r_;
  Vector targets_, weights_, point_, conflict_;
  std::vector<bool> is_passed_over_;
};

}  // namespace

QuadraticProgram QuadraticProgram::Projection(Matrix normals, Vector bounds) {
  const Eigen::Index size = normals.rows();
  return {Matrix::Identity(size, size), Vector::Zero(size),
          Matrix::Zero(size, 1),        Vector::Zero(1),
          std::move(normals),           std::move(bounds)};
}

QuadraticProgram::Solution QuadraticProgram::Solve(
    bool wants_sensitivity) const {
  return ActiveSetSolver(*this).Solve(wants_sensitivity);
}

}  // namespace nashd
