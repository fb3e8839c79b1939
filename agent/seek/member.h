#ifndef AGENT_SEEK_MEMBER_H_
#define AGENT_SEEK_MEMBER_H_

#include <memory>
#include <optional>

#include "agent/game/seat.h"
#include "agent/numeric/sparse.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// One player's place in a crowd: what it adds to the readings, and the game of
// two in which it measures (see ViewOf), with the limits as they apply there.
class Member {
 public:
  // `seat` must outlive this object.
  explicit Member(const Seat& seat);

  const Seat& view() const { return view_seat_; }
  // The directive as it would be in the view, whose limits this brings up to
  // date: the view has only the rows that matter to this player there, and the
  // result has their prices. `action` is the player's under it.
  v1::Directive Translate(const v1::Directive& directive, const Action& action);

  // What `action` adds to each reading.
  Vector Readings(absl::Span<const double> action) const;
  // The same for sizes, with each weight's magnitude raised to `power`.
  Vector Readings(const Vector& sizes, int power) const;
  // What these prices of the crowd's limits charge per unit of each component.
  Vector Charges(absl::Span<const double> prices) const;
  // The readings that these components enter, and with what weights: a row for
  // each reading.
  std::pair<std::vector<int>, Matrix> ReadingsOf(
      const std::vector<int>& components) const;

 private:
  // Of the limits, in which this player counts.
  struct OwnRow {
    int row;
    // Absent for a row on the total.
    std::optional<int> reading;
  };

  // These take an index into `own_rows_`.
  Vector WeightsOf(int own) const { return weights_.row(own).transpose(); }
  double UseOf(int own, const Vector& action) const;
  Limit InView(int own) const;
  // The indices of those that have a price, or could be the first to stop a
  // move from `readings`. In ascending order.
  std::vector<int> RowsThatMatter(absl::Span<const double> readings,
                                  absl::Span<const double> prices) const;

  const Game& game_;
  std::shared_ptr<Game> view_;
  Seat view_seat_;
  std::vector<OwnRow> own_rows_;
  // A row for each of those, and a column for each component.
  Sparse weights_;
};

}  // namespace nashd

#endif  // AGENT_SEEK_MEMBER_H_
