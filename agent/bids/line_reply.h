#ifndef AGENT_BIDS_LINE_REPLY_H_
#define AGENT_BIDS_LINE_REPLY_H_

#include <optional>

#include "agent/bids/bid.h"
#include "agent/numeric/study.h"

// The best reply of a player whose set is an interval, by a search along it.
namespace nashd {

// Nothing if the player cannot move.
std::optional<Line> LineOf(const Study& study, const Scale& scale);

struct ReplyTerms {
  double price = 0;
  // Relative to the line's scale.
  double resolution = 0;
  // Of a window, under noise.
  int samples = 0;
};

// The references must outlive the task.
Task<Minimum> SearchReply(Study& study, const Line& line, LineMemory& memory,
                          ReplyTerms terms);

// What moving there saves.
double EstimateGain(const Line& line, const Minimum& minimum);

}  // namespace nashd

#endif  // AGENT_BIDS_LINE_REPLY_H_
