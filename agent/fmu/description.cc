#include "agent/fmu/description.h"

#include <algorithm>
#include <map>
#include <pugixml.hpp>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "agent/base/text.h"
#include "agent/fmu/archive.h"

namespace nashd {
namespace {

constexpr size_t kMaxDescriptionBytes = 256 << 20;
#ifdef __aarch64__
constexpr char kPlatform[] = "aarch64-linux";
#else
constexpr char kPlatform[] = "x86_64-linux";
#endif
// FMI 2 names no processor.
constexpr char kOlderPlatform[] = "linux64";

absl::StatusOr<std::string> FindLibrary(const Archive& archive,
                                        const std::string& identifier) {
  for (const char* platform : {kPlatform, kOlderPlatform}) {
    const std::string path =
        absl::StrCat("binaries/", platform, "/", identifier, ".so");
    if (archive.Has(path)) return path;
  }
  std::set<std::string> platforms;
  for (const std::string& name : archive.names()) {
    const std::vector<std::string> parts = absl::StrSplit(name, '/');
    if (parts.size() > 2 && parts[0] == "binaries" && !parts.back().empty())
      platforms.insert(Printable(parts[1], 40));
  }
  if (platforms.contains(kPlatform) || platforms.contains(kOlderPlatform))
    return BadInput("its binaries lack ", Printable(identifier, 200), ".so");
  const bool is_for_windows =
      std::ranges::all_of(platforms, [](const auto& platform) {
        return platform.starts_with("win") || platform.ends_with("windows");
      });
  return BadInput(
      platforms.empty()
          ? "it has no binaries"
          : absl::StrCat(
                "it was exported ",
                is_for_windows ? "for Windows only" : "for other machines",
                " (", ShortList({platforms.begin(), platforms.end()}), ")"),
      "; export it with binaries for 64-bit Linux (", kPlatform, ")");
}

std::map<std::string, std::string> UnitsOfTypes(const pugi::xml_node& root) {
  std::map<std::string, std::string> units;
  for (const pugi::xml_node& type : root.child("TypeDefinitions")) {
    units[type.attribute("name").value()] = type.attribute("unit").as_string(
        type.child("Real").attribute("unit").value());
  }
  return units;
}

// FMI 2 has the type as a child of the variable, and FMI 3 as its own name.
void AddVariable(const pugi::xml_node& node,
                 const std::map<std::string, std::string>& units_of_types,
                 Description& description) {
  const bool is_older = description.experiment.version == 2;
  const pugi::xml_node typed =
      is_older ? node.find_child([](const pugi::xml_node& child) {
        return child.type() == pugi::node_element &&
               child.name() != std::string("Annotations");
      })
               : node;
  Description::Variable variable{
      .port = {.name = node.attribute("name").value(),
               .reference = node.attribute("valueReference").as_uint(),
               .type = typed.name()},
      .causality = node.attribute("causality").as_string("local"),
      .variability = node.attribute("variability").value(),
      .initial = node.attribute("initial").value(),
      .start = typed.attribute("start").as_string(
          typed.child("Start").attribute("value").value()),
      .unit = typed.attribute("unit").value(),
      .is_array = !node.child("Dimension").empty()};
  if (const auto declared =
          units_of_types.find(typed.attribute("declaredType").value());
      variable.unit.empty() && declared != units_of_types.end())
    variable.unit = declared->second;
  if (variable.causality == "input")
    variable.port.mode = Port::Mode::kInitialization;
  if (variable.causality == "structuralParameter")
    variable.port.mode = Port::Mode::kConfiguration;
  if (variable.port.type == "Enumeration")
    variable.port.type = is_older ? "Integer" : "Int64";
  description.variables.push_back(variable);
  for (const pugi::xml_node& alias : node.children("Alias")) {
    variable.port.name = alias.attribute("name").value();
    description.variables.push_back(variable);
  }
}

}  // namespace

bool Description::Variable::Suits(Use use) const {
  if (is_array || port.type == "Binary" || port.type == "Clock" ||
      (port.type == "String" && use != Use::kSetting))
    return false;
  switch (use) {
    case Use::kSetting:
      return causality == "parameter" ||
             port.mode != Port::Mode::kInstantiated ||
             (variability != "constant" && initial != "calculated" &&
              !start.empty());
    case Use::kInput:
      return causality == "input" ||
             (causality == "parameter" && variability == "tunable");
    default:
      return true;
  }
}

absl::StatusOr<Description> Description::Read(const std::string& path) {
  ASSIGN_OR_RETURN(Archive archive, Archive::Open(path));
  ASSIGN_OR_RETURN(std::string text,
                   archive.Read("modelDescription.xml", kMaxDescriptionBytes));
  pugi::xml_document document;
  if (const auto parsed =
          document.load_buffer_inplace(text.data(), text.size());
      !parsed) {
    return BadInput("its modelDescription.xml is damaged: ",
                    parsed.description());
  }
  const pugi::xml_node root = document.child("fmiModelDescription");
  const std::string version = root.attribute("fmiVersion").value();
  if (!version.starts_with("2.") && !version.starts_with("3.")) {
    return BadInput("its FMI version is '", Printable(version, 20),
                    "'; export it for FMI 2 or 3");
  }
  const pugi::xml_node interface = root.child("CoSimulation");
  if (interface.empty()) {
    return BadInput(
        "it is a ",
        root.child("ScheduledExecution").empty() ? "Model Exchange"
                                                 : "Scheduled Execution",
        " FMU, which has no solver of its own; export it for Co-Simulation");
  }
  Description description{.tool = root.attribute("generationTool").value()};
  Experiment& experiment = description.experiment;
  experiment.version = version[0] - '0';
  experiment.token =
      root.attribute(experiment.version == 2 ? "guid" : "instantiationToken")
          .value();
  experiment.identifier = interface.attribute("modelIdentifier").value();
  experiment.start =
      root.child("DefaultExperiment").attribute("startTime").as_double();
  ASSIGN_OR_RETURN(experiment.library,
                   FindLibrary(archive, experiment.identifier));
  experiment.has_resources = std::ranges::any_of(
      archive.names(),
      [](const std::string& name) { return name.starts_with("resources/"); });
  description.fixed_step =
      interface.attribute("fixedInternalStepSize").as_double();
  const auto units_of_types = UnitsOfTypes(root);
  for (const pugi::xml_node& node : root.child("ModelVariables"))
    AddVariable(node, units_of_types, description);
  return description;
}

std::string Description::WithNames(const std::string& text) const {
  if (experiment.version != 2 || !absl::StrContains(text, '#')) return text;
  // Of aliases, the first stays.
  std::map<std::string, std::string> names = {{"##", "#"}};
  for (const Variable& variable : variables) {
    const Port& port = variable.port;
    names.emplace(
        absl::StrCat("#", absl::AsciiStrToLower(port.type.substr(0, 1)),
                     port.reference, "#"),
        port.name);
  }
  return absl::StrReplaceAll(text, names);
}

absl::StatusOr<Port> Description::Find(const std::string& name, Use use) const {
  const auto found = std::ranges::find_if(
      variables,
      [&](const Variable& variable) { return variable.port.name == name; });
  if (found != variables.end() && found->Suits(use)) return found->port;
  std::vector<std::string> choices;
  std::string guess;
  for (const Variable& variable : variables) {
    if (!variable.Suits(use)) continue;
    choices.push_back(Printable(variable.port.name, 200));
    // People leave out the components that a variable sits in.
    if (guess.empty() && absl::EndsWithIgnoreCase(choices.back(), "." + name))
      guess = absl::StrCat("; did you mean '", choices.back(), "'?");
  }
  const std::string quoted = absl::StrCat("'", Printable(name, 200), "'");
  const std::string listed = choices.empty()
                                 ? "; it has none that would do here"
                                 : "; use one of " + ShortList(choices);
  if (found == variables.end()) {
    if (guess.empty()) guess = DidYouMean(name, choices);
    return BadInput("the model has no variable ", quoted,
                    guess.empty() ? listed : guess);
  }
  if (!found->Suits(Use::kOutput) && !found->Suits(Use::kSetting)) {
    return BadInput(quoted, " is ",
                    found->is_array ? "an array" : "a " + found->port.type,
                    "; export it as single numbers");
  }
  return BadInput(
      quoted,
      found->port.type == "String" ? " is text"
      : use == Use::kInput         ? " is not an input of the model"
                                   : " is fixed or calculated by the model",
      found->Suits(Use::kSetting) ? ", so it belongs under 'set'" : listed);
}

}  // namespace nashd
