// A DDS type whose samples are serialised messages, each a std::string. Cyclone then needs no generated code, and a
// message from the network is read by the same code as one from a bag.
#pragma once

#include <string>

struct ddsi_sertype;  // NOLINT(readability-identifier-naming): Cyclone's own name.

namespace covey {

// For `dds_create_topic_sertype`, which takes it over if it succeeds.
ddsi_sertype* MakeBytesType(const std::string& dds_type_name);
void FreeBytesType(ddsi_sertype* type);

}  // namespace covey
