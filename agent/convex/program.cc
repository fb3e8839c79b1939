#include "agent/convex/program.h"

#include "agent/base/invariant.h"

namespace nashd {

void ConvexProgram::AddRows(const Matrix& more, const Vector& their_bounds) {
  NASHD_INVARIANT(more.cols() == size() && more.rows() == their_bounds.size());
  const Vector lengths = more.rowwise().norm();
  Entries entries = EntriesOf(rows);
  AddEntries(lengths.cwiseInverse().asDiagonal() * more, bounds.size(), 0,
             entries);
  bounds.conservativeResize(bounds.size() + more.rows());
  bounds.tail(more.rows()) = their_bounds.cwiseQuotient(lengths);
  rows = ToSparse(bounds.size(), size(), entries);
}

}  // namespace nashd
