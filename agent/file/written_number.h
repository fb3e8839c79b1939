#ifndef AGENT_FILE_WRITTEN_NUMBER_H_
#define AGENT_FILE_WRITTEN_NUMBER_H_

#include <optional>
#include <string>

#include "absl/strings/string_view.h"

namespace nashd {

// Whether it names a physical unit or a currency, as "EUR/MWh" and "in kW" do.
bool IsUnit(absl::string_view text);

// A number as it may be written in a table: with either decimal mark, with a
// unit before or after it, and if negative as -0.18, (0.18) or 0.18-.
struct WrittenNumber {
  // Nothing if the cell is no number with either mark.
  static std::optional<WrittenNumber> Of(const std::string& cell);

  // Its value with each mark, if it is a number with that. The other mark may
  // group thousands.
  std::optional<double> with_point, with_comma;
  std::string unit;
};

// Which decimal marks some cells need.
struct DecimalMarks {
  void Add(const WrittenNumber& number) {
    point = point || !number.with_comma;
    comma = comma || !number.with_point;
  }
  // Nothing if these marks leave that open.
  std::optional<double> ValueOf(const WrittenNumber& number) const;

  bool point = false, comma = false;
};

}  // namespace nashd

#endif  // AGENT_FILE_WRITTEN_NUMBER_H_
