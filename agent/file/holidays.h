#ifndef AGENT_FILE_HOLIDAYS_H_
#define AGENT_FILE_HOLIDAYS_H_

#include "absl/time/civil_time.h"

namespace nashd {

bool IsWeekend(absl::CivilDay day);

// Whether it is a nationwide holiday in France, Germany, the United Kingdom or
// the United States, or lies between Christmas Eve and 2 January. A table does
// not say where it is from, and a longer list would excuse more lost days.
bool IsCommonHoliday(absl::CivilDay day);

}  // namespace nashd

#endif  // AGENT_FILE_HOLIDAYS_H_
