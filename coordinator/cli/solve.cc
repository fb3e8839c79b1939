#include <fcntl.h>
#include <unistd.h>

#include <filesystem>
#include <iostream>

#include "absl/time/clock.h"
#include "agent/file/field.h"
#include "agent/file/writer.h"
#include "coordinator/cli/commands.h"
#include "coordinator/local/job.h"
#include "coordinator/result/format.h"
#include "coordinator/web/page.h"

namespace nashd {
namespace {

// In the settings that a report shows.
constexpr int kMostComponentsListed = 1000;

// On a terminal, one line that is rewritten, and wiped at the end. Elsewhere a
// line every second, if that is wanted.
class ProgressLine {
 public:
  explicit ProgressLine(bool is_wanted)
      : is_wanted_(is_wanted || is_terminal_) {}
  ~ProgressLine() {
    if (is_shown_ && is_terminal_) std::cerr << kWipe;
  }

  void Show(int64_t round, int64_t measurements) {
    if (!is_wanted_ || absl::Now() < next_) return;
    next_ = absl::Now() + absl::Milliseconds(is_terminal_ ? 100 : 1000);
    is_shown_ = true;
    std::cerr << absl::StrCat(is_terminal_ ? kWipe : "", "round ", round, ", ",
                              measurements, " measurements per player, ",
                              absl::ToInt64Seconds(absl::Now() - began_), " s",
                              is_terminal_ ? "" : "\n");
  }

 private:
  static constexpr char kWipe[] = "\r\033[K";

  const bool is_terminal_ = isatty(STDERR_FILENO) == 1, is_wanted_;
  const absl::Time began_ = absl::Now();
  absl::Time next_ = began_;
  bool is_shown_ = false;
};

// Flags are read as the file's keys are.
absl::Status Override(const Arguments& arguments, v1::Game& spec) {
  const YamlNode method{YamlNode::Kind::kScalar, 0, arguments.method};
  const YamlNode seed{YamlNode::Kind::kScalar, 0, arguments.seed};
  if (!arguments.method.empty()) {
    ASSIGN_OR_RETURN(const int name,
                     Field(method, "--method").Keyword(MethodKeywords()));
    spec.mutable_method()->set_name(static_cast<v1::Method::Name>(name));
  }
  if (!arguments.seed.empty()) {
    ASSIGN_OR_RETURN(const int64_t value,
                     Field(seed, "--seed").Count(0, INT64_MAX));
    spec.set_seed(value);
  }
  return absl::OkStatus();
}

// Before the run, so that a typing mistake costs no measurements.
absl::Status CheckWritable(const std::string& path, const GameFile& file) {
  if (path.empty()) return absl::OkStatus();
  std::error_code ignored;
  if (std::filesystem::equivalent(path, file.path, ignored)) {
    return BadInput(path, " is the game file, and would be overwritten");
  }
  for (const std::string& table : file.tables) {
    if (std::filesystem::equivalent(path, table, ignored))
      return BadInput(path,
                      " is a table of the game, and would be overwritten");
  }
  if (Descriptor(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0644))
          .is_open()) {
    return absl::OkStatus();
  }
  return BadInput(SystemFailure("cannot write " + path).message());
}

// With the defaults filled in, and no cost: a report may be passed around.
std::string Settings(const Job& job) {
  local::Setup setup;
  v1::Game& spec = *setup.mutable_game() = job.file.spec;
  spec.mutable_stop()->set_tolerance(job.game->stop.tolerance);
  spec.mutable_stop()->set_max_rounds(job.game->stop.max_rounds);
  if (job.game->method == MethodName::kConsensus) {
    for (const auto& [schedule, entry] :
         {std::pair(job.game->consensus.step,
                    spec.mutable_method()->mutable_step()),
          std::pair(job.game->consensus.smoothing,
                    spec.mutable_method()->mutable_smoothing())}) {
      entry->set_initial(schedule.initial);
      entry->set_decay(schedule.decay);
    }
  }
  int listed = 0;
  while (listed < job.game->size() &&
         job.game->players[listed].offset < kMostComponentsListed)
    ++listed;
  const int others = job.game->size() - listed;
  spec.mutable_players()->DeleteSubrange(listed, others);
  return (others > 0
              ? absl::StrCat("# Without the last ", others, " players.\n")
              : "") +
         WriteGameFile(setup);
}

template <typename Solver>
Outcome Solve(const Arguments& arguments, Solver solver) {
  ASSIGN_OR_RETURN(GameFile file,
                   arguments.game == "-"
                       ? GameFile::ReadStandardInput(Secrets::OfAll())
                       : GameFile::Read(arguments.game, Secrets::OfAll()));
  RETURN_IF_ERROR(Override(arguments, file.spec));
  ASSIGN_OR_RETURN(Job job, Job::From(std::move(file)));
  for (const std::string& path :
       {arguments.csv, arguments.trace, arguments.report})
    RETURN_IF_ERROR(CheckWritable(path, job.file));
  job.wants_history = !arguments.trace.empty() || !arguments.report.empty();
  auto progress = std::make_unique<ProgressLine>(arguments.progress);
  job.on_progress = std::bind_front(&ProgressLine::Show, progress.get());
  ASSIGN_OR_RETURN(const v1::GameStatus result, solver(job));
  progress.reset();

  std::cout << (arguments.json ? ResultJson(result) : GameTable(result))
            << std::flush;
  bool has_failure = result.outcome() == v1::STATE_FAILED;
  for (const v1::AgentStatus& player : result.players()) {
    if (player.failure().empty()) continue;
    has_failure = true;
    std::cerr << "nashctl: '" << player.player()
              << "' failed: " << player.failure() << "\n";
  }
  if (!arguments.csv.empty())
    RETURN_IF_ERROR(WriteFile(arguments.csv, ActionsCsv(result)));
  if (!arguments.trace.empty())
    RETURN_IF_ERROR(WriteFile(arguments.trace, TraceCsv(result)));
  if (!arguments.report.empty()) {
    RETURN_IF_ERROR(
        WriteFile(arguments.report,
                  Page(ViewJson(result, job.game.get(), Settings(job)))));
  }
  return has_failure                               ? kRunTimeFailure
         : result.outcome() == v1::STATE_CONVERGED ? kDone
                                                   : kUnverified;
}

}  // namespace

Outcome RunCommand(const Arguments& arguments,
                   const Cancellation& interruption) {
  return Solve(arguments, [&](const Job& job) {
    return Launch(job, arguments.log_level, interruption);
  });
}

Outcome SimulateCommand(const Arguments& arguments,
                        const Cancellation& interruption) {
  return Solve(arguments,
               [&](const Job& job) { return Simulate(job, interruption); });
}

}  // namespace nashd
