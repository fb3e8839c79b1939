#ifndef AGENT_FILE_TABLE_H_
#define AGENT_FILE_TABLE_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "agent/base/status.h"

namespace nashd {

// A CSV file, as people and spreadsheets save one: in any encoding that game
// files may have, with commas, semicolons or tabs, and with a title above the
// header or a row of units below it. Errors are BadInput, and start with the
// name and, where there is one, the line.
class Table {
 public:
  static constexpr size_t kMaxBytes = 16 << 20, kMaxRows = 100'000;

  struct Selection {
    // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the comparison with 0.
    auto operator<=>(const Selection&) const = default;

    std::string column;
    // Among the rows of data that match, from 1. By default all from there on.
    size_t first_row = 1;
    std::optional<size_t> rows;
    // By column, the values of which a row must have one.
    std::map<std::string, std::vector<std::string>> where;
    // '.' or ','. By default the cells must show it.
    std::optional<char> decimal;
    // Otherwise the times of the rows, if they have any, must run evenly on.
    bool ignores_times = false;
  };

  // `name` is for messages.
  static absl::StatusOr<Table> Parse(std::string bytes, std::string name);

  // Fails rather than guess.
  absl::StatusOr<std::vector<double>> Read(const Selection& selection) const;

 private:
  std::string name_, text_;
  // Those that may be meant, likeliest first.
  std::string separators_;
};

}  // namespace nashd

#endif  // AGENT_FILE_TABLE_H_
