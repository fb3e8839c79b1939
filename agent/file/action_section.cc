#include "agent/file/action_section.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "agent/file/sections.h"
#include "agent/formula/formula.h"
#include "agent/game/build_parts.h"
#include "agent/game/private_formulas.h"

namespace nashd {
namespace {

constexpr size_t kMaxParts = 50, kMaxPlanSize = 20'000;

std::vector<Field> ItemsOf(const Field& field) {
  return field.is_list() ? field.Items().value_or(std::vector<Field>())
                         : std::vector{field};
}

bool SuitsAPart(const std::string& name) {
  return !name.empty() && name.size() <= 64 && !absl::ascii_isdigit(name[0]) &&
         std::ranges::all_of(name, [](char c) {
           return absl::ascii_isalnum(c) || c == '_' || !absl::ascii_isascii(c);
         });
}

// What else formulas know by this name, or "".
std::string OtherMeaningOf(const std::string& name, const local::Cost& cost) {
  if (absl::EqualsIgnoreCase(name, "x")) return "the player's action";
  if (absl::EqualsIgnoreCase(name, "total")) return "the sum of all actions";
  for (const local::Cost::Parameter& parameter : cost.parameters()) {
    if (InFormulas(parameter.name()) == name) return "a parameter";
  }
  for (const local::Cost::Fmu::Binding& output : cost.fmu().outputs()) {
    if (output.name() == name) return "an output of the model";
  }
  return "";
}

absl::StatusOr<v1::ActionSet> SetOf(
    std::map<std::string, std::vector<double>> values, const Fields& fields,
    std::optional<size_t> size) {
  v1::ActionSet set;
  if (const auto sum = values.extract("sum")) {
    if (!size)
      return fields.at("sum").Fault("only a vector has a sum; add 'size'");
    set.set_sum(sum.mapped()[0]);
  }
  set.set_is_vector(size.has_value());
  for (auto& [name, list] : values) list.resize(size.value_or(1), list[0]);
  set.mutable_min()->Add(values["min"].begin(), values["min"].end());
  set.mutable_max()->Add(values["max"].begin(), values["max"].end());
  set.mutable_start()->Add(values["start"].begin(), values["start"].end());
  return set;
}

}  // namespace

absl::StatusOr<ActionReader> ActionReader::Open(const Field& field,
                                                const std::string& key,
                                                Member member, GameFile& file) {
  ActionReader reader(member, file);
  const std::vector<std::string> known = {"min", "max",         "start", "size",
                                          "sum", "constraints", "parts", "net"};
  ASSIGN_OR_RETURN(reader.fields_, ReadKeys(field, key, known, 0, file));
  reader.NoteFormulas(reader.fields_);
  if (const Field* parts = Find(reader.fields_, "parts")) {
    RETURN_IF_ERROR(reader.OpenParts(*parts));
  } else if (const Field* net = Find(reader.fields_, "net")) {
    return net->Fault("a net is made of 'parts'; add those");
  } else {
    RETURN_IF_ERROR(field.Keys(known, 2).status());
  }
  return reader;
}

absl::Status ActionReader::OpenParts(const Field& field) {
  if (const Field* start = Find(fields_, "start"))
    return start->Fault(
        "the net's start follows from the parts'; give it to those");
  ASSIGN_OR_RETURN(const auto entries, field.Entries());
  if (entries.empty() || entries.size() > kMaxParts)
    return field.Fault("name 1 to ", kMaxParts,
                       " parts, as in {car: {min: 0, max: 7}}");
  for (const auto& [name, part] : entries) {
    if (!SuitsAPart(name)) {
      return part.Fault(
          "formulas must be able to name a part; use up to 64 letters, digits "
          "and "
          "'_', starting with a letter");
    }
    ASSIGN_OR_RETURN(
        Fields fields,
        part.Keys({"min", "max", "start", "size", "sum", "constraints"}, 2));
    NoteFormulas(fields);
    parts_.push_back({name, part, std::move(fields)});
  }
  return absl::OkStatus();
}

std::string ActionReader::OriginOf(const Field& field) const {
  return absl::StrCat(file_->path, ":", field.line());
}

// What is neither number nor formula is refused as a number, unless it is
// plainly meant for a formula.
std::optional<Syntax> ActionReader::FormulaIn(const Field& field) const {
  const absl::Status as_number = field.Number().status();
  const absl::StatusOr<std::string> text = field.Text();
  if (as_number.ok() || !text.ok() ||
      absl::StrContains(as_number.message(), "is not finite"))
    return std::nullopt;
  absl::StatusOr<Syntax> syntax = Syntax::Parse(ForMember(*text, member_));
  return syntax.ok() ? std::optional(*std::move(syntax)) : std::nullopt;
}

void ActionReader::NoteFormulas(const Fields& fields) {
  for (const char* key : {"min", "max", "start", "sum"}) {
    if (!fields.contains(key)) continue;
    for (const Field& item : ItemsOf(fields.at(key))) {
      if (auto syntax = FormulaIn(item))
        formulas_.push_back(*std::move(syntax));
    }
  }
}

absl::Status ActionReader::ReadConstraints(const Fields& fields,
                                           local::Cost& cost) const {
  const Field* field = Find(fields, "constraints");
  if (field == nullptr) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::vector<Field> items,
                   field->is_list() ? field->Items() : std::vector{*field});
  for (const Field& item : items) {
    ASSIGN_OR_RETURN(const std::string formula, item.Text());
    local::Cost::Constraint& constraint = *cost.add_constraints();
    constraint.set_formula(ForMember(formula, member_));
    constraint.set_origin(OriginOf(item));
    if (&fields == &fields_) continue;
    const Syntax syntax =
        Syntax::Parse(constraint.formula()).value_or(Syntax());
    if (StemsIn({syntax}).contains("x"))
      return item.Fault(
          "x is the net of all parts; call this part by its name");
  }
  return absl::OkStatus();
}

