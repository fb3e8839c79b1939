#ifndef AGENT_NUMERIC_SPARSE_H_
#define AGENT_NUMERIC_SPARSE_H_

#include <Eigen/SparseCore>
#include <vector>

#include "agent/numeric/matrix.h"

namespace nashd {

using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor>;
using Entries = std::vector<Eigen::Triplet<double>>;

// Entries in one place add up.
Sparse ToSparse(Eigen::Index rows, Eigen::Index columns,
                const Entries& entries);
Sparse SparseDiagonal(const Vector& diagonal);
Sparse Product(const Sparse& left, const Sparse& right);
// Appends all that are not 0, with the first at `row` and `column`.
void AddEntries(const Matrix& block, Eigen::Index row, Eigen::Index column,
                Entries& entries);
Entries EntriesOf(const Sparse& matrix);

// Drops the rows without an entry, and gives the indices of the others.
std::vector<int> DropEmptyRows(Sparse& matrix);

}  // namespace nashd

namespace Eigen {

// For cereal, which looks for it in the namespace of the type.
template <typename Archive>
void serialize(Archive& archive, nashd::Sparse& matrix) {
  int64_t rows = matrix.rows(), columns = matrix.cols();
  nashd::Entries entries = nashd::EntriesOf(matrix);
  uint64_t count = entries.size();
  archive(rows, columns, count);
  entries.resize(count);
  for (Triplet<double>& entry : entries) {
    int32_t row = entry.row(), column = entry.col();
    double value = entry.value();
    archive(row, column, value);
    entry = {row, column, value};
  }
  if constexpr (Archive::is_loading::value)
    matrix = nashd::ToSparse(rows, columns, entries);
}

}  // namespace Eigen

#endif  // AGENT_NUMERIC_SPARSE_H_
