#ifndef AGENT_FILE_NUMBERED_TIMES_H_
#define AGENT_FILE_NUMBERED_TIMES_H_

#include <optional>
#include <set>
#include <vector>

#include "agent/file/cells.h"
#include "agent/file/written_time.h"

namespace nashd {

// One way to read when each row is, from some of a table's columns.
struct TimeColumn {
  std::set<size_t> indices;
  // By row.
  std::vector<std::optional<WrittenTime>> times;
  bool has_days = false, has_clock = false;
  // Its header or its place says that this is when the rows are.
  bool is_likely = true;
  // As in a Timeline.
  bool is_stretched = false;
};

// The times that plain numbers stand for where the headers say so: a year,
// alone or with its month and day; an hour, alone or with its minute and second
// or its numbered part; a day's numbered periods; or a time that goes in steps,
// in whatever unit those suggest. The column `own` is none of these.
std::vector<TimeColumn> NumberedTimes(const CsvRow& header, const CsvRows& rows,
                                      size_t own);

}  // namespace nashd

#endif  // AGENT_FILE_NUMBERED_TIMES_H_
