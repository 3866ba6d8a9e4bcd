// Text from files, flags and sockets, made safe to show.
#pragma once

#include <string>
#include <string_view>

namespace covey {

// `text` on one line, with control characters, direction overrides and bytes that are not UTF-8 written as \xNN.
std::string Printable(std::string_view text);

// Writes "covey: warning: message" on standard error, under the name of the running program.
void PrintWarning(std::string_view message);

}  // namespace covey
