#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "agent/base/text.h"
#include "agent/file/sections.h"
#include "agent/game/fault.h"
#include "agent/game/variable.h"

namespace nashd {
namespace {

// In all limits together. A short range stands for many names.
constexpr size_t kMaxPlayersInLimits = 1'000'000;

// Spells out the families and ranges under the limits' `players`. Whether the
// names are those of players is for BuildGame to say.
class GroupReader {
 public:
  // `players` is the game's list, which must have been read without a fault.
  absl::Status FindFamilies(const Field& players) {
    ASSIGN_OR_RETURN(const std::vector<Field> items, players.Items());
    for (const Field& item : items) {
      ASSIGN_OR_RETURN(const auto entries, item.Entries());
      std::string name;
      int count = 0;
      for (const auto& [key, value] : entries) {
        if (absl::EqualsIgnoreCase(key, "name")) {
          ASSIGN_OR_RETURN(name, value.Text());
        } else if (absl::EqualsIgnoreCase(key, "count")) {
          ASSIGN_OR_RETURN(count, value.Count(1, kMaxPlayers));
        }
      }
      if (count > 0) families_[name] = count;
    }
    return absl::OkStatus();
  }

  absl::Status Read(const Field& field, v1::Limit& limit) {
    ASSIGN_OR_RETURN(const std::vector<Field> items,
                     field.is_list() ? field.Items() : std::vector{field});
    if (items.empty())
      return field.Fault("the list is empty; leave it out to sum all players");
    for (const Field& item : items) {
      ASSIGN_OR_RETURN(const std::string text, item.Text());
      ASSIGN_OR_RETURN(std::vector<std::string> names,
                       absl::StrContains(text, "{i}") ? Family(item, text)
                       : absl::StrContains(text, '{') ? Range(item, text)
                                                      : std::vector{text});
      named_ += names.size();
      if (named_ > kMaxPlayersInLimits) {
        return item.Fault("the limits together name more than the limit of ",
                          kMaxPlayersInLimits, " players");
      }
      for (std::string& name : names) limit.add_players(std::move(name));
    }
    return absl::OkStatus();
  }

 private:
  using Names = absl::StatusOr<std::vector<std::string>>;

  Names Family(const Field& item, const std::string& text) const {
    const auto family = families_.find(text);
    std::vector<std::string> names;
    if (family == families_.end()) {
      for (const auto& [name, count] : families_) names.push_back(name);
      const std::string guess = DidYouMean(text, names);
      return item.Fault("there is no family '", Printable(text, 80), "'",
                        guess.empty() ? "; for players that are listed one by "
                                        "one, give a range, as in "
                                        "\"home{1..20}\""
                                      : guess);
    }
    for (int i = 1; i <= family->second; ++i)
      names.push_back(ForMember(text, i));
    return names;
  }

  static Names Range(const Field& item, const std::string& text) {
    // That of a player's name, with room for the two numbers.
    constexpr size_t kLongestRange = 100;
    const size_t open = text.find('{'), dots = text.find("..", open),
                 close = text.find('}', dots);
    const auto read = [&](size_t from, size_t to, int& number) {
      return absl::SimpleAtoi(text.substr(from, to - from), &number) &&
             number >= 0;
    };
    int first = 0, last = 0;
    if (close == std::string::npos || text.size() > kLongestRange ||
        !read(open + 1, dots, first) || !read(dots + 2, close, last)) {
      return item.Fault("'", Printable(text, 80),
                        "' is neither a family, as in \"home{i}\", nor a "
                        "range, as in \"home{1..20}\"");
    }
    if (last < first || last - first >= kMaxPlayers) {
      return item.Fault("the range '", Printable(text, kLongestRange),
                        "' must count upwards, over at most ", kMaxPlayers,
                        " players");
    }
    const int width =
        text[open + 1] == '0' ? static_cast<int>(dots - open - 1) : 0;
    std::vector<std::string> names;
    for (int64_t i = first; i <= last; ++i) {
      names.push_back(absl::StrFormat("%s%0*d%s", text.substr(0, open), width,
                                      i, text.substr(close + 1)));
    }
    return names;
  }

