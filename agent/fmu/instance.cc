#include "agent/fmu/instance.h"

#include <cmath>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <limits>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"

namespace nashd {
namespace {

constexpr int kWarning = 1, kDiscard = 2;
constexpr int kCoSimulation = 1;

void LogOlder(void* /*environment*/, const char* /*instance*/, int /*status*/,
              const char* /*category*/, const char* format, ...) {
  if (format == nullptr) return;
  va_list arguments;
  va_start(arguments, format);
  vfprintf(stderr, format, arguments);
  va_end(arguments);
  fputc('\n', stderr);
}

void LogNewer(void* /*environment*/, int /*status*/, const char* /*category*/,
              const char* message) {
  if (message != nullptr) fprintf(stderr, "%s\n", message);
}

// The layout of fmi2CallbackFunctions.
struct Callbacks {
  decltype(&LogOlder) log = LogOlder;
  void* (*allocate)(size_t, size_t) = calloc;
  void (*release)(void*) = free;
  void (*step_finished)(void*, int) = nullptr;
  void* environment = nullptr;
};
constexpr Callbacks kCallbacks;

std::string FileUri(const std::string& path) {
  std::string uri = "file://";
  for (const char c : path) {
    uri += absl::ascii_isalnum(c) || absl::StrContains("/-._~", c)
               ? std::string(1, c)
               : absl::StrFormat("%%%02X", static_cast<unsigned char>(c));
  }
  return uri;
}

// Calls `use` with a zero of the C type that the port has.
template <typename Use>
absl::Status WithZero(const Port& port, bool is_older, Use use) {
  const std::string& type = port.type;
  if (type == "Real" || type == "Float64") return use(double{});
  if (type == "Float32") return use(float{});
  if (type == "Boolean") return is_older ? use(int{}) : use(bool{});
  if (type == "Integer" || type == "Int32") return use(int32_t{});
  if (type == "Int8") return use(int8_t{});
  if (type == "Int16") return use(int16_t{});
  if (type == "Int64") return use(int64_t{});
  if (type == "UInt8") return use(uint8_t{});
  if (type == "UInt16") return use(uint16_t{});
  if (type == "UInt32") return use(uint32_t{});
  if (type == "UInt64") return use(uint64_t{});
  return Failure("'", port.name, "' has the unknown type ", type);
}

template <typename Value>
bool CanHold(double number) {
  using Limits = std::numeric_limits<Value>;
  return !Limits::is_integer || (number == std::floor(number) &&
                                 number >= static_cast<double>(Limits::min()) &&
                                 number < std::ldexp(1, Limits::digits));
}

}  // namespace

Instance::Instance(const Library& library, const Experiment& experiment,
                   const std::string& folder)
    : library_(library),
      experiment_(experiment),
      resources_(is_older() ? FileUri(folder + "/resources")
                            : folder + "/resources/"),
      substep_(experiment.step / experiment.substeps),
      time_(experiment.start) {}

template <typename Result, typename... Arguments>
absl::StatusOr<Result> Instance::Invoke(const std::string& name,
                                        Arguments... arguments) {
  const std::string symbol = absl::StrCat("fmi", experiment_.version, name);
  void* function = library_.Find(symbol);
  if (function == nullptr) return Failure("the model lacks ", symbol);
  return reinterpret_cast<Result (*)(Arguments...)>(function)(arguments...);
}

template <typename... Arguments>
absl::Status Instance::Call(const std::string& name, Arguments... arguments) {
  ASSIGN_OR_RETURN(const int status,
                   Invoke<int>(name, component_, arguments...));
  if (status <= kWarning) return absl::OkStatus();
  return absl::AbortedError(absl::StrCat(
      "fmi", experiment_.version, name,
      status == kDiscard ? " was discarded" : " failed", " at ", time_, " s"));
}

template <typename Value>
absl::Status Instance::Transfer(const char* verb, const Port& port,
                                Value& value) {
  const size_t one = 1;
  return Within(
      "'" + port.name + "'",
      is_older() ? Call(verb + port.type, &port.reference, one, &value)
                 : Call(verb + port.type, &port.reference, one, &value, one));
}

Instance::~Instance() {
  if (component_ == nullptr) return;
  // Some models end helpers or remove files of theirs here.
  if (has_finished_) Call("Terminate").IgnoreError();
  if (void* release = library_.Find(
          absl::StrCat("fmi", experiment_.version, "FreeInstance")))
    reinterpret_cast<void (*)(void*)>(release)(component_);
}

absl::Status Instance::Instantiate() {
  const char *name = experiment_.identifier.c_str(),
             *token = experiment_.token.c_str(),
             *resources = resources_.c_str();
  void* const none = nullptr;
  ASSIGN_OR_RETURN(
      component_, is_older()
                      ? Invoke<void*>("Instantiate", name, kCoSimulation, token,
                                      resources, &kCallbacks, 0, 0)
                      : Invoke<void*>("InstantiateCoSimulation", name, token,
                                      resources, false, false, false, false,
                                      none, size_t{0}, none, &LogNewer, none));
  return component_ != nullptr
             ? absl::OkStatus()
             : Failure("the model refuses to be instantiated");
}

absl::Status Instance::Set(const Port& port, double number) {
  if (const char* text = port.text.c_str(); port.type == "String")
    return Transfer("Set", port, text);
  if (port.type == "Boolean") number = number != 0 ? 1 : 0;
  return WithZero(port, is_older(), [&](auto value) {
    if (!CanHold<decltype(value)>(number))
      return Failure("'", port.name, "' is an ", port.type,
                     ", which cannot be ", number);
    value = static_cast<decltype(value)>(number);
    return Transfer("Set", port, value);
  });
}

absl::Status Instance::SetInputs(absl::Span<const double> values, int step) {
  size_t place = experiment_.settings.size() + step;
  for (const Port& port : experiment_.inputs) {
    RETURN_IF_ERROR(Set(port, values[place]));
    place += experiment_.steps;
  }
  return absl::OkStatus();
}

absl::StatusOr<double> Instance::Get(const Port& port) {
  double number = 0;
  RETURN_IF_ERROR(WithZero(port, is_older(), [&](auto value) {
    absl::Status got = Transfer("Get", port, value);
    number = static_cast<double>(value);
    return got;
  }));
  return number;
}

absl::Status Instance::Initialize(absl::Span<const double> values) {
  const auto set_all = [&](bool are_inputs) {
    for (size_t k = 0; k < experiment_.settings.size(); ++k) {
      if (experiment_.settings[k].is_input == are_inputs)
        RETURN_IF_ERROR(Set(experiment_.settings[k], values[k]));
    }
    return absl::OkStatus();
  };
  // Rounded as the steps will be, so that the last does not overshoot.
  double stop = time_;
  for (int k = 0; k < experiment_.steps * experiment_.substeps; ++k)
    stop += substep_;
  if (is_older())
    RETURN_IF_ERROR(Call("SetupExperiment", 0, 0.0, time_, 1, stop));
  RETURN_IF_ERROR(set_all(false));
  RETURN_IF_ERROR(is_older() ? Call("EnterInitializationMode")
                             : Call("EnterInitializationMode", false, 0.0,
                                    time_, true, stop));
  RETURN_IF_ERROR(set_all(true));
  RETURN_IF_ERROR(SetInputs(values, 0));
  return Call("ExitInitializationMode");
}

absl::Status Instance::Advance(bool is_last) {
  bool has_event = false, wants_end = false, is_early = false;
  double reached = 0;
  RETURN_IF_ERROR(is_older() ? Call("DoStep", time_, substep_, 1)
                             : Call("DoStep", time_, substep_, true, &has_event,
                                    &wants_end, &is_early, &reached));
  time_ += substep_;
  if (wants_end && (!is_last || reached < time_ - 1e-6 * substep_))
    return absl::AbortedError(
        absl::StrCat("the model ended the simulation at ", reached, " s"));
  return absl::OkStatus();
}

absl::StatusOr<std::vector<double>> Instance::Simulate(
    absl::Span<const double> values) {
  RETURN_IF_ERROR(Instantiate());
  RETURN_IF_ERROR(Initialize(values));
  const int steps = experiment_.steps, substeps = experiment_.substeps;
  std::vector<double> outputs(experiment_.outputs.size() * steps);
  for (int step = 0; step < steps; ++step) {
    if (step > 0) RETURN_IF_ERROR(SetInputs(values, step));
    for (int k = 0; k < substeps; ++k)
      RETURN_IF_ERROR(Advance(step + 1 == steps && k + 1 == substeps));
    for (size_t k = 0; k < experiment_.outputs.size(); ++k) {
      ASSIGN_OR_RETURN(outputs[k * steps + step], Get(experiment_.outputs[k]));
    }
  }
  has_finished_ = true;
  return outputs;
}

}  // namespace nashd
