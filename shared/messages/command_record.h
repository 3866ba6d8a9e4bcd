// Who gave which command: the plain form of operator.proto's `CommandRecord`.
#pragma once

#include <cstdint>
#include <string>

namespace covey {

struct CommandRecord {
  int64_t id = 0;
  std::string time;  // In RFC 3339 form.
  std::string who;   // ROLE/NAME; empty without TLS.
  std::string peer;
  std::string call;
  std::string request;
  std::string error;  // Empty if it was carried out.
};

}  // namespace covey
