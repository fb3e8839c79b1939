#ifndef AGENT_SEEK_SWEEP_H_
#define AGENT_SEEK_SWEEP_H_

#include "agent/numeric/study.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// One player's part in a round of `best-reply`: it finds its best reply to the
// directive's profile and prices.
class Sweep : public Study {
 public:
  // Estimates, for status only.
  struct Outlook {
    double gap = 0, distance = 0;
  };

  // Writes what the chair is to know. Requires a complete study that is not
  // stranded.
  virtual Outlook Finish(v1::Report& report) = 0;

 protected:
  using Study::Study;
};

}  // namespace nashd

#endif  // AGENT_SEEK_SWEEP_H_
