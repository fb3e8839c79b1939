#ifndef AGENT_REPLY_PROGRAM_SWEEP_H_
#define AGENT_REPLY_PROGRAM_SWEEP_H_

#include "agent/game/seat.h"
#include "agent/seek/sweep.h"
#include "agent/source/source.h"

namespace nashd {

// What a player's surveys have in common throughout a run.
struct SurveyMemory {
  template <typename Archive>
  void serialize(Archive& archive) {
    archive(cost_unit, others_total);
  }

  // Slopes leave the player in this unit. It is arbitrary, unless prices need
  // the cost's own. 0 before the run's first sweep.
  double cost_unit = 0;
  // At the last sweep.
  Vector others_total;
};

// How often each measurement for a program is repeated under noise.
int RepeatsUnder(const v1::Directive& directive);

// The sweep of a player with a program: it has its source refine that at the
// action, and reports its reply and a survey. The reply and its errors are
// those of its plan.
class ProgramSweep : public Sweep {
 public:
  // The references must outlive this object.
  ProgramSweep(const Seat& seat, Action action, const v1::Directive& directive,
               Source& source, SurveyMemory& memory, Noise& noise)
      : Sweep(seat.set, std::move(action), noise),
        seat_(seat),
        directive_(directive),
        source_(source),
        memory_(memory) {}

  Outlook Finish(v1::Report& report) override;

 private:
  Task<> Run() override;
  Vector OthersTotal() const;

  const Seat& seat_;
  const v1::Directive& directive_;
  Source& source_;
  SurveyMemory& memory_;
  Source::Reply reply_;
};

}  // namespace nashd

#endif  // AGENT_REPLY_PROGRAM_SWEEP_H_
