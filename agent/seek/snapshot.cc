// The part of Seeker that saves and restores it.

#include "agent/seek/saved.h"
#include "agent/seek/seeker.h"

namespace nashd {
namespace {

using SavedInbox = std::map<int, std::list<std::string>>;

// Null if the bytes are no message.
MessagePtr Parsed(const std::string& bytes) {
  auto message = std::make_shared<v1::Message>();
  return message->ParseFromString(bytes) ? message : nullptr;
}

}  // namespace

bool Seeker::CanSave() const {
  return phase_ == Phase::kWorking ? method_->CanSave()
                                   : phase_ != Phase::kListening;
}

std::string Seeker::Save() const {
  SavedInbox inbox;
  for (const auto& [from, messages] : inbox_) {
    for (const MessagePtr& message : messages)
      inbox[from].push_back(message->SerializeAsString());
  }
  return ToBytes(phase_, progress_, stop_cause_, is_out_of_time_, as_of_,
                 drift_watch_, verifications_, drifting_,
                 directive_->SerializeAsString(), report_.SerializeAsString(),
                 inbox, method_->Save());
}

std::unique_ptr<Seeker> Seeker::Restore(std::unique_ptr<Method> method,
                                        const std::string& saved) {
  std::unique_ptr<Seeker> seeker(new Seeker(std::move(method)));
  std::string directive, report, of_method;
  SavedInbox inbox;
  if (!FromBytes(saved, seeker->phase_, seeker->progress_, seeker->stop_cause_,
                 seeker->is_out_of_time_, seeker->as_of_, seeker->drift_watch_,
                 seeker->verifications_, seeker->drifting_, directive, report,
                 inbox, of_method) ||
      !seeker->report_.ParseFromString(report) ||
      !seeker->method_->Load(of_method)) {
    return nullptr;
  }
  seeker->directive_ = Parsed(directive);
  if (!seeker->directive_) return nullptr;
  for (const auto& [from, messages] : inbox) {
    for (const std::string& bytes : messages) {
      if (!seeker->inbox_[from].emplace_back(Parsed(bytes))) return nullptr;
    }
  }
  seeker->Advance();
  return seeker;
}

}  // namespace nashd
