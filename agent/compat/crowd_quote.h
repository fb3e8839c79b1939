#ifndef AGENT_COMPAT_CROWD_QUOTE_H_
#define AGENT_COMPAT_CROWD_QUOTE_H_

#include "agent/compat/quoter.h"
#include "agent/coupling/total_fit.h"
#include "agent/numeric/scale.h"
#include "agent/seek/member.h"

namespace nashd {

// Where a member of a crowd stands when it is asked for a quote.
struct CrowdPlace {
  const Member& member;
  const TotalFit& fit;
  // Plans.
  const Action &action, &center;
  // How far that may have moved each component of the last sweep's reply.
  const Action& rounding;
  Scale scale;
};

// Answers TASK_QUOTE in a crowd: gives the quote, and fills in what adds up.
Action QuoteInCrowd(Quoter quoter, const v1::Crowd::Question& question,
                    const CrowdPlace& place, v1::Tally::Quotes& quotes);

}  // namespace nashd

#endif  // AGENT_COMPAT_CROWD_QUOTE_H_
