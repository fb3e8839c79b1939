#include "agent/file/parameter_section.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "absl/strings/str_replace.h"
#include "agent/base/file.h"
#include "agent/game/variable.h"

namespace nashd {
namespace {

constexpr size_t kMaxParameters = 1000;
// In all players' lists together.
constexpr size_t kMaxListed = 20'000'000;
// Parameters that no formula names only serve to suggest a spelling, which is
// not worth their memory in a large family.
constexpr size_t kMostUnused = 100'000;

absl::Status ReadWhere(const Field& field, Table::Selection& selection) {
  if (!field.is_map())
    return field.Fault("name a column and its value, as in {register: In}");
  ASSIGN_OR_RETURN(const auto entries, field.Entries());
  for (const auto& [column, wanted] : entries) {
    ASSIGN_OR_RETURN(const std::vector<Field> values,
                     wanted.is_list() ? wanted.Items() : std::vector{wanted});
    if (values.empty()) return wanted.Fault("name at least one value");
    for (const Field& value : values) {
      ASSIGN_OR_RETURN(selection.where[column].emplace_back(), value.Text());
    }
  }
  return absl::OkStatus();
}

}  // namespace

std::string ForMember(const std::string& text, Member member) {
  if (!member) return text;
  return absl::StrReplaceAll(text, {{"{i}", absl::StrCat(*member)}});
}

ParameterReader::ParameterReader(const std::string& path)
    : folder_(std::filesystem::path(path).parent_path()) {}

absl::Status ParameterReader::ReadColumn(const Field& field, Source& source) {
  ASSIGN_OR_RETURN(const Fields fields,
                   field.Keys({"csv", "column", "first_row", "rows", "where",
                               "decimal", "time"},
                              2));
  source.field = field;
  source.parameter.set_is_column(true);
  ASSIGN_OR_RETURN(source.csv, fields.at("csv").Text());
  ASSIGN_OR_RETURN(source.selection.column, fields.at("column").Text());
  if (const Field* first = Find(fields, "first_row")) {
    ASSIGN_OR_RETURN(source.selection.first_row,
                     first->Count(1, Table::kMaxBytes));
  }
  if (const Field* rows = Find(fields, "rows")) {
    ASSIGN_OR_RETURN(source.selection.rows, rows->Count(1, Table::kMaxRows));
  }
  if (const Field* where = Find(fields, "where"))
    RETURN_IF_ERROR(ReadWhere(*where, source.selection));
  if (const Field* decimal = Find(fields, "decimal")) {
    const std::string mark = decimal->Text().value_or("");
    if (mark != "." && mark != ",")
      return decimal->Fault(R"(write "," or ".", with the quotes)");
    source.selection.decimal = mark[0];
  }
  if (const Field* time = Find(fields, "time")) {
    RETURN_IF_ERROR(time->Keyword({"none"}).status());
    source.selection.ignores_times = true;
  }
  return absl::OkStatus();
}

absl::Status ParameterReader::ReadSources(const Field& field,
                                          Sources& sources) {
  ASSIGN_OR_RETURN(const auto entries, field.Entries());
  if (entries.size() > kMaxParameters)
    return field.Fault("there are more than the limit of ", kMaxParameters);
  for (const auto& [name, value] : entries) {
    Source& source = sources[name] = {.written = InFormulas(name)};
    source.parameter.set_name(name);
    if (value.is_map()) {
      RETURN_IF_ERROR(ReadColumn(value, source));
      continue;
    }
    ASSIGN_OR_RETURN(const std::vector<double> numbers, value.Numbers());
    if (!value.is_list()) {
      source.parameter.set_value(numbers[0]);
      continue;
    }
    if (numbers.size() > Table::kMaxRows)
      return value.Fault("the list is longer than the limit of ",
                         Table::kMaxRows);
    source.field = value;
    source.parameter.mutable_values()->Add(numbers.begin(), numbers.end());
  }
  return absl::OkStatus();
}

absl::Status ParameterReader::ReadShared(const Field& field) {
  return ReadSources(field, shared_);
}

absl::StatusOr<std::vector<double>> ParameterReader::Load(const Source& source,
                                                          Member member) {
  const std::string path =
      std::filesystem::path(folder_) / ForMember(source.csv, member);
  Table::Selection selection = source.selection;
  selection.column = ForMember(selection.column, member);
  for (auto& [column, values] : selection.where) {
    for (std::string& value : values) value = ForMember(value, member);
  }
  const std::pair key(path, selection);
  if (const auto known = columns_.find(key); known != columns_.end())
    return known->second;
  if (!tables_.contains(path)) {
    ASSIGN_OR_RETURN(std::string bytes, ReadFile(path, Table::kMaxBytes));
    ASSIGN_OR_RETURN(Table table, Table::Parse(std::move(bytes), path));
    tables_.emplace(path, std::move(table));
  }
  ASSIGN_OR_RETURN(std::vector<double> values,
                   tables_.at(path).Read(selection));
  return columns_[key] = std::move(values);
}

absl::StatusOr<std::vector<local::Cost::Parameter>> ParameterReader::For(
    const std::vector<Syntax>& formulas, const Field* own, Member member) {
  Sources overrides;
  if (own != nullptr) RETURN_IF_ERROR(ReadSources(*own, overrides));
  const std::set<std::string> stems = StemsIn(formulas);
  const auto is_named = [&](const Source& source) {
    return stems.contains(source.written);
  };
  if (member) {
    local::Cost::Parameter& index =
        (overrides["i"] = {.written = "i"}).parameter;
    index.set_name("i");
    index.set_value(*member);
  }
  std::map<std::string, const Source*> sources;
  for (const Sources* level : {&shared_, &overrides}) {
    for (const auto& [name, source] : *level) {
      if (unused_ < kMostUnused || is_named(source)) sources[name] = &source;
    }
  }
  std::vector<local::Cost::Parameter> parameters;
  for (const auto& entry : sources) {
    const Source& source = *entry.second;
    local::Cost::Parameter& parameter = parameters.emplace_back();
    parameter.set_name(entry.first);
    if (!is_named(source)) {
      ++unused_;
      if (source.field) continue;
    }
    parameter = source.parameter;
    if (parameter.is_column()) {
      const absl::StatusOr<std::vector<double>> values = Load(source, member);
      if (!values.ok()) return source.field->Fault(values.status().message());
      parameter.mutable_values()->Add(values->begin(), values->end());
    }
    numbers_ += parameter.values_size();
    if (numbers_ > kMaxListed && source.field) {
      return source.field->Fault(
          "all players' lists together exceed the limit of ", kMaxListed,
          " numbers");
    }
  }
  return parameters;
}

std::vector<std::string> ParameterReader::TablePaths() const {
  std::vector<std::string> paths;
  paths.reserve(tables_.size());
  for (const auto& [path, table] : tables_) paths.push_back(path);
  return paths;
}

}  // namespace nashd
