#include "agent/remote/http_post.h"

#include <curl/curl.h>

#include <algorithm>
#include <array>
#include <memory>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/time/clock.h"

namespace nashd {
namespace {

constexpr size_t kMaxReplyBytes = 16 << 20;
using CurlNumber = long;  // NOLINT(google-runtime-int)
constexpr CurlNumber kSecondsToConnect = 30, kSecondsBetweenProbes = 5;

size_t AppendToBody(const char* data, size_t /*one*/, size_t size,
                    std::string* body) {
  return body->append(data, size).size() <= kMaxReplyBytes ? size : 0;
}

curl_slist* HeaderList(Headers headers) {
  // An empty value takes away the one that libcurl would send.
  for (const auto& standard : Headers{{"Content-Type", "application/json"},
                                      {"User-Agent", "nashd"},
                                      {"Connection", "close"},
                                      {"Expect", ""}}) {
    if (std::ranges::none_of(headers, [&](const auto& given) {
          return absl::EqualsIgnoreCase(given.first, standard.first);
        }))
      headers.push_back(standard);
  }
  curl_slist* list = nullptr;
  for (const auto& [name, value] : headers)
    list = curl_slist_append(
        list, absl::StrCat(name, value.empty() ? ":" : ": ", value).c_str());
  return list;
}

void Aim(CURL* call, const Url& url) {
  curl_easy_setopt(call, CURLOPT_URL,
                   absl::StrCat(url.is_https ? "https://" : "http://",
                                url.address.ToString(), url.path)
                       .c_str());
  curl_easy_setopt(call, CURLOPT_PATH_AS_IS, 1L);
  curl_easy_setopt(call, CURLOPT_PROXY, "");
  curl_easy_setopt(call, CURLOPT_HTTP_VERSION,
                   CurlNumber{CURL_HTTP_VERSION_1_1});
  curl_easy_setopt(call, CURLOPT_CONNECTTIMEOUT, kSecondsToConnect);
  // A host that has died closes no connection.
  curl_easy_setopt(call, CURLOPT_TCP_KEEPALIVE, 1L);
  curl_easy_setopt(call, CURLOPT_TCP_KEEPIDLE, kSecondsBetweenProbes);
  curl_easy_setopt(call, CURLOPT_TCP_KEEPINTVL, kSecondsBetweenProbes);
  curl_easy_setopt(call, CURLOPT_ACCEPT_ENCODING, "");
  curl_easy_setopt(call, CURLOPT_NOSIGNAL, 1L);
  // Or giving up would wait for a slow lookup of the name.
  curl_easy_setopt(call, CURLOPT_QUICK_EXIT, 1L);
  // OpenSSL's variables, which libcurl itself ignores.
  if (const char* file = std::getenv("SSL_CERT_FILE"))
    curl_easy_setopt(call, CURLOPT_CAINFO, file);
  if (const char* folder = std::getenv("SSL_CERT_DIR"))
    curl_easy_setopt(call, CURLOPT_CAPATH, folder);
}

absl::StatusOr<CURLcode> Perform(CURL* call, absl::Time deadline,
                                 const Cancellation& cancellation) {
  CURLM* driver = curl_multi_init();
  curl_multi_add_handle(driver, call);
  const absl::Cleanup tidy = [&] {
    curl_multi_remove_handle(driver, call);
    curl_multi_cleanup(driver);
  };
  for (int running = 0; curl_multi_perform(driver, &running) == CURLM_OK;) {
    if (const CURLMsg* end = curl_multi_info_read(driver, &running))
      return end->data.result;
    if (cancellation.cancelled()) return absl::CancelledError("interrupted");
    const absl::Duration left = deadline - absl::Now();
    if (left <= absl::ZeroDuration())
      return absl::DeadlineExceededError("it is silent");
    curl_waitfd cancelled{cancellation.fd(), CURL_WAIT_POLLIN, 0};
    curl_multi_poll(
        driver, &cancelled, 1,
        absl::ToInt64Milliseconds(std::min(left, absl::Hours(1))) + 1, nullptr);
  }
  return CURLE_FAILED_INIT;
}

}  // namespace

absl::StatusOr<HttpReply> PostJson(const Url& url, const Headers& headers,
                                   const std::string& json, absl::Time deadline,
                                   const Cancellation& cancellation) {
  HttpReply reply;
  std::array<char, CURL_ERROR_SIZE> problem{};
  const std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> list(
      HeaderList(headers), curl_slist_free_all);
  const std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> owner(
      curl_easy_init(), curl_easy_cleanup);
  CURL* call = owner.get();
  Aim(call, url);
  curl_easy_setopt(call, CURLOPT_HTTPHEADER, list.get());
  curl_easy_setopt(call, CURLOPT_POSTFIELDS, json.c_str());
  curl_easy_setopt(call, CURLOPT_WRITEFUNCTION, AppendToBody);
  curl_easy_setopt(call, CURLOPT_WRITEDATA, &reply.body);
  curl_easy_setopt(call, CURLOPT_ERRORBUFFER, problem.data());
  const std::string server = url.address.ToString();
  const absl::StatusOr<CURLcode> code = Perform(call, deadline, cancellation);
  RETURN_IF_ERROR(Within(server, code.status()));
  if (*code != CURLE_OK) {
    return Failure("no reply from ", server, " (",
                   reply.body.size() > kMaxReplyBytes
                       ? "it sent more than 16 MiB"
                   : problem[0] != 0 ? problem.data()
                                     : curl_easy_strerror(*code),
                   ")");
  }
  CurlNumber status = 0;
  const char* target = nullptr;
  curl_easy_getinfo(call, CURLINFO_RESPONSE_CODE, &status);
  curl_easy_getinfo(call, CURLINFO_REDIRECT_URL, &target);
  curl_off_t pause = 0;
  curl_easy_getinfo(call, CURLINFO_RETRY_AFTER, &pause);
  reply.retry_after = absl::Seconds(pause);
  reply.status = static_cast<int>(status);
  if (target != nullptr) reply.target = target;
  return reply;
}

}  // namespace nashd
