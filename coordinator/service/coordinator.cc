#include "coordinator/service/coordinator.h"

#include "absl/time/clock.h"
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

// Joins the agents' streams to the revisions and the monitor.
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
    server_.Shutdown();
    return served;
  }

  v1::GameStatus Status(const v1::StatusRequest& request) override {
    return monitor_.Status(revisions_, request.history(), absl::Now());
  }

  absl::StatusOr<v1::ApplyReply> Apply(const v1::Game& game) override {
    ASSIGN_OR_RETURN(v1::ApplyReply reply, revisions_.Apply(game));
    RETURN_IF_ERROR(Store());
    Publish();
    return reply;
  }

  void Accept(std::unique_ptr<StreamToAgent> stream) override {
    lobby_.Admit(std::move(stream));
  }

 private:
  struct Agent {
    std::unique_ptr<StreamToAgent> stream;
    uint64_t instance = 0;
    // The revision that it has, or has been sent.
    uint32_t revision = 0;
    bool is_welcomed = false;
  };

  absl::Status Resume() {
    ASSIGN_OR_RETURN(auto disk,
                     Disk::Open(options_.state_dir, "coordinator.journal"));
    ASSIGN_OR_RETURN(journal_, Journal::Open(std::move(disk)));
    for (const std::string& record : journal_->TakeRecovered()) {
      local::CoordinatorState state;
      if (!state.ParseFromString(record) || !revisions_.Restore(state).ok()) {
        return Failure(journal_->name(),
                       " holds no valid game. It is left as it is");
      }
    }
    return absl::OkStatus();
  }

  // A revision is stored before anyone hears of it.
  absl::Status Store() {
    if (!journal_) return absl::OkStatus();
    const std::string state = revisions_.Save().SerializeAsString();
    if (breakage_.ok() && state != std::exchange(stored_, state)) {
      breakage_ = Within("stopping, since the game cannot be stored",
                         journal_->Restart(state));
    }
    if (!breakage_.ok()) server_.loop().Quit();
    return breakage_;
  }

  // Only the copying happens on the loop.
  std::map<std::string, HttpServer::Page> Pages() {
    const auto view = [this] {
      const auto [status, game] = server_.loop().Call([this] {
        return std::pair(monitor_.Status(revisions_, true, absl::Now()),
                         revisions_.game());
      });
      return ViewJson(status, game.get());
    };
    const auto metrics = [this] {
      return Metrics(server_.loop().Call([this] { return Status({}); }));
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
    server_.loop().Run();
    server_.loop().Await([&] { web.reset(); });
    return breakage_;
  }

  absl::Status Register(const StreamToAgent& stream,
                        const v1::Registration& registration) {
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
    RETURN_IF_ERROR(revisions_.Register(registration));
    return Store();
  }

  void Greet(std::unique_ptr<StreamToAgent> stream, const v1::Update& first) {
    const v1::Registration& registration = first.registration();
    if (const absl::Status registered = Register(*stream, registration);
        !registered.ok()) {
      if (std::exchange(last_refusal_, registered) != registered) {
        Log(Level::kWarning, "refused a registration: ", registered.message());
      }
      return stream->Refuse(registered);
    }
    const std::string& name = registration.player().name();
    Log(Level::kInfo, "'", name, "' registered at ",
        registration.player().address());
    monitor_.Record(name, first.status(), absl::Now());
    stream->Start({.on_message =
                       [this, name](v1::Update& update) {
                         monitor_.Record(name,
                                         std::move(*update.mutable_status()),
                                         absl::Now());
                       },
                   .on_writable = [this, name] { Inform(agents_.at(name)); },
                   .on_closed =
                       [this, name](const absl::Status& /*why*/) {
                         Log(Level::kInfo, "lost touch with '", name, "'");
                         monitor_.MarkLost(name);
                         agents_.erase(name);
                       }});
    agents_[name] = {std::move(stream), registration.instance(),
                     registration.current().revision()};
    Publish();
  }

  void Publish() {
    const uint32_t revision = revisions_.current().revision();
    if (std::exchange(published_, revision) != revision) {
      Log(Level::kInfo, "revision ", revision, " has ",
          revisions_.game()->size(), " players");
    }
    for (auto& [name, agent] : agents_) Inform(agent);
  }

  void Inform(Agent& agent) {
    const v1::Assignment& current = revisions_.current();
    const bool is_behind =
        agent.revision < current.revision() && revisions_.is_trusted();
    if (!agent.stream->is_writable() || (agent.is_welcomed && !is_behind))
      return;
    agent.stream->Write(is_behind ? current
                                  : v1::Assignment::default_instance());
    if (is_behind) agent.revision = current.revision();
    agent.is_welcomed = true;
  }

  const CoordinatorOptions& options_;
  Server server_;
  Lobby<v1::Assignment, v1::Update> lobby_;
  std::map<std::string, Agent> agents_;
  Revisions revisions_{options_.exposure.tls_dir.empty()};
  std::unique_ptr<Journal> journal_;
  std::string stored_;
  absl::Status breakage_;
  Monitor monitor_;
  uint32_t published_ = 0;
  absl::Status last_refusal_;
};

}  // namespace

absl::Status RunCoordinator(const CoordinatorOptions& options) {
  return Coordinator(options).Run();
}

}  // namespace nashd
