#include "agent/fmu/instance.h"

#include <algorithm>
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

constexpr int kWarning = 1, kDiscard = 2, kError = 3, kFatal = 4;
constexpr int kCoSimulation = 1;
// Of fmi2StatusKind.
constexpr int kLastSuccessfulTime = 2, kTerminated = 3;
// Times that differ by less than this part of a substep are the same.
constexpr double kSameTime = 1e-6;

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
  ASSIGN_OR_RETURN(status_, Invoke<int>(name, component_, arguments...));
  if (status_ <= kWarning) return absl::OkStatus();
  return absl::AbortedError(absl::StrCat(
      "fmi", experiment_.version, name,
      status_ == kDiscard ? " was discarded" : " failed", " at ", time_, " s"));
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
  if (is_initialized_ && status_ < kError) Call("Terminate").IgnoreError();
  if (status_ == kFatal) return;
  if (void* release = library_.Find(
          absl::StrCat("fmi", experiment_.version, "FreeInstance")))
    reinterpret_cast<void (*)(void*)>(release)(component_);
}

absl::Status Instance::Instantiate() {
  const char *name = experiment_.identifier.c_str(),
             *token = experiment_.token.c_str(),
             *resources = is_older() || experiment_.has_resources
                              ? resources_.c_str()
                              : nullptr;
  // Or many a model would fail without a word.
  const bool logs = true;
  void* const none = nullptr;
  ASSIGN_OR_RETURN(
      component_, is_older()
                      ? Invoke<void*>("Instantiate", name, kCoSimulation, token,
                                      resources, &kCallbacks, 0, int{logs})
                      : Invoke<void*>("InstantiateCoSimulation", name, token,
                                      resources, false, logs, false, false,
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

absl::Status Instance::SetAll(Port::Mode mode,
                              absl::Span<const double> values) {
  for (size_t k = 0; k < experiment_.settings.size(); ++k) {
    if (experiment_.settings[k].mode == mode)
      RETURN_IF_ERROR(Set(experiment_.settings[k], values[k]));
  }
  return absl::OkStatus();
}

absl::Status Instance::Initialize(absl::Span<const double> values) {
  using enum Port::Mode;
  if (std::ranges::count(experiment_.settings, kConfiguration, &Port::mode) >
      0) {
    RETURN_IF_ERROR(Call("EnterConfigurationMode"));
    RETURN_IF_ERROR(SetAll(kConfiguration, values));
    RETURN_IF_ERROR(Call("ExitConfigurationMode"));
  }
  // Rounded as the steps will be, so that the last does not overshoot.
  double stop = time_;
  for (int k = 0; k < experiment_.steps * experiment_.substeps; ++k)
    stop += substep_;
  if (is_older())
    RETURN_IF_ERROR(Call("SetupExperiment", 0, 0.0, time_, 1, stop));
  RETURN_IF_ERROR(SetAll(kInstantiated, values));
  RETURN_IF_ERROR(is_older() ? Call("EnterInitializationMode")
                             : Call("EnterInitializationMode", false, 0.0,
                                    time_, true, stop));
  RETURN_IF_ERROR(SetAll(kInitialization, values));
  RETURN_IF_ERROR(SetInputs(values, 0));
  RETURN_IF_ERROR(Call("ExitInitializationMode"));
  is_initialized_ = true;
  return absl::OkStatus();
}

absl::StatusOr<Instance::Stride> Instance::StepOlder(double length) {
  const absl::Status stepped = Call("DoStep", time_, length, 1);
  if (stepped.ok()) return Stride{time_ + length};
  if (status_ != kDiscard) return stepped;
  // A model need not be able to tell either.
  int has_ended = 0;
  double reached = 0;
  const bool tells_end = Call("GetBooleanStatus", kTerminated, &has_ended).ok();
  const bool tells_time =
      status_ < kError &&
      Call("GetRealStatus", kLastSuccessfulTime, &reached).ok();
  return Stride{tells_time ? reached : time_, tells_end && has_ended != 0,
                true};
}

absl::StatusOr<Instance::Stride> Instance::StepNewer(double length) {
  Stride stride{time_ + length};
  bool has_event = false;
  const absl::Status stepped =
      Call("DoStep", time_, length, true, &has_event, &stride.has_ended,
           &stride.is_early, &stride.reached);
  if (stepped.ok()) return stride;
  if (status_ != kDiscard) return stepped;
  // It is then back where it began.
  return Stride{time_, stride.has_ended, true};
}

absl::StatusOr<double> Instance::Advance(bool is_last) {
  const double end = time_ + substep_;
  for (double length = substep_;; length = end - time_) {
    ASSIGN_OR_RETURN(const Stride stride,
                     is_older() ? StepOlder(length) : StepNewer(length));
    const bool is_short = stride.reached < end - kSameTime * substep_;
    if (stride.has_ended && (is_short || !is_last)) {
      return absl::AbortedError(absl::StrCat(
          "the model ended the simulation at ", stride.reached, " s"));
    }
    if (stride.is_discarded && !stride.has_ended) {
      return absl::AbortedError(absl::StrCat(
          "the model discarded the step from ", time_, " s to ", end,
          " s, having got to ", stride.reached, " s; raise substeps"));
    }
    // One that has returned early goes on from there.
    const bool goes_on = stride.is_early && is_short && stride.reached > time_;
    time_ = goes_on ? stride.reached : end;
    if (!goes_on) return stride.reached;
  }
}

absl::StatusOr<std::vector<double>> Instance::Simulate(
    absl::Span<const double> values) {
  RETURN_IF_ERROR(Instantiate());
  RETURN_IF_ERROR(Initialize(values));
  const int steps = experiment_.steps, substeps = experiment_.substeps;
  std::vector<double> outputs(experiment_.outputs.size() * steps);
  for (int step = 0; step < steps; ++step) {
    if (step > 0) RETURN_IF_ERROR(SetInputs(values, step));
    double reached = 0;
    for (int k = 0; k < substeps; ++k) {
      ASSIGN_OR_RETURN(reached,
                       Advance(step + 1 == steps && k + 1 == substeps));
    }
    if (std::abs(reached - time_) > Experiment::kMostLag * experiment_.step) {
      return Failure("the model is at ", reached,
                     " s when its outputs are due at ", time_,
                     " s; make the step a multiple of its solver's");
    }
    for (size_t k = 0; k < experiment_.outputs.size(); ++k) {
      ASSIGN_OR_RETURN(outputs[k * steps + step], Get(experiment_.outputs[k]));
    }
  }
  return outputs;
}

}  // namespace nashd
