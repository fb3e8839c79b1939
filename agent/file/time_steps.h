#ifndef AGENT_FILE_TIME_STEPS_H_
#define AGENT_FILE_TIME_STEPS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/time/civil_time.h"

namespace nashd {

// When each of some rows is, as one or two columns of a table tell it.
struct Timeline {
  struct Point {
    // Among the rows.
    size_t row;
    absl::CivilSecond local;
    std::optional<int> offset_seconds;
    // The row before it has a time that cannot be read.
    bool follows_unknown = false;
  };

  std::vector<Point> points;
  // Otherwise its days are only counted, and mean none of the calendar.
  bool has_dates = false;
  // Read in another order, as 01/02 may be, its dates lie closer together.
  bool is_stretched = false;
};

// A row that does not follow the one before it in time.
struct Misstep {
  enum class Kind { kBackwards, kRepeated, kUneven };

  Kind kind;
  size_t row;
};

// Whether it has that many steps, and most are alike, forward or else back.
bool HasUsualStep(const Timeline& timeline, int least_steps);

// The first, if there is one. None is a change of the clocks, a gap that comes
// back every hour, day or week, a holiday among working days, the time between
// a few chosen days, a month's length, the years from which a typical one is
// pieced together, or a logger's jitter. A tariff's bands or seasons have none
// either, nor has a list of unrelated times of day.
std::optional<Misstep> FindMisstep(Timeline timeline);

}  // namespace nashd

#endif  // AGENT_FILE_TIME_STEPS_H_
