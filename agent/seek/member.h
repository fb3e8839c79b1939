#ifndef AGENT_SEEK_MEMBER_H_
#define AGENT_SEEK_MEMBER_H_

#include <memory>

#include "agent/game/seat.h"
#include "agent/numeric/matrix.h"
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
  // date. `action` is the player's under it.
  v1::Directive Translate(const v1::Directive& directive, const Action& action);

  // What `action` adds to each reading.
  Vector Readings(absl::Span<const double> action) const;
  // The same for sizes, with each weight's magnitude raised to `power`.
  Vector Readings(const Vector& sizes, int power) const;
  // What these prices of the limits charge per unit of each component.
  Vector Charges(absl::Span<const double> prices) const {
    return ToVector(view_seat_.PricePerComponent(prices));
  }
  // The readings that these components enter, and with what weights: a row for
  // each reading.
  std::pair<std::vector<int>, Matrix> ReadingsOf(
      const std::vector<int>& components) const;

 private:
  // Of the limits that have a reading of their own, in which this player
  // counts.
  struct OwnRow {
    int row, reading;
    Vector weights;
  };

  const Game& game_;
  std::shared_ptr<Game> view_;
  Seat view_seat_;
  std::vector<OwnRow> own_rows_;
};

}  // namespace nashd

#endif  // AGENT_SEEK_MEMBER_H_