absl::Status ActionReader::ReadFormulas(local::Cost& cost) const {
  for (const Part& part : parts_)
    RETURN_IF_ERROR(ReadConstraints(part.fields, cost));
  if (const Field* net = Find(fields_, "net")) {
    ASSIGN_OR_RETURN(const std::string formula, net->Text());
    cost.mutable_net()->set_formula(ForMember(formula, member_));
    cost.mutable_net()->set_origin(OriginOf(*net));
  }
  return ReadConstraints(fields_, cost);
}

absl::StatusOr<std::vector<double>> ActionReader::Evaluate(
    const Field& field, const ParameterMap& parameters,
    std::optional<size_t>& size) const {
  const std::vector<Field> items = ItemsOf(field);
  if (items.empty()) return field.Numbers();
  std::vector<double> values;
  for (const Field& item : items) {
    const std::optional<Syntax> syntax = FormulaIn(item);
    if (!syntax) {
      const std::string text = item.Text().value_or("");
      if (text.find_first_of("*(") != std::string::npos)
        return item.Fault(
            Syntax::Parse(ForMember(text, member_)).status().message());
      ASSIGN_OR_RETURN(values.emplace_back(), item.Number());
      continue;
    }
    std::vector<Variable> variables;
    const Scope scope{.parameters = parameters};
    const absl::StatusOr<Formula> formula =
        (field.is_list() ? Formula::Compile : Formula::CompileVector)(
            *syntax, Variable::Lookup(*syntax, scope, variables));
    if (!formula.ok())
      return item.Fault("this is not a number, and as a formula: ",
                        formula.status().message());
    values.insert(values.end(), formula->Result().begin(),
                  formula->Result().end());
  }
  if (!field.is_list() && values.size() == 1) return values;
  if (size.value_or(values.size()) != values.size()) {
    return field.is_list()
               ? field.Fault("the list has ", values.size(),
                             " entries, but the action has ", *size,
                             " components; check for a decimal comma")
               : field.Fault("this has ", values.size(),
                             " components, but the action has ", *size);
  }
  size = values.size();
  return values;
}

