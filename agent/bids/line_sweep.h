#ifndef AGENT_BIDS_LINE_SWEEP_H_
#define AGENT_BIDS_LINE_SWEEP_H_

#include <optional>

#include "agent/bids/bid.h"
#include "agent/game/seat.h"
#include "agent/seek/sweep.h"

namespace nashd {

// The sweep of a player whose set is an interval: one search along it.
class LineSweep : public Sweep {
 public:
  // The references must outlive this object.
  LineSweep(const Seat& seat, Action action, const v1::Directive& directive,
            LineMemory& memory, Noise& noise);

  Outlook Finish(v1::Report& report) override;

 private:
  Task<> Run() override;

  const Seat& seat_;
  const v1::Directive& directive_;
  LineMemory& memory_;
  // Absent if the player cannot move.
  std::optional<Line> line_;
  Minimum minimum_;
};

}  // namespace nashd

#endif  // AGENT_BIDS_LINE_SWEEP_H_
