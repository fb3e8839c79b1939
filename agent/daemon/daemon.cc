#include "agent/daemon/daemon.h"

#include "agent/cost/build_seat.h"
#include "agent/daemon/attendance.h"
#include "agent/daemon/ownership.h"
#include "agent/daemon/play.h"
#include "agent/game/revision_text.h"
#include "agent/http/http_server.h"
#include "agent/http/metrics.h"
#include "agent/net/lobby.h"

namespace nashd {
namespace {

// Serves one port, and plays whichever game is current.
class Daemon : public AgentHandler {
 public:
  explicit Daemon(const DaemonOptions& options)
      : options_(options),
        awaits_game_(options.file &&
                     options.file->AwaitsGame(options.setup.game())),
        first_reading_(FirstReading()),
        node_(options.setup.player(), first_reading_, BuildSeat),
        senders_([this](auto link, const v1::Push& first) {
          Greet(std::move(link), first.hello());
        }),
        receivers_([this](auto link, const v1::Receipt& first) {
          Greet(std::move(link), first.hello());
        }) {}

  absl::Status Run() {
    ASSIGN_OR_RETURN(security_, Security::Load(options_.exposure.tls_dir,
                                               PlayerIdentity(name()),
                                               "player '" + name() + "'"));
    RETURN_IF_ERROR(Resume());
    play_ = std::make_unique<Play>(
        server_.loop(), node_, desk_,
        Play::Options{.security = security_,
                      .has_coordinator = !options_.coordinator.empty(),
                      .read_file = std::bind_front(&Daemon::ReadEntry, this),
                      .on_change =
                          [this] {
                            if (attendance_) attendance_->NoteChange();
                          },
                      .on_broken = std::bind_front(&Daemon::Break, this)});
    ServeAgent(server_, *this);
    RETURN_IF_ERROR(server_.Listen(options_.exposure.listen, security_));
    Log(Level::kInfo,
        options_.exposure.listen.empty() ? "only dialling out"
                                         : "listening on ",
        options_.exposure.listen);
    options_.on_listening();
    const absl::Status served = Serve();
    senders_.Close();
    receivers_.Close();
    attendance_.reset();
    play_.reset();
    server_.Shutdown();
    return served;
  }

  v1::AgentStatus Status(const v1::StatusRequest& request) override {
    return desk_.Status(
        {.estimates = true,
         .history_from = request.history() ? std::optional(0) : std::nullopt});
  }

  absl::Status Stop(const v1::StopRequest& request,
                    const std::string& caller) override {
    if (!desk_.plays())
      return absl::FailedPreconditionError("there is no game to stop");
    Log(Level::kInfo, caller, " asked for a stop",
        request.now() ? " at once" : "");
    server_.loop().Defer([this, now = request.now()] {
      if (is_playing()) play_->Stop(now);
    });
    return absl::OkStatus();
  }

  absl::Status Recheck(const std::string& caller) override {
    server_.loop().Defer([this, caller] {
      if (play_)
        play_->Recheck(
            absl::StrCat(caller, " asked '", name(), "' for a recheck"));
    });
    return desk_.plays()
               ? absl::OkStatus()
               : absl::FailedPreconditionError("there is no game to recheck");
  }

  void Accept(std::unique_ptr<IncomingLink> link) override {
    senders_.Admit(std::move(link));
  }
  void Accept(std::unique_ptr<OutgoingLink> link) override {
    receivers_.Admit(std::move(link));
  }

 private:
  const std::string& name() const { return options_.setup.player(); }
  const v1::Assignment& assignment() const {
    return node_.participant().assignment();
  }
  bool is_playing() const { return play_ && node_.participant().plays(); }

  local::Reading FirstReading() const {
    local::Reading reading = ReadingOf(options_.setup);
    reading.set_problem(options_.file_problem);
    return reading;
  }

  local::Reading ReadEntry() {
    // A run that begins with the daemon need not parse a large file twice.
    const bool is_fresh = std::exchange(is_first_reading_due_, false) &&
                          options_.file_problem.empty();
    return !options_.file || is_fresh
               ? first_reading_
               : options_.file->ReadAgain(options_.setup.game());
  }

  absl::Status Serve() {
    std::unique_ptr<HttpServer> web;
    if (!options_.exposure.http.empty()) {
      const auto metrics = [this] {
        return Metrics(
            server_.loop().prompt().Call([this] { return desk_.Status({}); }));
      };
      ASSIGN_OR_RETURN(
          web, HttpServer::Start(options_.exposure.http,
                                 {{"/metrics", {kMetricsType, metrics}}}));
    }
    if (!options_.coordinator.empty()) {
      attendance_ = std::make_unique<Attendance>(
          server_.loop(), node_,
          Attendance::Options{
              .coordinator = {options_.coordinator, kCoordinatorIdentity,
                              security_},
              .player = OwnPlayer(options_.setup),
              .status = std::bind_front(&FrontDesk::Status, &desk_),
              .on_assignment = std::bind_front(&Daemon::Obey, this)});
    }
    is_first_reading_due_ = node_.participant().needs_reading();
    server_.loop().Run([this] { Recheck("a hang-up signal").IgnoreError(); });
    if (web) server_.loop().Await([&] { web.reset(); });
    return breakage_;
  }

