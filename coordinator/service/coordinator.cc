#include "coordinator/service/coordinator.h"

#include "absl/time/clock.h"
#include "agent/game/revision_text.h"
#include "agent/http/http_server.h"
#include "agent/http/metrics.h"
#include "agent/journal/journal.h"
#include "agent/net/coordinator_service.h"
#include "agent/net/lobby.h"
#include "agent/program/log.h"
#include "coordinator/service/monitor.h"
#include "coordinator/web/page.h"

namespace nashd {
namespace {

// News that comes within this time is stored together.
constexpr Seconds kStoreDelay{0.01};
constexpr Seconds kReviewEvery{0.25};
// Shorter work keeps no agent out for long.
constexpr Seconds kLeastPause{1};

// Joins the agents' streams to the roster and the monitor.
class Coordinator : public CoordinatorHandler {
 public:
  explicit Coordinator(const CoordinatorOptions& options)
      : options_(options), lobby_(std::bind_front(&Coordinator::Greet, this)) {}

  absl::Status Run() {
    ASSIGN_OR_RETURN(const Security security,
                     Security::Load(options_.exposure.tls_dir,
                                    kCoordinatorIdentity, "the coordinator"));
    if (!options_.state_dir.empty()) RETURN_IF_ERROR(Resume());
    ServeCoordinator(server_, *this);
    RETURN_IF_ERROR(server_.Listen(options_.exposure.listen, security));
    Log(Level::kInfo, "listening on ", options_.exposure.listen);
    const absl::Status served = Serve();
    lobby_.Close();
    agents_.clear();
    publish_.Cancel();
    tick_.Cancel();
    heartbeat_.Cancel();
    server_.Shutdown();
    return served;
  }

  v1::GameStatus Status(const v1::StatusRequest& request) override {
    v1::GameStatus status = monitor_.Status(request.history(), absl::Now());
    status.set_computing(server_.loop().is_computing());
    return status;
  }

  absl::StatusOr<v1::ApplyReply> Apply(const v1::Game& game,
                                       const std::string& caller) override {
    const v1::GameStatus before = Status({});
    const bool is_stuck = before.outcome() == v1::STATE_WAITING;
    absl::StatusOr<v1::ApplyReply> reply;
    Change([&] { reply = roster_.Apply(game, is_stuck); });
    Log(Level::kInfo, caller, " applied a game",
        !reply.ok()        ? ", which was refused: "
        : reply->changed() ? ""
                           : ", which changed nothing",
        reply.status().message());
    RETURN_IF_ERROR(reply.status());
    if (is_stuck && !reply->changed()) reply->set_problem(before.reason());
    Publish();
    RETURN_IF_ERROR(breakage_);
    return reply;
  }

  void Accept(std::unique_ptr<StreamToAgent> stream) override {
    lobby_.Admit(std::move(stream));
  }

 private:
  struct Agent {
    std::unique_ptr<StreamToAgent> stream;
    uint64_t instance = 0;
    bool answers_roll_calls = false;
  };

  // For whatever may build a game. Status and heartbeats go on meanwhile.
  void Change(absl::FunctionRef<void()> change_roster) {
    const Clock::time_point began = Clock::now();
    server_.loop().Compute(change_roster);
    if (Clock::now() - began > kLeastPause) roster_.EndPause(absl::Now());
    monitor_.Follow(roster_);
  }

  absl::Status Resume() {
    ASSIGN_OR_RETURN(auto disk,
                     Disk::Open(options_.state_dir, "coordinator.journal"));
    ASSIGN_OR_RETURN(journal_, Journal::Open(std::move(disk)));
    for (const std::string& record : journal_->TakeRecovered()) {
      local::CoordinatorState state;
      if (!state.ParseFromString(record) || !roster_.Restore(state).ok()) {
        return Failure(journal_->name(),
                       " holds no valid game. It is left as it is");
      }
    }
    roster_.EndPause(absl::Now());
    monitor_.Follow(roster_);
    return absl::OkStatus();
  }

  // A revision or a reserve is stored before anyone hears of it.
  void Store() {
    if (!journal_) return;
    const std::string state = roster_.Save().SerializeAsString();
    if (breakage_.ok() && state != std::exchange(stored_, state)) {
      breakage_ = Within("stopping, since the game cannot be stored",
                         journal_->Restart(state));
    }
  }

  // Only the copying happens on the loop.
  std::map<std::string, HttpServer::Page> Pages() {
    const auto view = [this] {
      const auto [status, game] = server_.loop().prompt().Call([this] {
        v1::StatusRequest request;
        request.set_history(true);
        return std::pair(Status(request), monitor_.game());
      });
      return ViewJson(status, game.get());
    };
    const auto metrics = [this] {
      return Metrics(
          server_.loop().prompt().Call([this] { return Status({}); }));
    };
    return {{"/", {"text/html; charset=utf-8", [] { return Page("null"); }}},
            {"/view", {"application/json; charset=utf-8", view}},
            {"/metrics", {kMetricsType, metrics}}};
  }

