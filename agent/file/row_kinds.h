#ifndef AGENT_FILE_ROW_KINDS_H_
#define AGENT_FILE_ROW_KINDS_H_

#include "agent/file/cells.h"

// Tables whose rows have times, and say themselves that they are no series of
// steps.
namespace nashd {

// Whether the rows are a tariff's bands or seasons: each begins, in the column
// `index`, where the last is said to end, in the same cell or in the next.
bool AreGaplessBands(const CsvRows& rows, size_t index);

// Whether each row is a thing with a name of its own, such as a car.
bool ListsThings(const CsvRow& header, const CsvRows& rows);

// Where several series stand one below the other, each beginning with the same
// time in the column `index`: the first row of the second. Otherwise null.
const CsvRow* SecondSeries(const CsvRow& header, const CsvRows& rows,
                           size_t index);

}  // namespace nashd

#endif  // AGENT_FILE_ROW_KINDS_H_
