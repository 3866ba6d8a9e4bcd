// What a running program proves itself with, and whom it believes. It follows its folder, so nothing needs a restart.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <thread>

#include "shared/pki/certificate.h"

namespace covey {

struct TlsFiles {
  Trust trust;
  Certificate own;
  std::string key_pem;
};

class Credentials;
class PeerWatch;

using Tls = std::shared_ptr<Credentials>;  // Null for none.

// Thread-safe. Files that are broken, or worse than those in use, are reported and not taken.
class Credentials {
 public:
  // Null if `folder` is empty. The certificate may have lapsed, since a good one may yet take its place.
  static absl::StatusOr<Tls> Open(const std::filesystem::path& folder);
  // The same, for a program that needs a certificate of `role`.
  static absl::StatusOr<Tls> OpenAs(Role role, const std::filesystem::path& folder);
  Credentials(std::filesystem::path folder, TlsFiles files);

  std::shared_ptr<const TlsFiles> files() const;
  // Whether its own certificate holds now.
  absl::Status CheckOwn() const;
  // Why what is in the folder is not what is in use.
  absl::Status health() const;

  // Reads the folder, and tells of peers that have lapsed. A thread of its own does so twice a second.
  void Refresh();

 private:
  friend class PeerWatch;

  absl::Status Reload();
  void KeepFresh(const std::stop_token& stop);

  const std::filesystem::path folder_;

  std::mutex refresh_mutex_;  // Guards the next two, for the whole of a refresh.
  std::string last_read_;
  std::set<PeerWatch*> watches_;

  mutable std::mutex mutex_;  // Guards the next two.
  std::shared_ptr<const TlsFiles> files_;
  absl::Status health_;

  std::jthread thread_;
};

// For as long as it lives, calls `on_lapse`, once and on another thread, if a peer's certificate ceases to hold.
class PeerWatch {
 public:
  PeerWatch(Tls tls, Certificate peer, std::function<void()> on_lapse);
  PeerWatch(const PeerWatch&) = delete;
  PeerWatch& operator=(const PeerWatch&) = delete;
  ~PeerWatch();

  absl::Status standing() const;

 private:
  friend class Credentials;

  Tls tls_;
  Certificate peer_;
  std::function<void()> on_lapse_;
};

}  // namespace covey
