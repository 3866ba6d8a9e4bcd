#include "tests/fuzz/mutations.h"

#include <google/protobuf/message.h>

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include "shared/messages/library.h"
#include "shared/rpc/limits.h"

namespace covey {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::Reflection;

template <typename Choices>
auto Pick(const Choices& choices, std::mt19937& random) {
  return choices[random() % choices.size()];
}

double AwkwardNumber(double old, std::mt19937& random) {
  using Limits = std::numeric_limits<double>;
  const auto values = std::to_array<double>({0,
                                             1e-300,
                                             1e-9,
                                             0.001,
                                             0.05,
                                             1,
                                             3,
                                             10,
                                             kMaxBodyM,
                                             kMaxSubmapM,
                                             kMaxCoordinateM,
                                             kMaxOdometryM,
                                             kMaxTimeS,
                                             1e300,
                                             Limits::infinity(),
                                             Limits::quiet_NaN(),
                                             old,
                                             old + 0.3,
                                             old * 2,
                                             old * 30});
  return Pick(values, random) * (random() % 4 == 0 ? -1 : 1);
}

uint64_t AwkwardInteger(uint64_t old, std::mt19937& random) {
  return Pick(std::to_array<uint64_t>({0, 1, 2, 3, old + 1, old - 1, old * 2, 1000, kMaxGridSide, 0xFFFF,
                                       kFirstSavedMapId, INT32_MAX, UINT32_MAX, INT64_MAX, UINT64_MAX}),
              random);
}

std::string AwkwardText(std::mt19937& random) {
  return Pick(std::to_array({"", "robot1", "robot2", "lab", "dock", "../x", "\x1B[2J", "agent.navigation.planner=teb",
                             "agent.navigation.planner=vfh", "agent.obstacles.use_lidar=false", "a="}),
              random);
}

// `index` is that of an entry of a repeated field.
void MutateValue(Message& message, const FieldDescriptor* field, int index, std::mt19937& random) {
  const Reflection& fields = *message.GetReflection();
  const auto change = [&](auto get, auto set, auto get_entry, auto set_entry, auto awkward) {
    using Value = decltype((fields.*get)(message, field));
    if (field->is_repeated()) {
      const Value old = (fields.*get_entry)(message, field, index);
      (fields.*set_entry)(&message, field, index, static_cast<Value>(awkward(old, random)));
    } else {
      (fields.*set)(&message, field, static_cast<Value>(awkward((fields.*get)(message, field), random)));
    }
  };
#define COVEY_CHANGE(Type, awkward)                                                             \
  return change(&Reflection::Get##Type, &Reflection::Set##Type, &Reflection::GetRepeated##Type, \
                &Reflection::SetRepeated##Type, awkward)
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      COVEY_CHANGE(Double, AwkwardNumber);
    case FieldDescriptor::CPPTYPE_FLOAT:
      COVEY_CHANGE(Float, AwkwardNumber);
    case FieldDescriptor::CPPTYPE_INT32:
      COVEY_CHANGE(Int32, AwkwardInteger);
    case FieldDescriptor::CPPTYPE_INT64:
      COVEY_CHANGE(Int64, AwkwardInteger);
    case FieldDescriptor::CPPTYPE_UINT32:
      COVEY_CHANGE(UInt32, AwkwardInteger);
    case FieldDescriptor::CPPTYPE_UINT64:
      COVEY_CHANGE(UInt64, AwkwardInteger);
    case FieldDescriptor::CPPTYPE_ENUM:
      COVEY_CHANGE(EnumValue, AwkwardInteger);
    case FieldDescriptor::CPPTYPE_BOOL:
      COVEY_CHANGE(Bool, [](bool old, std::mt19937&) { return !old; });
    case FieldDescriptor::CPPTYPE_STRING:
      if (field->is_repeated()) return fields.SetRepeatedString(&message, field, index, AwkwardText(random));
      return fields.SetString(&message, field, AwkwardText(random));
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return MutateMessage(field->is_repeated() ? *fields.MutableRepeatedMessage(&message, field, index)
                                                : *fields.MutableMessage(&message, field),
                           random);
  }
#undef COVEY_CHANGE
}

}  // namespace

std::string MutateBytes(std::string_view input, std::mt19937& random) {
  std::string bytes(input);
  if (bytes.empty()) return {static_cast<char>(random())};
  const size_t at = random() % bytes.size();
  const size_t length = 1 + random() % 16;
  switch (random() % 5) {
    case 0:
      return bytes.replace(at, 1, 1, static_cast<char>(bytes[at] ^ 1 << random() % 8));
    case 1:
      return bytes.replace(at, 1, 1, Pick(std::string_view("\0\xFF\x7F\n\r\t ,-9#", 11), random));
    case 2:
      return bytes.erase(at, length);
    case 3:
      return bytes.insert(random() % bytes.size(), input.substr(at, length));
    default:
      return bytes.erase(at);
  }
}

std::string MutateWords(std::string_view input, std::mt19937& random) {
  static constexpr auto kWords = std::to_array({"0",
                                                "-1",
                                                "1",
                                                "0.001",
                                                "0,5",
                                                "10",
                                                "360",
                                                "99999",
                                                "1e7",
                                                "1e-320",
                                                "1e308",
                                                "-1e308",
                                                "nan",
                                                "inf",
                                                "2147483647",
                                                "2147483648",
                                                "18446744073709551616",
                                                "",
                                                "~",
                                                "[]",
                                                "{}",
                                                "&a [*a]",
                                                "é"});
  std::string text(input);
  if (text.empty()) return Pick(kWords, random);
  const bool is_line = random() % 4 == 0;
  const char* const bounds = is_line ? "\n" : " \t\n,=[]{}";
  const size_t at = random() % text.size();
  const size_t first = text.find_last_of(bounds, at) + 1;
  const size_t length = std::min(text.find_first_of(bounds, first), text.size()) - first;
  if (!is_line) return text.replace(first, length, Pick(kWords, random));
  return random() % 2 == 0 ? text.erase(first, length + 1) : text.insert(first, input.substr(first, length + 1));
}

void MutateMessage(Message& message, std::mt19937& random) {
  const google::protobuf::Descriptor& type = *message.GetDescriptor();
  const Reflection& fields = *message.GetReflection();
  if (type.field_count() == 0) return;
  std::vector<const FieldDescriptor*> present;
  fields.ListFields(message, &present);
  const FieldDescriptor* field = present.empty() || random() % 3 == 0
                                     ? type.field(static_cast<int>(random() % type.field_count()))
                                     : Pick(present, random);
  if (random() % 16 == 0) return fields.ClearField(&message, field);
  if (!field->is_repeated()) return MutateValue(message, field, 0, random);

  const int size = fields.FieldSize(message, field);
  const int index = size == 0 ? 0 : static_cast<int>(random() % size);
  if (size > 0 && random() % 16 == 0) return fields.RemoveLast(&message, field);
  if (size > 0 && random() % 8 != 0) return MutateValue(message, field, index, random);
  if (field->cpp_type() == FieldDescriptor::CPPTYPE_STRING) fields.AddString(&message, field, AwkwardText(random));
  if (field->cpp_type() != FieldDescriptor::CPPTYPE_MESSAGE) return;
  Message& added = *fields.AddMessage(&message, field);
  if (size > 0) added.CopyFrom(fields.GetRepeatedMessage(message, field, index));
  MutateMessage(added, random);
}

}  // namespace covey