absl::StatusOr<ActionReader::Values> ActionReader::ReadValues(
    const Fields& fields, const ParameterMap& parameters,
    std::optional<size_t>& size) const {
  if (const Field* given = Find(fields, "size")) {
    ASSIGN_OR_RETURN(const size_t own, given->Count(1, kMaxActionSize));
    if (size.value_or(own) != own)
      return given->Fault("this is ", own, ", but the action has ", *size,
                          " components, as each part must");
    size = own;
  }
  Values values;
  for (const char* name : {"min", "max", "start"}) {
    if (const Field* given = Find(fields, name)) {
      ASSIGN_OR_RETURN(values[name], Evaluate(*given, parameters, size));
    }
  }
  if (const Field* given = Find(fields, "sum")) {
    std::optional<size_t> length;
    ASSIGN_OR_RETURN(values["sum"], Evaluate(*given, parameters, length));
    if (length)
      return given->Fault("this must be one number, but has ", *length,
                          " components");
  }
  return values;
}

absl::Status ActionReader::Narrow(const ActionSet& implied,
                                  v1::ActionSet& action) const {
  if (action.min().empty())
    action.mutable_min()->Resize(implied.size(), -HUGE_VAL);
  if (action.max().empty())
    action.mutable_max()->Resize(implied.size(), HUGE_VAL);
  for (int j = 0; j < implied.size(); ++j) {
    const bool is_too_high = action.min(j) > implied.max[j];
    if (is_too_high || action.max(j) < implied.min[j]) {
      return fields_.at(is_too_high ? "min" : "max")
          .Fault(
              "this leaves no plan, since the parts' bounds keep the net from ",
              implied.min[j], " to ", implied.max[j],
              action.is_vector() ? absl::StrCat(" in component ", j + 1) : "");
    }
    action.set_min(j, std::max(action.min(j), implied.min[j]));
    action.set_max(j, std::min(action.max(j), implied.max[j]));
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::ActionSet> ActionReader::ReadSet(const std::string& player,
                                                    local::Cost& cost) const {
  const ParameterMap parameters = ParametersOf(cost);
  std::optional<size_t> size;
  ASSIGN_OR_RETURN(Values own, ReadValues(fields_, parameters, size));
  std::vector<Values> of_parts;
  for (const Part& part : parts_) {
    if (const std::string other = OtherMeaningOf(part.name, cost);
        !other.empty())
      return part.field.Fault("'", part.name, "' is ", other,
                              " already; rename the part");
    ASSIGN_OR_RETURN(of_parts.emplace_back(),
                     ReadValues(part.fields, parameters, size));
  }
  ASSIGN_OR_RETURN(v1::ActionSet action, SetOf(std::move(own), fields_, size));
  if (parts_.empty()) return action;
  if (parts_.size() * size.value_or(1) > kMaxPlanSize)
    return fields_.at("parts").Fault(
        "together they have more than the limit of ", kMaxPlanSize,
        " components");
  for (size_t k = 0; k < parts_.size(); ++k) {
    local::Cost::Part& part = *cost.add_parts();
    part.set_name(parts_[k].name);
    part.set_origin(OriginOf(parts_[k].field));
    ASSIGN_OR_RETURN(*part.mutable_set(),
                     SetOf(std::move(of_parts[k]), parts_[k].fields, size));
  }
  const absl::StatusOr<BuiltParts> built = BuildParts(player, cost);
  // As a field's faults are, it is without the path.
  if (!built.ok())
    return BadInput(built.status().message().substr(file_->path.size() + 1));
  RETURN_IF_ERROR(Narrow(built->parts.actions, action));
  return action;
}

}  // namespace nashd
