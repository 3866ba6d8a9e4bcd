#include "cli/output/json.h"

#include <cmath>

namespace covey {

std::string FormatJson(const Json& json) { return json.dump(2, ' ', true, Json::error_handler_t::replace) + "\n"; }

double Rounded(double value, int places) {
  const double scale = std::pow(10, places);
  return std::round(value * scale) / scale + 0.0;
}

}  // namespace covey
