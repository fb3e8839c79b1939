#include "agent/net/security.h"

#include <openssl/sha.h>

#include <array>

#include "absl/strings/escaping.h"
#include "agent/base/file.h"
#include "agent/game/address.h"
#include "agent/net/x509.h"

namespace nashd {
namespace {

// As a peer will judge it in the handshake.
absl::Status VerifyChain(const std::vector<Certificate>& chain,
                         const std::vector<Certificate>& authorities,
                         int purpose) {
  const std::unique_ptr<X509_STORE, FreeWith<X509_STORE_free>> store(
      X509_STORE_new());
  for (const Certificate& authority : authorities)
    X509_STORE_add_cert(store.get(), authority.get());
  const std::unique_ptr<STACK_OF(X509), void (*)(STACK_OF(X509)*)> sent(
      sk_X509_new_null(), [](STACK_OF(X509) * stack) { sk_X509_free(stack); });
  for (const Certificate& link : chain) sk_X509_push(sent.get(), link.get());
  const std::unique_ptr<X509_STORE_CTX, FreeWith<X509_STORE_CTX_free>> context(
      X509_STORE_CTX_new());
  X509_STORE_CTX_init(context.get(), store.get(), chain[0].get(), sent.get());
  X509_STORE_CTX_set_purpose(context.get(), purpose);
  if (X509_verify_cert(context.get()) == 1) return absl::OkStatus();
  switch (const int error = X509_STORE_CTX_get_error(context.get())) {
    case X509_V_ERR_CERT_NOT_YET_VALID:
      // No mistake of the user's: it mends itself once the clock is set.
      return Failure(
          "cert.pem or its authority is not valid yet; check the clock");
    case X509_V_ERR_CERT_HAS_EXPIRED:
      return BadInput("cert.pem or its authority has expired; check the clock");
    case X509_V_ERR_INVALID_PURPOSE:
      return BadInput(
          "the extended key usage of cert.pem lacks ",
          purpose == X509_PURPOSE_SSL_CLIENT ? "clientAuth" : "serverAuth");
    default:
      return BadInput("cert.pem was not issued by ca.pem (",
                      X509_verify_cert_error_string(error),
                      "); ca.pem must hold the root, and any intermediates go "
                      "into cert.pem, after the certificate");
  }
}

absl::Status Validate(const Security& security, const std::string& identity,
                      const std::string& who) {
  const std::vector<Certificate> authorities =
                                     ParseCertificates(security.authority),
                                 chain =
                                     ParseCertificates(security.certificate);
  const Key key = ParseKey(security.key);
  if (authorities.empty() || chain.empty())
    return BadInput("ca.pem or cert.pem holds no certificate");
  const Certificate& certificate = chain[0];
  if (!key || X509_check_private_key(certificate.get(), key.get()) != 1) {
    return BadInput("key.pem is not the key of cert.pem");
  }
  const bool only_serves = identity == kCoordinatorIdentity;
  RETURN_IF_ERROR(VerifyChain(
      chain, authorities,
      only_serves ? X509_PURPOSE_SSL_SERVER : X509_PURPOSE_SSL_CLIENT));
  if (X509_check_host(
          certificate.get(), identity.data(), identity.size(),
          X509_CHECK_FLAG_NO_WILDCARDS | X509_CHECK_FLAG_NEVER_CHECK_SUBJECT,
          nullptr) != 1) {
    return BadInput("cert.pem is not the certificate of ", who,
                    ", which has the DNS name ", identity);
  }
  return absl::OkStatus();
}

absl::StatusOr<bool> IsExposed(const char* flag, const std::string& text) {
  const absl::StatusOr<Address> address = Address::Parse(text);
  if (!address.ok()) return Within(flag, address.status());
  return !address->IsLoopback();
}

}  // namespace

// A digest, since a player's name need not be fit for DNS.
std::string PlayerIdentity(const std::string& player) {
  std::array<char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(player.data()), player.size(),
         reinterpret_cast<unsigned char*>(digest.data()));
  return absl::StrCat(absl::BytesToHexString({digest.data(), 16}), ".player",
                      kIdentitySuffix);
}

absl::StatusOr<Security> Security::Load(const std::string& folder,
                                        const std::string& identity,
                                        const std::string& who) {
  Security security;
  if (folder.empty()) return security;
  for (const auto& [file, text] :
       {std::pair("/ca.pem", &security.authority),
        std::pair("/cert.pem", &security.certificate),
        std::pair("/key.pem", &security.key)}) {
    const absl::StatusOr<std::string> read = ReadFile(folder + file, 1 << 20);
    if (!read.ok()) return BadInput("--tls-dir: ", read.status().message());
    *text = *read;
  }
  RETURN_IF_ERROR(
      Within("--tls-dir " + folder, Validate(security, identity, who)));
  return security;
}

absl::Status Exposure::Check() const {
  ASSIGN_OR_RETURN(const bool is_exposed,
                   listen.empty() ? false : IsExposed("--listen", listen));
  ASSIGN_OR_RETURN(const bool is_http_exposed,
                   http.empty() ? false : IsExposed("--http", http));
  if (is_exposed && tls_dir.empty() && !insecure) {
    return BadInput("anyone who can reach ", listen,
                    " could read and disturb the game; give --tls-dir (see "
                    "nashctl certs), or "
                    "--insecure on a network that you trust");
  }
  if (is_http_exposed && !insecure) {
    return BadInput("--http ", http,
                    " has no login; keep it on loopback, or give --insecure");
  }
  if (insecure && !tls_dir.empty() && !is_http_exposed) {
    return BadInput("give either --tls-dir or --insecure");
  }
  return absl::OkStatus();
}

}  // namespace nashd