  absl::Status Serve() {
    std::unique_ptr<HttpServer> web;
    if (!options_.exposure.http.empty()) {
      ASSIGN_OR_RETURN(web, HttpServer::Start(options_.exposure.http, Pages()));
    }
    Tick();
    SendHeartbeats();
    server_.loop().Run();
    server_.loop().Await([&] { web.reset(); });
    return breakage_;
  }

  absl::Status Register(const StreamToAgent& stream, const v1::Update& first) {
    const v1::Registration& registration = first.registration();
    if (!stream.IsFrom(PlayerIdentity(registration.player().name()))) {
      return absl::PermissionDeniedError(
          "a player may register only its own name");
    }
    const auto namesake = agents_.find(registration.player().name());
    if (namesake != agents_.end() &&
        namesake->second.instance != registration.instance()) {
      return absl::AlreadyExistsError(
          absl::StrCat("another live agent is already registered as '",
                       namesake->first, "'"));
    }
    absl::Status admitted;
    Change([&] { admitted = roster_.Admit(first, absl::Now()); });
    return admitted;
  }

  void Greet(std::unique_ptr<StreamToAgent> stream, const v1::Update& first) {
    const v1::Registration& registration = first.registration();
    if (const absl::Status registered = Register(*stream, first);
        !registered.ok()) {
      if (std::exchange(last_refusal_, registered) != registered) {
        Log(Level::kWarning, "refused a registration: ", registered.message());
      }
      return stream->Refuse(registered);
    }
    const std::string& name = registration.player().name();
    Log(Level::kInfo, "'", name, "' registered",
        registration.player().unreachable() ? "" : " at ",
        registration.player().address());
    monitor_.Record(name, first.status(), absl::Now());
    stream->Start(
        {.on_message = [this, name](v1::Update& update) { Hear(name, update); },
         .on_writable = [this, name] { Inform(name); },
         .on_closed =
             [this, name](const absl::Status& /*why*/) {
               Log(Level::kInfo, "lost touch with '", name, "'");
               monitor_.MarkLost(name);
               roster_.Lose(name, absl::Now());
               agents_.erase(name);
             }});
    agents_[name] = {std::move(stream), registration.instance(),
                     registration.answers_roll_calls()};
    Publish();
  }

  void Hear(const std::string& name, v1::Update& update) {
    const auto hear = [&] { roster_.Hear(name, update, absl::Now()); };
    update.has_registration() ? Change(hear) : hear();
    if (!update.has_status()) return;
    monitor_.Record(name, std::move(*update.mutable_status()), absl::Now());
    publish_.Set(kStoreDelay);
  }

  void Publish() {
    publish_.Cancel();
    Change([this] {
      if (roster_.Review(absl::Now())) Store();
    });
    if (!breakage_.ok()) return server_.loop().Quit();
    if (const v1::Assignment& current = roster_.revisions().current();
        current.revision() != published_.revision()) {
      Log(Level::kInfo, DescribeRevision(published_, current));
      published_ = current;
    }
    for (const auto& [name, agent] : agents_) Inform(name);
  }

  void Inform(const std::string& name) {
    StreamToAgent& stream = *agents_.at(name).stream;
    if (!stream.is_writable() || publish_.is_set() || !breakage_.ok()) return;
    if (const auto news = roster_.TakeNews(name)) stream.Write(*news);
  }

  void Tick() {
    tick_.Set(kReviewEvery);
    Publish();
  }

  void SendHeartbeats() {
    heartbeat_.Set(kHeartbeatTick);
    v1::Assignment heartbeat;
    heartbeat.set_heartbeat(true);
    lobby_.SendToAll(heartbeat);
    for (const auto& [name, agent] : agents_) {
      if (agent.answers_roll_calls && agent.stream->is_writable())
        agent.stream->Write(heartbeat);
    }
  }

  const CoordinatorOptions& options_;
  Server server_;
  Lobby<v1::Assignment, v1::Update> lobby_;
  std::map<std::string, Agent> agents_;
  Roster roster_{options_.exposure.tls_dir.empty(), absl::Now()};
  std::unique_ptr<Journal> journal_;
  std::string stored_;
  absl::Status breakage_;
  Monitor monitor_;
  v1::Assignment published_;
  // While that is set, the roster may hold what is not stored yet.
  Timer publish_{server_.loop(), [this] { Publish(); }};
  Timer tick_{server_.loop(), [this] { Tick(); }};
  Timer heartbeat_{server_.loop().prompt(), [this] { SendHeartbeats(); }};
  absl::Status last_refusal_;
};

}  // namespace

absl::Status RunCoordinator(const CoordinatorOptions& options) {
  return Coordinator(options).Run();
}

}  // namespace nashd
