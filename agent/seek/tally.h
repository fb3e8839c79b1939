#ifndef AGENT_SEEK_TALLY_H_
#define AGENT_SEEK_TALLY_H_

#include "agent/game/game.h"
#include "agent/numeric/matrix.h"
#include "nashd/v1/peer.pb.h"

// How the reports of a crowd or a clearing add up on their way to the chair.
namespace nashd {

// Whether the reports that answer this directive do.
bool AreAddedUp(const Game& game, const v1::Directive& directive);

// Whether these have been.
inline bool IsSum(const v1::Reports& reports) {
  return reports.reports_size() == 1 && reports.reports(0).action().empty();
}

// Makes `report` stand for the players of `more` too.
void MergeReports(const Game& game, const v1::Report& more, v1::Report& report);

// `values` are those of the given rows and columns.
v1::Tally::Block ToBlock(absl::Span<const int> rows,
                         absl::Span<const int> columns, const Matrix& values);
Matrix ToMatrix(const v1::Tally::Block& block, int rows, int columns);

// Whether a block that has passed CheckMessage is one of such a matrix.
bool IsWithin(const v1::Tally::Block& block, int rows, int columns);

// With 0 for NaN, and within the size that the wire allows.
double Tame(double value);
void PutTame(absl::Span<const double> values,
             google::protobuf::RepeatedField<double>& field);

}  // namespace nashd

#endif  // AGENT_SEEK_TALLY_H_
