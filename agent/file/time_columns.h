#ifndef AGENT_FILE_TIME_COLUMNS_H_
#define AGENT_FILE_TIME_COLUMNS_H_

#include <optional>
#include <string>

#include "agent/file/cells.h"

namespace nashd {

// Whether a column with this header is likely to hold dates or times.
bool NamesTime(const std::string& header);

// Why rows cannot be read as one step each.
struct TimeFault {
  const CsvRow* row;
  std::string cause;
};

// Looks for the columns that say when each row is, other than `own`. There is
// no fault without one, if any of them runs evenly forward, or if the rows are
// no steps, but a tariff's bands or a list of things.
std::optional<TimeFault> FindTimeFault(const CsvRow& header,
                                       const CsvRows& rows, size_t own);

}  // namespace nashd

#endif  // AGENT_FILE_TIME_COLUMNS_H_