  template <typename Link>
  void Greet(std::unique_ptr<Link> link, const v1::Hello& hello) {
    if (is_playing()) return play_->links()->Adopt(std::move(link), hello);
    link->Refuse(Failure("'", name(), "' has no game yet"));
  }

  // Puts the file's game, which may have new addresses, where that is meant.
  v1::Assignment WithOwnGame(v1::Assignment assignment) const {
    if (assignment.revision() > 0 && !assignment.of_own_files())
      return assignment;
    if (awaits_game_) return {};
    *assignment.mutable_game() = options_.setup.game();
    return assignment;
  }

  absl::Status Obey(const v1::Assignment& message) {
    if (message.has_receipt()) play_->NoteStored(message.receipt());
    if (message.revision() <= assignment().revision()) return absl::OkStatus();
    const v1::Assignment next = WithOwnGame(message);
    if (!next.has_game()) return absl::OkStatus();
    RETURN_IF_ERROR(BuildOutline(next).status());
    Log(Level::kInfo, DescribeRevision(assignment(), next));
    RETURN_IF_ERROR(play_->Assign(next));
    if (!is_playing()) Log(Level::kWarning, WhyIdle());
    return absl::OkStatus();
  }

  // Takes up the stored game, or else the file's.
  absl::Status Resume() {
    const v1::Assignment own = WithOwnGame({});
    if (options_.state_dir.empty())
      return own.has_game() ? node_.Assign(own) : absl::OkStatus();
    ASSIGN_OR_RETURN(const local::Owner owner,
                     OwnerOf(options_.setup, !awaits_game_));
    ASSIGN_OR_RETURN(auto disk, Disk::Open(options_.state_dir, kAgentJournal));
    ASSIGN_OR_RETURN(journal_, Journal::Open(std::move(disk)));
    ASSIGN_OR_RETURN(const std::vector<local::Record> records,
                     RecoveredRecords(*journal_));
    if (records.empty()) {
      if (own.has_game()) RETURN_IF_ERROR(node_.Assign(own));
      return Within(kBroken, node_.Keep(*journal_, owner));
    }
    const local::Owner& stored = records[0].checkpoint().owner();
    absl::Status status = CheckOwner(stored, owner);
    if (status.ok())
      status = node_.Recover(*journal_, owner, records,
                             WithOwnGame(stored.assignment()));
    if (!status.ok()) {
      return Failure(
          "cannot resume from ", journal_->name(), ": ", status.message(),
          ". It is left as it is; use another --state-dir, or move it away");
    }
    Log(Level::kInfo, "resumed in round ", node_.progress().round,
        node_.cause().empty() ? "" : "; the run's cause: ", node_.cause());
    return status;
  }

  void Break(const absl::Status& why) {
    breakage_ = Within(kBroken, why);
    server_.loop().Quit();
  }

  std::string WhyIdle() const {
    if (!assignment().has_game())
      return "the coordinator has not started a game yet";
    const bool is_listed = std::ranges::count(assignment().game().players(),
                                              name(), &v1::Player::name) > 0;
    return absl::StrCat(
        "revision ", assignment().revision(), " leaves this player out: ",
        is_listed ? "it was absent, and is about to rejoin"
                  : "the operator has dropped it from the game, or not added "
                    "it yet. Nothing is reserved for its plant");
  }

  v1::AgentStatus Describe(const StatusDetail& detail) {
    v1::AgentStatus status = play_ ? play_->Status(detail)
                                   : node_.Status(detail, WallMilliseconds());
    const std::string problem = attendance_ ? attendance_->problem() : "";
    if (!node_.participant().plays()) {
      status.set_reason(problem.empty()
                            ? WhyIdle()
                            : "no link to the coordinator: " + problem);
    } else if (status.undelivered() && status.failure().empty() &&
               !problem.empty() && node_.Reserve().has_awaits_receipt()) {
      status.set_failure(
          "its share waits to rise until the coordinator has noted it: " +
          problem);
    }
    return status;
  }

  static constexpr char kBroken[] =
      "stopping, since the journal cannot be written";

  const DaemonOptions& options_;
  const bool awaits_game_;
  const local::Reading first_reading_;
  bool is_first_reading_due_ = false;
  Security security_;
  std::unique_ptr<Journal> journal_;
  absl::Status breakage_;
  Node node_;
  Server server_;
  FrontDesk desk_{server_.loop(), node_,
                  std::bind_front(&Daemon::Describe, this)};
  Lobby<v1::Receipt, v1::Push> senders_;
  Lobby<v1::Push, v1::Receipt> receivers_;
  std::unique_ptr<Play> play_;
  std::unique_ptr<Attendance> attendance_;
};

}  // namespace

absl::Status RunDaemon(const DaemonOptions& options) {
  return Daemon(options).Run();
}

}  // namespace nashd
