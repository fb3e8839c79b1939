#include "agent/numeric/sparse.h"

namespace nashd {

Sparse ToSparse(Eigen::Index rows, Eigen::Index columns,
                const Entries& entries) {
  Sparse matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Sparse SparseDiagonal(const Vector& diagonal) {
  Entries entries;
  for (int k = 0; k < diagonal.size(); ++k) {
    if (diagonal[k] != 0) entries.emplace_back(k, k, diagonal[k]);
  }
  return ToSparse(diagonal.size(), diagonal.size(), entries);
}

Sparse Product(const Sparse& left, const Sparse& right) { return left * right; }

void AddEntries(const Matrix& block, Eigen::Index row, Eigen::Index column,
                Entries& entries) {
  for (int i = 0; i < block.rows(); ++i) {
    for (int j = 0; j < block.cols(); ++j) {
      if (block(i, j) != 0)
        entries.emplace_back(row + i, column + j, block(i, j));
    }
  }
}

Entries EntriesOf(const Sparse& matrix) {
  Entries entries;
  entries.reserve(matrix.nonZeros());
  for (int row = 0; row < matrix.rows(); ++row) {
    for (Sparse::InnerIterator entry(matrix, row); entry; ++entry)
      entries.emplace_back(row, entry.col(), entry.value());
  }
  return entries;
}

std::vector<int> DropEmptyRows(Sparse& matrix) {
  std::vector<int> kept;
  Entries entries = EntriesOf(matrix);
  for (Eigen::Triplet<double>& entry : entries) {
    if (kept.empty() || kept.back() != entry.row()) kept.push_back(entry.row());
    entry = {static_cast<int>(kept.size()) - 1, entry.col(), entry.value()};
  }
  matrix = ToSparse(std::ssize(kept), matrix.cols(), entries);
  return kept;
}

}  // namespace nashd