  // By their names as written: how many members they have.
  std::map<std::string, int> families_;
  size_t named_ = 0;
};

absl::Status ReadNumbers(const Field& field,
                         google::protobuf::RepeatedField<double>& target) {
  ASSIGN_OR_RETURN(const std::vector<double> numbers, field.Numbers());
  target.Add(numbers.begin(), numbers.end());
  return absl::OkStatus();
}

absl::Status ReadTerms(const Fields& fields, v1::Limit& limit) {
  if (const Field* field = Find(fields, "at_most")) {
    ASSIGN_OR_RETURN(const double bound, field->Number());
    limit.add_at_most(bound);
  }
  if (const Field* field = Find(fields, "at_least")) {
    ASSIGN_OR_RETURN(const double bound, field->Number());
    limit.set_at_least(bound);
  }
  ASSIGN_OR_RETURN(const auto terms, fields.at("terms").Entries());
  if (terms.empty())
    return fields.at("terms").Fault("name at least one player");
  for (const auto& [player, weights] : terms) {
    v1::Limit::Term* term = limit.add_terms();
    term->set_player(player);
    RETURN_IF_ERROR(ReadNumbers(weights, *term->mutable_weights()));
  }
  return absl::OkStatus();
}

// The parameters that it names become as public as the limit.
absl::Status ReadFormula(const Field& field, ParameterReader& parameters,
                         v1::Limit& limit) {
  ASSIGN_OR_RETURN(*limit.mutable_constraint(), field.Text());
  const absl::StatusOr<Syntax> syntax = Syntax::Parse(limit.constraint());
  if (!syntax.ok()) return field.Fault(syntax.status().message());
  ASSIGN_OR_RETURN(const std::vector<local::Cost::Parameter> all,
                   parameters.For({*syntax}, nullptr, std::nullopt));
  for (const local::Cost::Parameter& given : all) {
    const bool is_list = !given.values().empty();
    if (!is_list &&
        std::ranges::count(syntax->names, InFormulas(given.name())) == 0)
      continue;
    v1::Limit::Parameter& parameter = *limit.add_parameters();
    parameter.set_name(given.name());
    parameter.set_is_list(is_list);
    *parameter.mutable_values() = given.values();
    if (!is_list) parameter.add_values(given.value());
  }
  return absl::OkStatus();
}

absl::Status ReadLimit(const Field& field, const Fields& fields,
                       ParameterReader& parameters, GroupReader& groups,
                       v1::Limit& limit) {
  ASSIGN_OR_RETURN(*limit.mutable_name(), fields.at("name").Text());
  const Field *totals = Find(fields, "total_at_most"),
              *formula = Find(fields, "constraint");
  const size_t keys = fields.size() - fields.count("players");
  if (totals || formula ? keys != 2 : keys < 3 || !fields.contains("terms")) {
    return field.Fault(
        "give one of 'constraint', 'total_at_most', and 'terms' with 'at_most' "
        "or 'at_least'");
  }
  if (const Field* players = Find(fields, "players")) {
    RETURN_IF_ERROR(groups.Read(*players, limit));
  }
  return totals    ? ReadNumbers(*totals, *limit.mutable_at_most())
         : formula ? ReadFormula(*formula, parameters, limit)
                   : ReadTerms(fields, limit);
}

}  // namespace

absl::Status ReadLimits(const Field& field, const Field& players,
                        ParameterReader& parameters, GameFile& file) {
  GroupReader groups;
  RETURN_IF_ERROR(groups.FindFamilies(players));
  ASSIGN_OR_RETURN(const std::vector<Field> items, field.Items());
  for (const Field& item : items) {
    ASSIGN_OR_RETURN(const Fields fields,
                     ReadKeys(item, ItemKey("limits", file.spec.limits_size()),
                              {"name", "terms", "at_most", "at_least",
                               "total_at_most", "constraint", "players"},
                              1, file));
    RETURN_IF_ERROR(
        ReadLimit(item, fields, parameters, groups, *file.spec.add_limits()));
  }
  return absl::OkStatus();
}

}  // namespace nashd
